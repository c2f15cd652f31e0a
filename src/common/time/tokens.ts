/** Cuts the text of a date, time or interval into tokens, whose meanings depend on their neighbours. */

import { VarveError } from '../errors.ts';
import { spendStep } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import { roundHalfEven } from '../types/float.ts';
import { dayNames, monthNames } from './calendar.ts';
import { microsPerSecond } from './instant.ts';

export interface Token {
  /** `joined` is anything with inner punctuation: a date, a zone's name, or an interval's `1-2`. */
  readonly kind: 'number' | 'clock' | 'joined' | 'signed' | 'word';
  readonly text: string;
}

/** Text being read as some type, with the errors that name both. */
export class Source {
  readonly text: string;
  readonly label: string;

  constructor(text: string, label: string) {
    this.text = text;
    this.label = label;
  }

  malformed(): VarveError {
    return new VarveError(
      sqlState.invalid_datetime_format,
      `invalid input syntax for type ${this.label}: "${this.text}"`,
    );
  }

  overflow(): VarveError {
    return this.label === 'interval'
      ? new VarveError(sqlState.interval_field_overflow, `interval field value out of range: "${this.text}"`)
      : new VarveError(sqlState.datetime_field_overflow, `date/time field value out of range: "${this.text}"`);
  }

  int32(digits: string): number {
    const value = Number(digits);
    if (value !== (value | 0)) throw this.overflow();
    return value + 0;
  }
}

function numberNames(names: readonly string[]): [string, number][] {
  return names.flatMap((name, index) =>
    [name, name.slice(0, 3)].map((form): [string, number] => [form.toLowerCase(), index + 1]),
  );
}

export const monthNumbers: ReadonlyMap<string, number> = new Map([...numberNames(monthNames), ['sept', 9]]);
export const weekdayWords: ReadonlySet<string> = new Set([
  ...numberNames(dayNames).map(([name]) => name),
  ...['tues', 'weds', 'thur', 'thurs'],
]);
const otherKeywords =
  /^(ad|allballs|am|at|bc|d|dow|doy|dst|epoch|h|infinity|isodow|isoyear|j|jd|julian|m|mm|now|on|pm|s|t|today|tomorrow|y|yesterday)$/;

const shapes: readonly (readonly [Token['kind'], RegExp])[] = [
  ['clock', /\d+:[\d:.]*/y],
  ['joined', /\d+([-/.])\d+\1(?:\d|\1)*/y],
  ['number', /\d+\.\d+|\.\d*/y],
  ['joined', /\d+[-/]\d+|\d+([-/.])(?:[a-z\d]|\1)*/y],
  ['number', /\d+/y],
  ['signed', /[-+]\s*\d[\d:.-]*/y],
  ['word', /[-+]\s*[a-z]+/y],
  ['joined', /[a-z]+[-/.+\d][-+/_.:a-z\d]*/y],
  ['word', /[a-z]+/y],
];

/** PostgreSQL's own bounds, which also keep the work on hostile text small. */
const maxTokens = 25;
const maxTokenLength = 255;

function tokenAt(text: string, offset: number): Token | undefined {
  for (const [kind, shape] of shapes) {
    shape.lastIndex = offset;
    const found = shape.exec(text)?.[0];
    if (found === undefined) continue;
    // `t10:30` and `jan8` begin with a keyword, but `utc+3` is one name.
    const word = /^[a-z]+(?=[+\d])/.exec(found)?.[0];
    if (word && (otherKeywords.test(word) || monthNumbers.has(word) || weekdayWords.has(word))) {
      return { kind: 'word', text: word };
    }
    return { kind, text: found };
  }
  return undefined;
}

export function tokenize(source: Source): Token[] {
  const text = source.text.toLowerCase();
  const tokens: Token[] = [];
  for (let offset = 0; offset < text.length; ) {
    if (/[ \t-\r!-*,/:-@[-`{-~]/.test(text.charAt(offset))) {
      spendStep();
      offset++;
      continue;
    }
    const token = tokenAt(text, offset);
    if (!token || tokens.length === maxTokens || token.text.length > maxTokenLength) throw source.malformed();
    offset += token.text.length;
    tokens.push({ kind: token.kind, text: token.text.replace(/\s+/, '') });
  }
  return tokens;
}

/** The microseconds in a fraction such as `.25`, which may round up to a whole second. */
export function fractionMicros(fraction: string | undefined): number {
  return fraction ? roundHalfEven(Number(`0${fraction}`) * microsPerSecond) : 0;
}

/** Reads `h:m`, `h:m:s.f` or `m:s.f`. The hours are not bounded; `micros` is all the rest. */
export function readClock(text: string, source: Source, minutesFirst = false): { hours: bigint; micros: number } {
  const match = /^(\d+):(\d*)(?::(\d*))?(\.\d*)?$/.exec(text);
  if (!match) throw source.malformed();
  const [, first, second, third, fraction] = match;
  const shifted = third === undefined && (minutesFirst || fraction !== undefined);
  const [hours, minutes, seconds] = shifted ? ['0', first, second] : [first, second, third ?? '0'];
  if (Number(minutes) > 59 || Number(seconds) > 60) throw source.overflow();
  const micros = (Number(minutes) * 60 + Number(seconds)) * microsPerSecond + fractionMicros(fraction);
  return { hours: BigInt(hours), micros };
}
