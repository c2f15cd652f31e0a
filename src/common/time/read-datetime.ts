/** Reads dates, times and timestamps in the free forms that PostgreSQL takes with DateStyle `ISO, MDY`. */
import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import type { Locale } from '../types/sql-type.ts';
import { abbreviations } from './abbreviations.ts';
import { julianEpoch } from './calendar.ts';
import { DateFields } from './date-fields.ts';
import { dayOf, microsOfClock, microsPerDay, microsPerHour, timeOf } from './instant.ts';
import { type Reading, readPlainIso, readPlainTime } from './read-iso.ts';
import { fractionMicros, monthNumbers, readClock, Source, type Token, tokenize, weekdayWords } from './tokens.ts';
import { findZone, fixedZone, offsetOfInstant, toLocal, utc, type Zone, zoneNamed } from './zone.ts';

const wholeWords = new Map<string, Reading>([
  ['epoch', { days: 0, time: 0, zone: utc }],
  ['infinity', { days: Infinity, time: 0, zone: utc }],
  ['+infinity', { days: Infinity, time: 0, zone: utc }],
  ['-infinity', { days: -Infinity, time: 0, zone: utc }],
]);
const relativeDays = ['yesterday', 'today', 'tomorrow'];

export function readDateTime(text: string, label: string, locale: Locale): Reading {
  return readPlainIso(text) ?? new Reader(new Source(text, label), locale).dateTime();
}

export function readTime(text: string, locale: Locale): number {
  return readPlainTime(text) ?? new Reader(new Source(text, 'time'), locale).timeOnly();
}

/** Seconds east of UTC, from `+5`, `-0800` or `+05:30:15`. */
export function readOffset(text: string, source: Source): number {
  const match = /^([-+])(\d+)(?::(\d*)(?::(\d*))?)?(.*)$/.exec(text);
  if (!match) throw source.malformed();
  const [, sign, first, second, third = 0, rest] = match;
  const packed = second === undefined && rest === '' && first.length > 2;
  const hours = Number(packed ? first.slice(0, -2) : first);
  const minutes = Number(packed ? first.slice(-2) : (second ?? 0));
  if (hours > 15 || minutes > 59 || Number(third) > 59) {
    throw new VarveError(
      sqlState.invalid_time_zone_displacement_value,
      `time zone displacement out of range: "${source.text}"`,
    );
  }
  if (rest !== '') throw source.malformed();
  const size = hours * 3600 + minutes * 60 + Number(third);
  return sign === '-' ? -size : size;
}

class Reader {
  readonly #source: Source;
  readonly #locale: Locale;
  readonly #date: DateFields;
  /** Each kind of field may be given once. */
  readonly #seen = new Set<string>();
  #time: number | undefined;
  /** Reported last, since a fault of syntax says more. */
  #timeOverflows = false;
  #zone: Zone | undefined;
  #meridiem: 'am' | 'pm' | undefined;
  /** A word that says what the next token is. */
  #prefix: 'time' | 'julian' | undefined;

  constructor(source: Source, locale: Locale) {
    this.#source = source;
    this.#locale = locale;
    this.#date = new DateFields(source);
  }

  dateTime(): Reading {
    const tokens = tokenize(this.#source);
    const whole = tokens.length === 1 && wholeWords.get(tokens[0].text);
    if (whole) return whole;
    for (const token of tokens) this.#add(token);
    const days = this.#date.resolve();
    const time = this.#resolveTime();
    if (days === undefined) throw this.#source.malformed();
    return { days, time, zone: this.#zone };
  }

  timeOnly(): number {
    const tokens = tokenize(this.#source);
    if (tokens.some(({ text }) => monthNumbers.has(text) || weekdayWords.has(text))) throw this.#source.malformed();
    const dated = tokens.length > 1 && (tokens[1].kind === 'clock' || tokens.at(-1)?.kind === 'joined');
    for (const [index, token] of tokens.entries()) {
      if (this.#prefix === 'julian') this.#addJulian(token.text);
      else if (token.kind === 'joined' && index === 0 && dated) this.#date.addJoined(token.text);
      else if (token.kind === 'joined') this.#addZoneOrPackedTime(token.text);
      else if (token.kind === 'number') this.#addPackedTime(token.text);
      else if (token.text === 't') this.#prefix = 'time';
      else this.#add(token);
    }
    const days = this.#date.resolve();
    const time = this.#resolveTime();
    if (time > microsPerDay) throw this.#source.overflow();
    const zoneNeedsDate = this.#zone !== undefined && this.#zone.fixedOffset === undefined;
    if (this.#time === undefined || (zoneNeedsDate && days === undefined)) throw this.#source.malformed();
    return time;
  }

  #add({ kind, text }: Token): void {
    if (this.#prefix === 'julian') this.#addJulian(text);
    else if (kind === 'clock') this.#addClock(text);
    else if (kind === 'signed') this.#addOffset(text);
    else if (kind === 'word') this.#addWord(text);
    else if (kind === 'number') this.#addNumber(text);
    else if (this.#date.hasMonthAndDay) this.#addZoneOrPackedTime(text);
    else this.#addJoinedDate(text);
  }

  #once(field: string): void {
    if (this.#seen.has(field)) throw this.#source.malformed();
    this.#seen.add(field);
  }

  #setTime(time: number): void {
    this.#once('time');
    this.#time = time;
    this.#prefix = undefined;
  }

  #setZone(zone: Zone): void {
    this.#once('zone');
    this.#zone = zone;
  }

  #addClock(text: string): void {
    const { hours, micros } = readClock(text, this.#source);
    const time = Number(hours) * microsPerHour + micros;
    if (time > microsPerDay) throw this.#source.overflow();
    this.#setTime(time);
  }

  /** Reads `hhmm` or `hhmmss.f`. */
  #addPackedTime(text: string): void {
    const match = /^(\d\d)(\d\d)(\d\d)?(\.\d*)?$/.exec(text);
    if (!match) throw this.#source.malformed();
    const [hour, minute, second] = [Number(match[1]), Number(match[2]), Number(match[3] ?? 0)];
    this.#timeOverflows = hour > 24 || minute > 59 || second > 60;
    this.#setTime(microsOfClock(hour, minute, second, fractionMicros(match[4])));
  }

  #addNumber(text: string): void {
    const date = this.#date;
    if (date.isComplete) this.#addPackedTime(text);
    else if (text.includes('.') && date.isEmpty) this.#addJoinedDate(text);
    else if (/^\d{6,}$/.test(text) && (date.isEmpty || this.#time === undefined)) date.setPacked(text);
    else date.addNumber(text);
  }

  /** Nothing but a zone may come before a date in one piece. */
  #addJoinedDate(text: string): void {
    if ([...this.#seen].some((field) => field !== 'zone')) throw this.#source.malformed();
    this.#date.addJoined(text);
  }

  #addJulian(text: string): void {
    const match = /^(\d+)(\.\d*)?(-.*)?$/.exec(text);
    if (!match) throw this.#source.malformed();
    this.#prefix = undefined;
    this.#date.setDays(this.#source.int32(match[1]) - julianEpoch);
    if (match[2]) this.#setTime(Math.trunc(Number(`0${match[2]}`) * microsPerDay));
    if (match[3]) this.#addOffset(match[3]);
  }

  #addOffset(text: string): void {
    this.#setZone(fixedZone(readOffset(text, this.#source)));
  }

  /** Reads `europe/paris` or `040506-08`. */
  #addZoneOrPackedTime(text: string): void {
    if (/^[a-z]/.test(text)) {
      this.#setZone(zoneNamed(text));
      return;
    }
    const minus = text.indexOf('-');
    if (minus < 0 || this.#time !== undefined) throw this.#source.malformed();
    this.#addOffset(text.slice(minus));
    this.#addPackedTime(text.slice(0, minus));
  }

  #addWord(word: string): void {
    if (this.#prefix !== undefined) throw this.#source.malformed();
    const month = monthNumbers.get(word);
    if (month !== undefined) this.#date.addNamedMonth(month);
    else if (weekdayWords.has(word)) this.#once('weekday');
    else if (word === 'now' || relativeDays.includes(word)) this.#addPresent(word);
    else if (word === 't' && this.#date.isComplete) this.#prefix = 'time';
    else if (word === 'j' || word === 'jd' || word === 'julian') this.#prefix = 'julian';
    else if (word === 'am' || word === 'pm') {
      this.#once('meridiem');
      this.#meridiem = word;
    } else if (word === 'ad' || word === 'bc') {
      this.#once('era');
      this.#date.beforeChrist = word === 'bc';
    } else if (word === 'allballs') {
      this.#setTime(0);
      this.#setZone(utc);
    } else if (word !== 'at' && word !== 'on') {
      const offset = abbreviations.get(word);
      const zone = offset === undefined ? findZone(word) : fixedZone(offset);
      if (!zone) throw this.#source.malformed();
      this.#setZone(zone);
    }
  }

  #addPresent(word: string): void {
    const { now, timeZone } = this.#locale;
    const zone = zoneNamed(timeZone);
    const local = toLocal(now, zone);
    if (word === 'now') {
      this.#date.setDays(dayOf(local));
      this.#setTime(timeOf(local));
      this.#setZone(fixedZone(offsetOfInstant(now, zone)));
    } else {
      this.#date.setDays(dayOf(local) + relativeDays.indexOf(word) - 1);
    }
  }

  #resolveTime(): number {
    if (this.#prefix !== undefined) throw this.#source.malformed();
    if (this.#timeOverflows) throw this.#source.overflow();
    const time = this.#time ?? 0;
    if (this.#meridiem === undefined) return time;
    if (time >= 13 * microsPerHour) throw this.#source.overflow();
    const halfDay = 12 * microsPerHour;
    return (time % halfDay) + (this.#meridiem === 'pm' ? halfDay : 0);
  }
}
