/**
 * A zone of the IANA database, read through `Intl`. Asking `Intl` costs microseconds, so offsets are cached by
 * the day, in which no zone changes its clocks twice.
 */
import { daysPerCycle } from './calendar.ts';
import { secondsPerDay } from './instant.ts';
import { printOffset } from './print.ts';

interface DayOffsets {
  readonly before: number;
  readonly after: number;
  /** The first second at which `after` holds. */
  readonly change: number;
}

const cachedDays = 50_000;
const cycleSeconds = daysPerCycle * secondsPerDay;

/** Each of these knows the abbreviations of its own part of the world. */
const abbreviationLocales = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-CA', 'en-ZA', 'en-HK', 'ja-JP'];

/** Abbreviations by hours east, for the zones where `Intl` has none or has others than the IANA database. */
const ownAbbreviations: readonly (readonly [RegExp, Readonly<Record<number, string>>])[] = [
  [/Shanghai|Chongqing|Chungking|Harbin|Maca[ou]|Taipei|^PRC|^ROC/, { 8: 'CST', 9: 'CDT' }],
  [/Seoul|Pyongyang|^ROK/, { 9: 'KST', 10: 'KDT' }],
  [/Jakarta|Pontianak|Makassar|Ujung_Pandang|Jayapura/, { 7: 'WIB', 8: 'WITA', 9: 'WIT' }],
  [/Jerusalem|Tel_Aviv|Israel/, { 2: 'IST', 3: 'IDT' }],
  [/Karachi/, { 5: 'PKT', 6: 'PKST' }],
  [/Manila/, { 8: 'PST' }],
  [/Dubai|Muscat/, { 4: '+04' }],
  [/Colombo/, { 5.5: '+0530' }],
  [/Moscow|Kirov|Simferopol|Volgograd/, { 3: 'MSK' }],
  [/Dublin|Eire/, { 1: 'IST' }],
  [/Guernsey|Isle_of_Man|Jersey/, { 1: 'BST' }],
  [/Havana|Cuba/, { [-5]: 'CST', [-4]: 'CDT' }],
  [/Hermosillo|Mazatlan|BajaSur/, { [-7]: 'MST' }],
  [/Adak|Atka|Aleutian/, { [-10]: 'HST', [-9]: 'HDT' }],
  [/GMT[-+]?0?$/, { 0: 'GMT' }],
];

/** `Date` ends before timestamps do. Zones have no rules before 1570, and only yearly ones after 2370. */
function dateFor(seconds: number): Date {
  const folded = seconds > 2 * cycleSeconds ? cycleSeconds + (seconds % cycleSeconds) : seconds;
  return new Date(Math.max(folded, -cycleSeconds) * 1000);
}

export class NamedZone {
  readonly name: string;
  readonly #offsetFormat: Intl.DateTimeFormat;
  readonly #days = new Map<number, DayOffsets>();
  #nameFormats: Intl.DateTimeFormat[] | undefined;

  /** Throws a `RangeError` for a name that `Intl` does not know. */
  constructor(name: string) {
    this.#offsetFormat = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
    // Intl also swaps a name for an alias (Kolkata for Calcutta); only its capitals are wanted.
    const resolved = this.#offsetFormat.resolvedOptions().timeZone;
    if (resolved.toLowerCase() === name.toLowerCase()) this.name = resolved;
    else this.name = /^[A-Z].*[a-z]/.test(name) ? name : name.replace(/[a-z]+/gi, capitalize);
  }

  offsetAt(seconds: number): number {
    const day = Math.floor(seconds / secondsPerDay);
    const offsets = this.#days.get(day) ?? this.#learn(day);
    return seconds < offsets.change ? offsets.before : offsets.after;
  }

  abbreviationAt(seconds: number): string {
    const offset = this.offsetAt(seconds);
    if (offset % 60 !== 0) return 'LMT';
    const own = ownAbbreviations.find(([zones]) => zones.test(this.name))?.[1][offset / 3600];
    if (own) return own;
    this.#nameFormats ??= abbreviationLocales.map(
      (locale) => new Intl.DateTimeFormat(locale, { timeZone: this.name, timeZoneName: 'short' }),
    );
    for (const format of this.#nameFormats) {
      const name = format.formatToParts(dateFor(seconds)).find((part) => part.type === 'timeZoneName')?.value;
      if (name !== undefined && /^[A-Z]+$/.test(name)) return name;
    }
    return printOffset(offset).replace(':', '');
  }

  #learn(day: number): DayOffsets {
    let low = day * secondsPerDay;
    let high = low + secondsPerDay;
    const before = this.#ask(low);
    const after = this.#ask(high);
    while (before !== after && high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.#ask(middle) === before) low = middle;
      else high = middle;
    }
    if (this.#days.size >= cachedDays) this.#days.clear();
    const offsets = { before, after, change: high };
    this.#days.set(day, offsets);
    return offsets;
  }

  #ask(seconds: number): number {
    const match = /GMT([-+\u2212])(\d+):(\d+)(?::(\d+))?/.exec(this.#offsetFormat.format(dateFor(seconds)));
    if (!match) return 0;
    const size = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4] ?? 0);
    return match[1] === '+' ? size : 0 - size;
  }
}

function capitalize(word: string): string {
  if (/^(us|gb|nz|utc|uct|gmt|prc|ro[ck]|[cemw]et|[cehmp][sd]t)$/i.test(word)) return word.toUpperCase();
  return word === word.toLowerCase() || word === word.toUpperCase()
    ? word.charAt(0).toUpperCase() + word.slice(1).toLowerCase()
    : word;
}
