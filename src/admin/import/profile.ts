/** What the first pass learns of one column: which readings fit its values, with the first value that shows each. */
import { limits } from '../../common/limits.ts';
import { unquote } from '../../common/values/json-text.ts';
import { type DateOrder, figuresOnly, plainDate, plainTimestamp, readMoment } from './dates.ts';
import { type DecimalMark, plainDecimal, readNumber, wholeNumber, widthOf } from './numbers.ts';

export interface Example {
  readonly text: string;
  readonly line: number;
}

/** What a column's numbers show about the decimal mark, or its dates about the order of day and month. */
export class Evidence<Choice extends string> {
  count = 0;
  /** A value that reads under this choice and not under the other. */
  readonly only: Partial<Record<Choice, Example>> = {};
  /** A value whose meaning depends on the choice. */
  either: Example | undefined;
  /** A value that is not a number, or not a date. */
  misfit: Example | undefined;
}

export interface Conventions {
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
}

/** Once a new column is sure to be text, only this many values are examined, to decide whether to give a notice. */
const sampleSize = 1000;
const truthValue = /^(?:true|false|[tf])$/i;
const notFinite = /^(?:NaN|-?Infinity)$/;

export class Profile {
  /** The values that are not NULL, and those of them that were examined. */
  values = 0;
  examined = 0;
  booleans = 0;
  /** The spellings of the booleans. A column of nothing but `f` is more likely a code than a boolean. */
  readonly truths = new Set<string>();
  readonly numbers = new Evidence<DecimalMark>();
  readonly dates = new Evidence<'dmy' | 'mdy'>();
  /** As `widthOf` gives it. */
  width = 0;
  /** Whether a value has decimals after a comma. Points between thousands prove less: an IP address has them. */
  decimalComma = false;
  /** A number that is not spelt as in SQL, and a date that is not spelt as in ISO 8601. */
  respelt: Example | undefined;
  /** A date whose century, and so whose order, only the user knows. */
  shortYear: Example | undefined;
  times = 0;
  zones = 0;
  padded: Example | undefined;
  empty: Example | undefined;
  /** The kinds of its JSON values: `string`, `number`, `boolean` and `container`. */
  readonly kinds = new Set<string>();
  readonly #given: Conventions;
  readonly #thorough: boolean;

  /** A column whose type is fixed must be `thorough`: a bad value among its dates does not make it text. */
  constructor(given: Conventions, thorough: boolean) {
    this.#given = given;
    this.#thorough = thorough;
  }

  addText(field: string, line: number): void {
    const text = field.trim();
    if (text.length !== field.length) this.padded ??= { text: field, line };
    if (field === '') this.empty ??= { text, line };
    if (text === '') return;
    this.values++;
    const { numbers, dates } = this;
    if (this.examined >= sampleSize && numbers.misfit && dates.misfit && !this.#thorough) {
      if (this.booleans === this.values - 1) this.#addTruth(text);
      return;
    }
    this.examined++;
    const isNumber = this.#addNumber(text, line);
    if (!isNumber) numbers.misfit ??= { text, line };
    if (!isNumber && this.#addDate(text, line)) return;
    dates.misfit ??= { text, line };
    if (!isNumber) this.#addTruth(text);
  }

  addJson(json: string, line: number): void {
    this.values++;
    const first = json[0];
    if (first === '"') {
      this.kinds.add('string');
      if (this.dates.misfit && this.examined >= sampleSize && !this.#thorough) return;
      const text = json.includes('\\') ? json : unquote(json);
      this.examined++;
      if (this.#thorough) this.#addNumber(text.trim(), line);
      if (!this.#addDate(text, line)) this.dates.misfit ??= { text, line };
    } else if (first === '{' || first === '[') this.kinds.add('container');
    else if (first === 't' || first === 'f') this.kinds.add('boolean');
    else {
      this.kinds.add('number');
      this.width = Math.max(this.width, wholeNumber.test(json) ? widthOf(json) : 2);
    }
  }

  #addTruth(text: string): void {
    if (!truthValue.test(text)) return;
    this.booleans++;
    this.truths.add(text);
  }

  #addNumber(text: string, line: number): boolean {
    const { numbers } = this;
    const { decimal } = this.#given;
    if (text.length > limits.numericWholeDigits && !this.#thorough) return false;
    if (wholeNumber.test(text)) this.width = Math.max(this.width, widthOf(text));
    else if (decimal !== ',' && plainDecimal.test(text)) {
      numbers.only['.'] ??= { text, line };
      this.width = 2;
    } else if (notFinite.test(text)) this.width = 2;
    else {
      const point = decimal === ',' ? undefined : readNumber(text, '.');
      const comma = decimal === '.' ? undefined : readNumber(text, ',');
      const number = point ?? comma;
      if (number === undefined) return false;
      const differ = point !== undefined && comma !== undefined && point !== comma;
      if (differ) numbers.either ??= { text, line };
      else if (point !== comma) numbers.only[point === undefined ? ',' : '.'] ??= { text, line };
      this.decimalComma ||= point === undefined && text.includes(',');
      if (number !== text) this.respelt ??= { text, line };
      this.width = Math.max(this.width, !differ && wholeNumber.test(number) ? widthOf(number) : 2);
    }
    numbers.count++;
    return true;
  }

  #addDate(text: string, line: number): boolean {
    if (plainTimestamp.test(text)) this.times++;
    else if (!plainDate.test(text) && !this.#addSpeltDate(text, line)) return false;
    this.dates.count++;
    return true;
  }

  #addSpeltDate(text: string, line: number): boolean {
    const { dateOrder } = this.#given;
    const figures = dateOrder ? null : figuresOnly.exec(text);
    const dayFirst = readMoment(text, dateOrder ?? 'dmy');
    const monthFirst = figures ? readMoment(text, 'mdy') : dayFirst;
    const moment = dayFirst ?? monthFirst;
    if (!moment) return false;
    if (figures?.[4].length === 2) {
      // `1.2.10` is more often a version, and `10-11-12` a code.
      if (figures[2] !== '/' && !this.#thorough) return false;
      this.shortYear ??= { text, line };
    } else if (!dayFirst || !monthFirst) this.dates.only[dayFirst ? 'dmy' : 'mdy'] ??= { text, line };
    else if (dayFirst.date !== monthFirst.date) this.dates.either ??= { text, line };
    if (!text.startsWith(moment.date)) this.respelt ??= { text, line };
    if (moment.time) this.times++;
    if (moment.zone) this.zones++;
    return true;
  }
}
