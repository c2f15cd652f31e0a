/** Gathers a year, a month and a day from numbers in any of the usual orders, month first where it is unclear. */
import { daysFromCivil, daysInMonth, widenYear } from './calendar.ts';
import { monthNumbers, type Source } from './tokens.ts';

export class DateFields {
  beforeChrist = false;
  readonly #source: Source;
  #year: number | undefined;
  #month: number | undefined;
  #day: number | undefined;
  #dayOfYear: number | undefined;
  /** The whole date, where a word or a Julian day gave it. */
  #days: number | undefined;
  #shortYear = false;
  #namedMonth = false;

  constructor(source: Source) {
    this.#source = source;
  }

  get isEmpty(): boolean {
    return (this.#days ?? this.#year ?? this.#month ?? this.#day) === undefined;
  }

  get hasMonthAndDay(): boolean {
    return (this.#days ?? this.#dayOfYear) !== undefined || (this.#month !== undefined && this.#day !== undefined);
  }

  get isComplete(): boolean {
    return this.hasMonthAndDay && (this.#days ?? this.#year) !== undefined;
  }

  setDays(days: number): void {
    if (!this.isEmpty) throw this.#source.malformed();
    this.#days = days;
  }

  /** Reads `yyyymmdd` or `yymmdd`. */
  setPacked(digits: string): void {
    if (!this.isEmpty) throw this.#source.malformed();
    this.#year = this.#source.int32(digits.slice(0, -4));
    this.#month = Number(digits.slice(-4, -2));
    this.#day = Number(digits.slice(-2));
    this.#shortYear = digits.length === 6;
  }

  addNamedMonth(month: number): void {
    if (this.hasMonthAndDay || this.#namedMonth) throw this.#source.malformed();
    if (this.#month !== undefined) {
      // In `8 January` the number was taken for the month too soon.
      if (this.#month < 1 || this.#month > 31) throw this.#source.malformed();
      this.#day = this.#month;
    }
    this.#month = month;
    this.#namedMonth = true;
  }

  addNumber(digits: string): void {
    if (this.isComplete || !/^\d+$/.test(digits)) throw this.#source.malformed();
    const value = this.#source.int32(digits);
    if (this.#year !== undefined) {
      if (this.#month !== undefined) this.#day = value;
      else if (digits.length === 3 && value >= 1 && value <= 366) this.#dayOfYear = value;
      else this.#month = value;
    } else if (this.#day !== undefined || (digits.length >= 3 && (this.#month === undefined || this.#namedMonth))) {
      this.#year = value;
      this.#shortYear = digits.length <= 2;
    } else if (this.#month === undefined) {
      this.#month = value;
    } else {
      this.#day = value;
    }
  }

  /** Reads `1999-01-08`, `1/8/99` or `08-jan-1999`. A month's name goes first, since it settles the order. */
  addJoined(text: string): void {
    if (/[^a-z\d]{2}$/.test(text)) throw this.#source.malformed();
    for (const word of text.match(/[a-z]+/g) ?? []) {
      const month = monthNumbers.get(word);
      if (month === undefined || this.#month !== undefined) throw this.#source.malformed();
      this.addNamedMonth(month);
    }
    for (const digits of text.match(/\d+/g) ?? []) this.addNumber(digits);
    if (!this.isComplete) throw this.#source.malformed();
  }

  /** Days since 1970, if the date is complete. A field that is out of range is an error even if it is not. */
  resolve(): number | undefined {
    if (this.#days !== undefined) return this.#days;
    const year = this.#astronomicalYear();
    const [month, day] = [this.#month, this.#day];
    if (month === 0 || day === 0 || (month ?? 1) > 12 || (day ?? 1) > 31) throw this.#source.overflow();
    if (year === undefined) return undefined;
    if (this.#dayOfYear !== undefined) return daysFromCivil(year, 1, this.#dayOfYear);
    if (month === undefined || day === undefined) return undefined;
    if (day > daysInMonth(year, month)) throw this.#source.overflow();
    return daysFromCivil(year, month, day);
  }

  #astronomicalYear(): number | undefined {
    if (this.#year === undefined) return undefined;
    if (this.#shortYear && !this.beforeChrist) return widenYear(this.#year);
    if (this.#year === 0) throw this.#source.overflow();
    return this.beforeChrist ? 1 - this.#year : this.#year;
  }
}
