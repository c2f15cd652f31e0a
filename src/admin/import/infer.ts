/**
 * Decides how each column is read, from the profiles of all its values. A column's own values come first, then the
 * rest of the file. Whatever is still ambiguous is an error, whose hint names the option to give.
 */

import { sqlState } from '../../common/sql-state.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { LineError, shown } from '../input/lines.ts';
import { type DateOrder, readMoment } from './dates.ts';
import { type DecimalMark, readNumber } from './numbers.ts';
import type { Conventions, Evidence, Example, Profile } from './profile.ts';
import type { Notify, Records } from './records.ts';

export interface Reading {
  readonly decimal: DecimalMark;
  readonly dateOrder: DateOrder;
}

const numberTypes = ['integer', 'bigint', 'numeric'];
const orderWords = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };
const decimalHint = 'Give --decimal point or --decimal comma, or keep the column as it is with --type NAME=text.';
const orderHint = 'Give --date-order dmy, mdy or ymd, or keep the column as it is with --type NAME=text.';

export function holdsDates(type: SqlType): boolean {
  return ['date', 'timestamp', 'timestamptz'].includes((type.base ?? type).name);
}

export function holdsNumbers(type: SqlType): boolean {
  return ['int2', 'int4', 'int8', 'numeric', 'float4', 'float8'].includes((type.base ?? type).name);
}

function ambiguous(column: string, { text, line }: Example, doubt: string, hint: string): LineError {
  return new LineError(sqlState.invalid_parameter_value, line, `${shown(text)} is ambiguous: ${doubt}`, {
    column,
    hint,
  });
}

/** The choice that some values require, if no value requires the other. */
function agreed<Choice extends string>(all: readonly Evidence<Choice>[], choices: Choice[]): Choice | undefined {
  const needed = choices.filter((choice) => all.some(({ only }) => only[choice]));
  return needed.length === 1 ? needed[0] : undefined;
}

/** If two values require opposite choices, the one on the later line. */
function dissenter<Choice extends string>({ only }: Evidence<Choice>): Example | undefined {
  const examples = Object.values<Example | undefined>(only).flatMap((each) => each ?? []);
  return examples.sort((a, b) => a.line - b.line)[1];
}

export class Inference {
  readonly #records: Records;
  readonly #given: Conventions;
  readonly #notify: Notify;
  /** What the file's columns agree on. */
  readonly #decimal: DecimalMark | undefined;
  readonly #dateOrder: DateOrder | undefined;

  constructor(records: Records, profiles: readonly Profile[], given: Conventions, notify: Notify) {
    this.#records = records;
    this.#given = given;
    this.#notify = notify;
    const numeric = profiles.filter((each) => !each.numbers.misfit && this.#hasCredibleMark(each));
    const dated = profiles.filter(({ dates }) => !dates.misfit);
    this.#decimal = agreed(
      numeric.map(({ numbers }) => numbers),
      ['.', ','],
    );
    this.#dateOrder = agreed(
      dated.map(({ dates }) => dates),
      ['dmy', 'mdy'],
    );
  }

  /** The type of a new column. */
  typeOf(name: string, profile: Profile): string {
    const { empty, values, numbers, dates, booleans } = profile;
    if (!empty || this.#records.quotesAll) return this.#typeOfValues(name, profile);
    const surprising = values > 0 && [numbers.count, dates.count, booleans].includes(values);
    return surprising ? this.#text(name, empty, "is the empty string (--null '' makes it NULL)") : 'text';
  }

  #typeOfValues(name: string, profile: Profile): string {
    const { values, numbers, dates, kinds } = profile;
    if (values === 0) return 'text';
    if (kinds.size > 1) this.#notify(`column "${name}" is jsonb, since its values are of more than one kind`);
    if (kinds.size > 1 || kinds.has('container')) return 'jsonb';
    const truths = [...profile.truths].join();
    if (kinds.has('boolean') || (profile.booleans === values && /^(t,f|f,t)$|true|false/i.test(truths)))
      return 'boolean';
    if (kinds.has('number')) return numberTypes[profile.width];
    if (numbers.count === values) return this.#numberType(name, profile);
    if (dates.count === values) return this.#dateType(name, profile);
    const [most, what] = numbers.count > dates.count ? [numbers, 'a number'] : [dates, 'a date'];
    if (most.count * 2 < profile.examined || !most.misfit) return 'text';
    return this.#text(name, most.misfit, `would not be kept as ${what} (--null names what stands for no value)`);
  }

  /** How to read the values of a column of this type. */
  readingOf(name: string, profile: Profile, type: SqlType): Reading {
    const { respelt, padded, numbers } = profile;
    const decimal = holdsNumbers(type) ? this.#decimalOf(name, profile) : '.';
    const dateOrder = holdsDates(type) ? this.#dateOrderOf(name, profile) : 'dmy';
    const example = profile.dates.either ?? numbers.either ?? respelt;
    const number = example && holdsNumbers(type) ? readNumber(example.text, decimal) : undefined;
    const date = example && holdsDates(type) ? readMoment(example.text, dateOrder)?.date : undefined;
    const read = number ?? date;
    if (example && read !== undefined && read !== example.text) {
      this.#notify(`column "${name}": ${shown(example.text)} is read as ${read}, and its other values likewise`);
    }
    if (padded && type.category === 'S') {
      this.#notify(
        `column "${name}" keeps the spaces around ${shown(padded.text)} on line ${padded.line} (--trim drops them)`,
      );
    }
    return { decimal, dateOrder };
  }

  /** In a comma-separated file, a quoted `1,2` may be a list, so it does not prove a decimal comma. */
  #hasCredibleMark({ numbers, decimalComma }: Profile): boolean {
    if (!numbers.only[','] || this.#given.decimal) return true;
    return this.#records.delimiter !== ',' && (decimalComma || this.#decimal === ',');
  }

  #text(name: string, { text, line }: Example, why: string): string {
    this.#notify(`column "${name}" is text, since ${shown(text)} on line ${line} ${why}`);
    return 'text';
  }

  #numberType(name: string, profile: Profile): string {
    const odd = dissenter(profile.numbers);
    const comma = profile.numbers.only[','];
    if (odd) return this.#text(name, odd, 'has another decimal mark than the numbers before it');
    if (comma && !this.#hasCredibleMark(profile))
      return this.#text(name, comma, 'is a number only with --decimal comma');
    return numberTypes[profile.width];
  }

  #dateType(name: string, { dates, times, zones, values }: Profile): string {
    const odd = dissenter(dates);
    if (odd) return this.#text(name, odd, 'has its day and month in another order than the dates before it');
    if (zones === 0) return times > 0 ? 'timestamp' : 'date';
    if (zones === values) return 'timestamptz';
    this.#notify(`column "${name}" is text, since only some of its times have a zone`);
    return 'text';
  }

  #decimalOf(name: string, { numbers }: Profile): DecimalMark {
    const odd = dissenter(numbers);
    if (odd) throw ambiguous(name, odd, 'the numbers before it have another decimal mark', decimalHint);
    const known = this.#given.decimal ?? agreed([numbers], ['.', ',']);
    const { either } = numbers;
    if (known || !either) return known ?? '.';
    if (this.#decimal) return this.#decimal;
    // Spreadsheets separate fields with semicolons where the decimal mark is a comma. Otherwise assume a point.
    if (this.#records.delimiter !== ';' && !either.text.includes(',')) return '.';
    const doubt = `it is ${readNumber(either.text, '.')} with a decimal point, and ${readNumber(either.text, ',')} with a decimal comma`;
    throw ambiguous(name, either, doubt, decimalHint);
  }

  #dateOrderOf(name: string, { dates, shortYear }: Profile): DateOrder {
    if (this.#given.dateOrder) return this.#given.dateOrder;
    if (shortYear) throw ambiguous(name, shortYear, 'it does not show which part is the year', orderHint);
    const odd = dissenter(dates);
    if (odd) throw ambiguous(name, odd, 'the dates before it have their day and month in the other order', orderHint);
    const { either } = dates;
    const known = agreed([dates], ['dmy', 'mdy']) ?? this.#dateOrder;
    // Nobody who writes a date with points puts the month first.
    if (known || !either || /^\d+\./.test(either.text)) return known ?? 'dmy';
    const [a, b] = (['dmy', 'mdy'] as const).map(
      (order) => `${readMoment(either.text, order)?.date} ${orderWords[order]}`,
    );
    throw ambiguous(name, either, `it is ${a}, and ${b}`, orderHint);
  }
}
