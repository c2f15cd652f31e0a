/** Reads text against a template, as loosely as PostgreSQL does, into the numbers that its patterns name. */
import { VarveError } from '../../../common/errors.ts';
import { spend } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { abbreviations } from '../../../common/time/abbreviations.ts';
import { dayNames, monthNames, widenYear } from '../../../common/time/calendar.ts';
import { isSeparator, type Pattern, romanMonths, type TemplateItem } from './template.ts';

type Slot =
  | 'year'
  | 'century'
  | 'beforeChrist'
  | 'quarter'
  | 'month'
  | 'week'
  | 'monthWeek'
  | 'day'
  | 'yearDay'
  | 'weekday'
  | 'julian'
  | 'hour'
  | 'afternoon'
  | 'minute'
  | 'second'
  | 'daySeconds'
  | 'milli'
  | 'micro'
  | 'zoneHour'
  | 'zoneMinute';

export interface Scanned extends Partial<Record<Slot, number>> {
  calendar?: 'gregorian' | 'iso';
  twelveHour?: boolean;
  /** The year's pattern has at most two digits, so a century may complete it. */
  shortYear?: boolean;
  /** Digits of a second to round to. */
  precision?: number;
  zoneSign?: number;
  /** Seconds east, from an abbreviation. */
  offset?: number;
}

/** The slot of each plain numeric pattern, and its width where no separator follows. */
const numbers: Readonly<Record<string, readonly [Slot, number]>> = {
  HH: ['hour', 2],
  HH12: ['hour', 2],
  HH24: ['hour', 2],
  MI: ['minute', 2],
  SS: ['second', 2],
  SSSS: ['daySeconds', 4],
  SSSSS: ['daySeconds', 5],
  CC: ['century', 2],
  Q: ['quarter', 1],
  MM: ['month', 2],
  WW: ['week', 2],
  IW: ['week', 2],
  W: ['monthWeek', 1],
  DD: ['day', 2],
  DDD: ['yearDay', 3],
  IDDD: ['yearDay', 3],
  D: ['weekday', 1],
  J: ['julian', 1],
  TZM: ['zoneMinute', 2],
};

const gregorianPatterns = /^(Y.*|MM|MON|MONTH|RM|D|DDD?|WW?)$/;
const startsWithDigit = /^(CC|D|DDD?|FF\d|HH.*|I.*|J|M[IMS]|Q|SS.*|TZM|US|WW?|Y.*)$/;

function malformed(message: string): VarveError {
  return new VarveError(sqlState.invalid_datetime_format, message);
}

/** Takes a year of up to three digits as the one nearest to 2020. */
function nearestYear(year: number): number {
  if (year < 100) return widenYear(year);
  return year < 520 ? year + 2000 : year < 1000 ? year + 1000 : year;
}

export class TemplateScanner {
  readonly #text: string;
  readonly #found: Scanned = {};
  #at = 0;
  /** After `FX`, nothing is skipped. */
  #exact: boolean;
  /** As the SQL standard has it, the text must match the whole template, and its separators too. */
  readonly #standard: boolean;
  /** How many more characters were skipped than the template has had since its last pattern. */
  #surplus = 0;
  #spelling = '';
  /** Whether the current number runs to its last digit, rather than for its pattern's width. */
  #greedy = false;

  constructor(text: string, standard: boolean) {
    this.#text = text;
    this.#exact = this.#standard = standard;
  }

  scan(items: readonly TemplateItem[]): Scanned {
    for (const [index, item] of items.entries()) {
      if (this.#at >= this.#text.length) {
        if (this.#standard) throw malformed('input string is too short for datetime format');
        break;
      }
      spend(256);
      if (item.kind === 'pattern' && item.name === 'FX') this.#exact = true;
      else if (item.kind === 'pattern') this.#readPattern(item, items[index + 1]);
      else if (this.#standard) {
        if (this.#take(/./suy) !== item.text) throw malformed(`unmatched format character "${item.text}"`);
      } else {
        if (index === 0) this.#skipSpaces();
        this.#pass(item.kind);
      }
    }
    if (this.#standard && this.#text.slice(this.#at).trim())
      throw malformed('trailing characters remain in input string after datetime format');
    return this.#found;
  }

  #take(shape: RegExp): string {
    shape.lastIndex = this.#at;
    const taken = shape.exec(this.#text)?.[0] ?? '';
    spend(taken.length);
    this.#at += taken.length;
    return taken;
  }

  #skipSpaces(): void {
    if (!this.#exact) this.#surplus += this.#take(/\s*/y).length;
  }

  #pass(kind: 'separator' | 'literal'): void {
    const matches = kind === 'separator' ? isSeparator(this.#text.charAt(this.#at)) : this.#surplus <= 0;
    if (this.#exact || matches) this.#take(/./suy);
    else this.#surplus--;
  }

  #readPattern(pattern: Pattern, next: TemplateItem | undefined): void {
    const { name } = pattern;
    const calendar = name.startsWith('I') ? 'iso' : gregorianPatterns.test(name) ? 'gregorian' : undefined;
    this.#found.calendar ??= calendar;
    if (calendar && calendar !== this.#found.calendar) throw malformed('invalid combination of date conventions');
    const digitFollows = next?.kind === 'pattern' ? startsWithDigit.test(next.name) : /\d/.test(next?.text ?? '');
    this.#greedy = pattern.trim || pattern.ordinal !== undefined || !digitFollows;
    this.#spelling = pattern.spelling;
    this.#skipSpaces();
    if (!this.#readWord(name.replaceAll('.', ''), name.includes('.'))) {
      this.#readNumeric(name);
      if (pattern.ordinal) this.#take(/.{0,2}/suy);
    }
    this.#surplus = 0;
    this.#skipSpaces();
  }

  #readWord(name: string, dotted: boolean): boolean {
    const spell = (words: readonly string[]): readonly string[] =>
      words.map((word) =>
        dotted ? word.replace(/./g, '$&.') : name === 'MON' || name === 'DY' ? word.slice(0, 3) : word,
      );
    if (name === 'AM' || name === 'PM') {
      this.#set('afternoon', this.#choose(spell(['am', 'pm'])));
      this.#found.twelveHour = true;
    } else if (name === 'AD' || name === 'BC') this.#set('beforeChrist', this.#choose(spell(['ad', 'bc'])));
    else if (name === 'MONTH' || name === 'MON') this.#set('month', this.#choose(spell(monthNames)) + 1);
    else if (name === 'DAY' || name === 'DY') this.#set('weekday', this.#choose(spell(dayNames)) + 1);
    else if (name === 'RM') this.#set('month', 12 - this.#choose(romanMonths.toReversed()));
    else if (name === 'TZ' || name === 'OF' || name === 'TZH') this.#readZone(name);
    else return false;
    return true;
  }

  #readNumeric(name: string): void {
    const start = this.#at;
    if (name in numbers) {
      const [slot, width] = numbers[name];
      this.#set(slot, this.#integer(width));
      if (name === 'HH' || name === 'HH12') this.#found.twelveHour = true;
      if (name === 'TZM') this.#found.zoneSign ??= 1;
    } else if (name === 'ID') {
      const day = this.#integer(1);
      this.#set('weekday', day >= 7 ? 1 : day + 1);
    } else if (name === 'Y,YYY') {
      const digits = this.#take(/[-+]?\d+,\d{1,3}/y);
      if (digits === '') throw this.#invalid();
      const [thousands, rest] = digits.split(',').map(Number);
      this.#set('year', thousands * 1000 + rest);
    } else if (/^[IY]/.test(name)) {
      const year = this.#integer(name.length);
      this.#set('year', name.length < 4 && this.#at - start < 4 ? nearestYear(year) : year);
      this.#found.shortYear = name.length <= 2;
    } else {
      if (name.startsWith('FF')) this.#found.precision = Number(name[2]);
      const places = name === 'MS' ? 3 : 6;
      const value = this.#integer(name.startsWith('FF') ? Number(name[2]) : places);
      this.#set(name === 'MS' ? 'milli' : 'micro', value * 10 ** Math.max(0, places - (this.#at - start)));
    }
  }

  #readZone(name: string): void {
    if (name === 'TZ' && /[a-z]/i.test(this.#text.charAt(this.#at))) {
      for (let length = 6; length > 0; length--) {
        this.#found.offset = abbreviations.get(this.#text.slice(this.#at, this.#at + length).toLowerCase());
        if (this.#found.offset === undefined) continue;
        this.#at += length;
        return;
      }
      throw this.#invalid();
    }
    // The minus sign may already have been skipped as a separator.
    const sign = this.#take(/[-+ ]/y) || (this.#surplus > 0 ? this.#text[this.#at - 1] : '+');
    this.#found.zoneSign = sign === '-' ? -1 : 1;
    this.#set('zoneHour', this.#integer(2));
    if (name !== 'TZH' && this.#take(/:/y)) this.#set('zoneMinute', this.#integer(2));
  }

  #choose(words: readonly string[]): number {
    const index = words.findIndex(
      (word) => this.#text.slice(this.#at, this.#at + word.length).toLowerCase() === word.toLowerCase(),
    );
    if (index < 0) throw this.#invalid();
    this.#at += words[index].length;
    return index;
  }

  #integer(width: number): number {
    this.#take(/\s*/y);
    const start = this.#at;
    const digits = this.#take(/[-+]?\d+/y).slice(0, this.#greedy ? undefined : width);
    this.#at = start;
    if (!/\d/.test(digits) || (!this.#greedy && digits.length < width)) throw this.#invalid();
    this.#at += digits.length;
    const value = Number(digits);
    if (value !== (value | 0))
      throw new VarveError(
        sqlState.datetime_field_overflow,
        `value for "${this.#spelling}" in source string is out of range`,
      );
    return value;
  }

  #set(slot: Slot, value: number): void {
    const earlier = this.#found[slot];
    if (earlier && earlier !== value)
      throw malformed(`conflicting values for "${this.#spelling}" field in formatting string`);
    this.#found[slot] = value;
  }

  #invalid(): VarveError {
    return malformed(`invalid value "${this.#text.slice(this.#at, this.#at + 20)}" for "${this.#spelling}"`);
  }
}
