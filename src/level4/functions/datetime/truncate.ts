/** `date_trunc` rounds down to a unit of the calendar, and `date_bin` to a multiple of any fixed length. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { civilFromDays, daysFromCivil, floorMod, mondayOf } from '../../../common/time/calendar.ts';
import {
  addMicros,
  checkTimestamp,
  dayOf,
  instantOf,
  isInfinite,
  microsPerHour,
  microsPerMinute,
  microsPerSecond,
  outOfRange,
  timeOf,
  truncateMicros,
} from '../../../common/time/instant.ts';
import { startOfDay } from '../../../common/time/timestamp-arithmetic.ts';
import type { Unit } from '../../../common/time/units.ts';
import { toLocal, type Zone, zoneOrAbbreviation } from '../../../common/time/zone.ts';
import { intervalType } from '../../../common/types/interval.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { timestamptzType } from '../../../common/types/timestamp.ts';
import { Interval, isInt64 } from '../../../common/values/interval.ts';
import { type Int64, toInt64 } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { generic, scalar } from '../define.ts';
import { rememberLast } from '../remember.ts';
import { unitNamed, unsupportedField } from './fields.ts';
import { timestampKinds } from './zones.ts';

const unitMicros: Partial<Record<Unit, number>> = {
  microsecond: 1,
  millisecond: 1000,
  second: microsPerSecond,
  minute: microsPerMinute,
  hour: microsPerHour,
};
const unitMonths: Partial<Record<Unit, number>> = {
  month: 1,
  quarter: 3,
  year: 12,
  decade: 120,
  century: 1200,
  millennium: 12_000,
};

function firstDayOf(unit: Unit, type: SqlType): (days: number) => number {
  if (unit === 'day') return (days) => days;
  if (unit === 'week') return mondayOf;
  const size = unitMonths[unit] ?? unsupportedField(unit, type);
  // Decades begin in years that end in 0, but centuries and millennia a year later.
  const origin = unit === 'decade' ? 0 : 12;
  return (days) => {
    const { year, month } = civilFromDays(days);
    const months = year * 12 + month - 1;
    const first = months - floorMod(months - origin, size);
    return daysFromCivil(Math.floor(first / 12), floorMod(first, 12) + 1, 1);
  };
}

/** Below a day the offset is kept, so that the two 01:30s of an autumn night stay in different hours. */
function truncation(unit: Unit, type: SqlType): (value: Int64, zone: Zone) => Int64 {
  const size = unitMicros[unit];
  if (size) return (value, zone) => checkTimestamp(addMicros(value, -(timeOf(toLocal(value, zone)) % size)));
  const firstDay = firstDayOf(unit, type);
  return (value, zone) => startOfDay(firstDay(dayOf(toLocal(value, zone))), zone);
}

/** The third argument is a zone's name or the context. */
function truncating<Z>(
  type: SqlType,
  zoneOf: (third: Z) => Zone,
): () => (unit: string, value: Int64, third: Z) => Int64 {
  return () => {
    const find = rememberLast((unit: string) => truncation(unitNamed(unit, type), type));
    return (unit, value, third) => {
      const zone = zoneOf(third);
      const truncate = find(unit, zone);
      return isInfinite(value) ? value : truncate(value, zone);
    };
  };
}

function truncateInterval(name: string, value: Interval): Interval {
  const unit = unitNamed(name, intervalType);
  const [micros, months] = [unitMicros[unit], unitMonths[unit]];
  if (!micros && !months && unit !== 'day') unsupportedField(unit, intervalType);
  if (value.infinity !== 0) return value;
  if (months) return new Interval(value.months - (value.months % months), 0, 0);
  return new Interval(value.months, value.days, micros ? truncateMicros(value.micros, micros) : 0);
}

function bin(stride: Interval, value: Int64, origin: Int64): Int64 {
  if (isInfinite(value)) return value;
  if (isInfinite(origin)) throw outOfRange('origin');
  if (stride.infinity !== 0)
    throw new VarveError(sqlState.datetime_field_overflow, 'timestamps cannot be binned into infinite intervals');
  if (stride.months !== 0) {
    throw new VarveError(
      sqlState.feature_not_supported,
      'timestamps cannot be binned into intervals containing months or years',
    );
  }
  const size = BigInt(instantOf(stride.days, stride.micros));
  if (size <= 0n) throw new VarveError(sqlState.datetime_field_overflow, 'stride must be greater than zero');
  const distance = BigInt(value) - BigInt(origin);
  if (!isInt64(size) || !isInt64(distance)) throw outOfRange('interval');
  return checkTimestamp(toInt64(BigInt(value) - (((distance % size) + size) % size)));
}

export const truncateFunctions: Builtin[] = [
  ...timestampKinds.flatMap(({ type, zoneOf, traits }) => [
    generic('date_trunc', [textType, type], type, truncating(type, zoneOf), traits),
    scalar('date_bin', [intervalType, type, type], type, bin),
  ]),
  generic(
    'date_trunc',
    [textType, timestamptzType, textType],
    timestamptzType,
    truncating(timestamptzType, zoneOrAbbreviation),
  ),
  scalar('date_trunc', [textType, intervalType], intervalType, truncateInterval),
];
