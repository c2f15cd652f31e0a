/** Dates, times and intervals from their numbers. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { daysFromCivil, daysInMonth } from '../../../common/time/calendar.ts';
import {
  addMicros,
  checkDate,
  checkTimestamp,
  instantOf,
  isInfinite,
  microsOfClock,
  microsPerDay,
  microsPerSecond,
  outOfRange,
  postgresEpoch,
} from '../../../common/time/instant.ts';
import { microsOfFloat } from '../../../common/time/interval-arithmetic.ts';
import { readOffset } from '../../../common/time/read-datetime.ts';
import { Source } from '../../../common/time/tokens.ts';
import { fixedZone, fromLocal, type Zone, zoneOrAbbreviation } from '../../../common/time/zone.ts';
import { dateType } from '../../../common/types/date.ts';
import { float8Type, floatOutOfRange, roundHalfEven } from '../../../common/types/float.ts';
import { int4Type } from '../../../common/types/integer.ts';
import { intervalType } from '../../../common/types/interval.ts';
import type { Locale } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { timeType } from '../../../common/types/time.ts';
import { timestampType, timestamptzType } from '../../../common/types/timestamp.ts';
import { checkedInterval, type Interval } from '../../../common/values/interval.ts';
import { type Int64, toInt64 } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';
import { sessionZone, stable } from './zones.ts';

/** A negative year is BC. */
function makeDate(year: number, month: number, day: number): number {
  const astronomical = year < 0 ? year + 1 : year;
  if (year === 0 || month < 1 || month > 12 || day < 1 || day > daysInMonth(astronomical, month)) {
    throw new VarveError(sqlState.datetime_field_overflow, `date field value out of range: ${year}-${month}-${day}`);
  }
  return checkDate(daysFromCivil(astronomical, month, day));
}

function makeTime(hour: number, minute: number, seconds: number): number {
  const micros = roundHalfEven(seconds * microsPerSecond);
  const time = microsOfClock(hour, minute, 0, micros);
  if (hour >= 0 && minute >= 0 && minute < 60 && micros >= 0 && micros <= 60 * microsPerSecond && time <= microsPerDay)
    return time;
  throw new VarveError(sqlState.datetime_field_overflow, `time field value out of range: ${hour}:${minute}:${seconds}`);
}

function makeTimestamp(year: number, month: number, day: number, hour: number, minute: number, seconds: number): Int64 {
  return checkTimestamp(instantOf(makeDate(year, month, day), makeTime(hour, minute, seconds)));
}

/** The seventh argument is a zone's name or the context. */
function makeInstant<Z>(zoneOf: (seventh: Z) => Zone): (...args: [...Parameters<typeof makeTimestamp>, Z]) => Int64 {
  return (year, month, day, hour, minute, seconds, seventh) =>
    checkTimestamp(fromLocal(makeTimestamp(year, month, day, hour, minute, seconds), zoneOf(seventh)));
}

/** Here, unlike in `AT TIME ZONE`, `+02` is east of UTC. */
function zoneOrOffset(name: string): Zone {
  if (!/^[-+]?\d/.test(name)) return zoneOrAbbreviation(name);
  try {
    return fixedZone(readOffset(name, new Source(name, 'numeric time zone')));
  } catch (error) {
    throw error instanceof VarveError ? new VarveError(sqlState.invalid_parameter_value, error.message) : error;
  }
}

function makeInterval(
  years: number,
  months: number,
  weeks: number,
  days: number,
  hours: number,
  minutes: number,
  seconds: number,
): Interval {
  if (Number.isFinite(seconds) && !Number.isFinite(seconds * microsPerSecond)) throw floatOutOfRange('overflow');
  const wholeMinutes = toInt64(BigInt(hours * 60 + minutes) * 60_000_000n);
  return checkedInterval(
    years * 12 + months,
    weeks * 7 + days,
    addMicros(wholeMinutes, microsOfFloat(seconds * microsPerSecond)),
  );
}

function fromUnixTime(seconds: number): Int64 {
  if (isInfinite(seconds)) return seconds;
  const micros = seconds * microsPerSecond;
  if (!Number.isFinite(micros)) throw outOfRange('timestamp');
  const since2000 = (seconds - postgresEpoch / microsPerSecond) * microsPerSecond;
  return checkTimestamp(addMicros(microsOfFloat(since2000), postgresEpoch));
}

const dateParams = [int4Type, int4Type, int4Type];
const timeParams = [int4Type, int4Type, float8Type];
const timestampParams = [...dateParams, ...timeParams];
const paramNames = ['year', 'month', 'mday', 'hour', 'min', 'sec'];

export const makeFunctions: Builtin[] = [
  scalar('make_date', dateParams, dateType, makeDate, { paramNames: ['year', 'month', 'day'] }),
  scalar('make_time', timeParams, timeType, makeTime, { paramNames: paramNames.slice(3) }),
  scalar('make_timestamp', timestampParams, timestampType, makeTimestamp, { paramNames }),
  scalar('make_timestamptz', timestampParams, timestamptzType, makeInstant<Locale>(sessionZone), {
    ...stable,
    paramNames,
  }),
  scalar('make_timestamptz', [...timestampParams, textType], timestamptzType, makeInstant(zoneOrOffset), {
    ...stable,
    paramNames: [...paramNames, 'timezone'],
  }),
  scalar('make_interval', [int4Type, ...timestampParams], intervalType, makeInterval, {
    paramNames: ['years', 'months', 'weeks', 'days', 'hours', 'mins', 'secs'],
    defaults: [0, 0, 0, 0, 0, 0, 0],
  }),
  scalar('to_timestamp', [float8Type], timestamptzType, fromUnixTime),
];
