/** The casts among the date and time types. Those to or from `timestamptz` read the session's time zone. */
import { checkTimestamp, isInfinite, outOfRange, timeOf } from '../time/instant.ts';
import { localDay, startOfDay } from '../time/timestamp-arithmetic.ts';
import { fromLocal, toLocal, utc, type Zone, zoneNamed } from '../time/zone.ts';
import { Interval } from '../values/interval.ts';
import type { Datum, Int64, Value } from '../values/value.ts';
import type { CastRule } from './cast-rule.ts';
import { dateType } from './date.ts';
import { intervalType } from './interval.ts';
import type { Locale, SqlType } from './sql-type.ts';
import { timeType } from './time.ts';
import { timestampType, timestamptzType } from './timestamp.ts';

function rule<T extends Datum>(
  from: SqlType<T>,
  to: SqlType,
  context: CastRule['context'],
  convert: (value: T, zone: Zone) => Value,
): CastRule {
  const stable = from.oid === timestamptzType.oid || to.oid === timestamptzType.oid;
  const apply = (value: T, locale: Locale): Value => convert(value, stable ? zoneNamed(locale.timeZone) : utc);
  return { from, to, context, stable, apply };
}

function localTime(instant: Int64, zone: Zone): number | null {
  return isInfinite(instant) ? null : timeOf(toLocal(instant, zone));
}

function timeOfInterval(interval: Interval): number {
  if (interval.infinity !== 0) throw outOfRange('time');
  return timeOf(interval.micros);
}

export const datetimeCasts: CastRule[] = [
  rule(dateType, timestampType, 'implicit', startOfDay),
  rule(dateType, timestamptzType, 'implicit', startOfDay),
  rule(timestampType, timestamptzType, 'implicit', (local, zone) => checkTimestamp(fromLocal(local, zone))),
  rule(timestampType, dateType, 'assignment', localDay),
  rule(timestampType, timeType, 'assignment', localTime),
  rule(timestamptzType, timestampType, 'assignment', (instant, zone) => checkTimestamp(toLocal(instant, zone))),
  rule(timestamptzType, dateType, 'assignment', localDay),
  rule(timestamptzType, timeType, 'assignment', localTime),
  rule(timeType, intervalType, 'implicit', (time) => new Interval(0, 0, time)),
  rule(intervalType, timeType, 'assignment', timeOfInterval),
];
