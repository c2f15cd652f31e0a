/** `timestamp` is what a clock shows and `timestamptz` is an instant. Both count microseconds since 1970. */

import { int64 } from '../bytes.ts';
import { VarveError } from '../errors.ts';
import { isDate } from '../js-kind.ts';
import { sqlState } from '../sql-state.ts';
import {
  checkTimestamp,
  dayOf,
  instantOf,
  isInfinite,
  isTimestampInRange,
  postgresEpoch,
  roundTimestamp,
  timeOf,
} from '../time/instant.ts';
import { printTimestamp } from '../time/print.ts';
import { readDateTime } from '../time/read-datetime.ts';
import { fromLocal, offsetOfInstant, toLocal, zoneNamed } from '../time/zone.ts';
import { type Int64, toInt64 } from '../values/value.ts';
import type { BinaryForm, Locale, SqlType } from './sql-type.ts';
import { countOrdering, instantOfDate, parameterText, precisionModifier } from './temporal.ts';

const maxInt64 = 2n ** 63n - 1n;
const epochMicros = BigInt(postgresEpoch);

function checkRead(micros: Int64, text: string): Int64 {
  if (!isTimestampInRange(micros))
    throw new VarveError(sqlState.datetime_field_overflow, `timestamp out of range: "${text}"`);
  return micros;
}

function parseLocal(text: string, locale: Locale): Int64 {
  const { days, time } = readDateTime(text, 'timestamp', locale);
  return isInfinite(days) ? days : checkRead(instantOf(days, time), text);
}

function parseInstant(text: string, locale: Locale): Int64 {
  const { days, time, zone } = readDateTime(text, 'timestamp with time zone', locale);
  if (isInfinite(days)) return days;
  return checkRead(fromLocal(instantOf(days, time), zone ?? zoneNamed(locale.timeZone)), text);
}

function printInstant(instant: Int64, locale: Locale): string {
  return printTimestamp(instant, isInfinite(instant) ? 0 : offsetOfInstant(instant, zoneNamed(locale.timeZone)));
}

/** What no `Date` can hold, which is the infinities and the years after 275760, is handed out as text. */
function instantToJs(instant: Int64, locale: Locale): Date | string {
  if (isInfinite(instant)) return printInstant(instant, locale);
  const date = new Date(dayOf(instant) * 86_400_000 + Math.floor(timeOf(instant) / 1000));
  return Number.isNaN(date.getTime()) ? printInstant(instant, locale) : date;
}

/** Microseconds since 2000-01-01. The greatest and least 64-bit integers stand for the infinities. */
const binary: BinaryForm<Int64> = {
  encode: (micros) => int64(isInfinite(micros) ? (micros > 0 ? maxInt64 : ~maxInt64) : BigInt(micros) - epochMicros),
  decode(input) {
    const micros = input.int64();
    if (micros === maxInt64 || micros === ~maxInt64) return Number(micros) * Infinity;
    return checkTimestamp(toInt64(micros + epochMicros));
  },
};

export const timestampType: SqlType<Int64> = {
  oid: 1114,
  arrayOid: 1115,
  name: 'timestamp',
  label: 'timestamp without time zone',
  category: 'D',
  length: 8,
  ordering: countOrdering,
  modifier: precisionModifier('timestamp', 'without time zone', roundTimestamp),
  parse: parseLocal,
  print: (value) => printTimestamp(value),
  binary,
  toJs: (value) => printTimestamp(value),
  fromJs: (input, locale) =>
    isDate(input)
      ? checkTimestamp(toLocal(instantOfDate(input), zoneNamed(locale.timeZone)))
      : parseLocal(parameterText(input, 'timestamp'), locale),
};

export const timestamptzType: SqlType<Int64> = {
  oid: 1184,
  arrayOid: 1185,
  name: 'timestamptz',
  label: 'timestamp with time zone',
  category: 'D',
  preferred: true,
  length: 8,
  ordering: countOrdering,
  modifier: precisionModifier('timestamp', 'with time zone', roundTimestamp),
  parse: parseInstant,
  print: printInstant,
  binary,
  toJs: instantToJs,
  fromJs: (input, locale) =>
    isDate(input) ? instantOfDate(input) : parseInstant(parameterText(input, 'timestamptz'), locale),
};
