/** `(a, b) OVERLAPS (c, d)`. A period holds its start but not its end, and each end may be given as a length. */
import { addInterval } from '../../../common/time/timestamp-arithmetic.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { intervalType } from '../../../common/types/interval.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import { timeType } from '../../../common/types/time.ts';
import { Interval } from '../../../common/values/interval.ts';
import type { Int64 } from '../../../common/values/value.ts';
import type { Builtin, Volatility } from '../builtin.ts';
import { scalar } from '../define.ts';
import { shiftTime } from './operators.ts';
import { timestampKinds } from './zones.ts';

type Point = Int64 | null;
type End = Point | Interval;
type Period = readonly [start: Point, end: Point];
type Shift = (start: Int64, length: Interval, locale: Locale) => Int64;

function periodOf(a: Point, b: Point): Period {
  return a === null || (b !== null && b < a) ? [b, a] : [a, b];
}

/** With an end unknown, the answer is still true if the later period starts inside the earlier. */
function overlaps([start1, end1]: Period, [start2, end2]: Period): boolean | null {
  if (start1 === null || start2 === null) return null;
  if (start1 > start2 && end2 !== null && start1 < end2) return true;
  if (start2 > start1 && end1 !== null && start2 < end1) return true;
  return end1 === null || end2 === null ? null : start1 === start2;
}

function overloads(type: SqlType, shift: Shift, shiftVolatility: Volatility): Builtin[] {
  const period = (start: Point, end: End, locale: Locale): Period =>
    periodOf(start, end instanceof Interval ? (start === null ? null : shift(start, end, locale)) : end);
  const apply = (a: Point, b: End, c: Point, d: End, locale: Locale): boolean | null =>
    overlaps(period(a, b, locale), period(c, d, locale));
  const ends = [type, intervalType];
  return ends.flatMap((first) =>
    ends.map((second) => {
      const volatility = first === type && second === type ? 'immutable' : shiftVolatility;
      return scalar('overlaps', [type, first, type, second], boolType, apply, { acceptsNull: true, volatility });
    }),
  );
}

export const overlapsFunctions: Builtin[] = [
  ...overloads(timeType, (start, length) => shiftTime(Number(start), length), 'immutable'),
  ...timestampKinds.flatMap(({ type, zoneOf, traits }) =>
    overloads(type, (start, length, locale) => addInterval(start, length, zoneOf(locale)), traits.volatility),
  ),
];
