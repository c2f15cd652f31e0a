/** The modifier of `interval day to second(3)`: PostgreSQL's mask of fields above 16 bits of precision. */
import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import { checkedInterval, type Interval } from '../values/interval.ts';
import { microsPerHour, microsPerMinute, roundMicros, truncateMicros } from './instant.ts';

/** The bit of each field, from the largest field to the smallest. */
export const intervalFieldBits = { year: 4, month: 2, day: 8, hour: 1024, minute: 2048, second: 4096 } as const;
export const allIntervalFields = 0x7fff;
const fullPrecision = 0xffff;

type IntervalField = keyof typeof intervalFieldBits;

const fields: readonly IntervalField[] = ['year', 'month', 'day', 'hour', 'minute', 'second'];

/** The fields that a modifier names: none for a plain `interval` or `interval(3)`. */
export function fieldsOf(typmod: number): IntervalField[] {
  const mask = (typmod >> 16) & allIntervalFields;
  return mask === allIntervalFields ? [] : fields.filter((field) => mask & intervalFieldBits[field]);
}

export function packIntervalModifier([mask, precision, ...rest]: readonly number[]): number {
  const named = fieldsOf(mask << 16);
  const isRun = /^(year|month|year month)$/.test(named.join(' ')) || 'day hour minute second'.includes(named.join(' '));
  if (rest.length > 0 || !isRun || (named.length === 0 && mask !== allIntervalFields)) {
    throw new VarveError(sqlState.invalid_parameter_value, 'invalid INTERVAL type modifier');
  }
  if (precision === undefined) return mask === allIntervalFields ? -1 : (mask << 16) | fullPrecision;
  if (precision < 0)
    throw new VarveError(sqlState.invalid_parameter_value, `INTERVAL(${precision}) precision must not be negative`);
  return (mask << 16) | Math.min(precision, 6);
}

export function intervalLabel(typmod: number): string {
  const named = fieldsOf(typmod);
  const range = named.length > 1 ? ` ${named[0]} to ${named.at(-1)}` : named.map((field) => ` ${field}`).join('');
  const precision = typmod & fullPrecision;
  return `interval${range}${precision === fullPrecision ? '' : `(${precision})`}`;
}

/** Drops whatever is finer than the modifier's last field. Larger fields stay. */
export function fitInterval(value: Interval, typmod: number): Interval {
  if (typmod < 0 || value.infinity !== 0) return value;
  const { months, days, micros } = value;
  switch (fieldsOf(typmod).at(-1)) {
    case 'year':
      return checkedInterval(months - (months % 12), 0, 0);
    case 'month':
      return checkedInterval(months, 0, 0);
    case 'day':
      return checkedInterval(months, days, 0);
    case 'hour':
      return checkedInterval(months, days, truncateMicros(micros, microsPerHour));
    case 'minute':
      return checkedInterval(months, days, truncateMicros(micros, microsPerMinute));
    default:
      return checkedInterval(months, days, roundMicros(micros, typmod & fullPrecision));
  }
}
