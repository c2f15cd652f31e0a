/** `timestamp` is what a clock shows and `timestamptz` is an instant. Both count microseconds since 1970. */

import { VarveError } from '../errors.ts';
import { isDate } from '../js-kind.ts';
import { sqlState } from '../sql-state.ts';
import {
  checkTimestamp,
  dayOf,
  instantOf,
  isInfinite,
  isTimestampInRange,
  roundTimestamp,
  timeOf,
} from '../time/instant.ts';
import { printTimestamp } from '../time/print.ts';
import { readDateTime } from '../time/read-datetime.ts';
import { fromLocal, offsetOfInstant, toLocal, zoneNamed } from '../time/zone.ts';
import type { Int64 } from '../values/value.ts';
import type { Locale, SqlType } from './sql-type.ts';
import { countOrdering, instantOfDate, parameterText, precisionModifier } from './temporal.ts';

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
  toJs: instantToJs,
  fromJs: (input, locale) =>
    isDate(input) ? instantOfDate(input) : parseInstant(parameterText(input, 'timestamptz'), locale),
};
