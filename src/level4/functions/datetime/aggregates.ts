/** `sum` and `avg` of intervals. */
import { addIntervals, divideInterval } from '../../../common/time/interval-arithmetic.ts';
import { intervalType } from '../../../common/types/interval.ts';
import { Interval } from '../../../common/values/interval.ts';
import type { Accumulator, Builtin } from '../builtin.ts';

function totalling(name: string, finish: (sum: Interval, count: number) => Interval): Builtin {
  const start = (): Accumulator => {
    let sum = new Interval(0, 0, 0);
    // Kept apart, so that whether the finite values overflow does not depend on where an infinite one comes.
    let infinite: Interval | undefined;
    let count = 0;
    return {
      add(value: Interval): void {
        if (value.infinity === 0) sum = addIntervals(sum, value);
        else infinite = addIntervals(infinite ?? value, value);
        count++;
      },
      result: () => (count === 0 ? null : finish(infinite ?? sum, count)),
    };
  };
  return { kind: 'aggregate', name, params: [intervalType], returns: intervalType, specialize: () => start };
}

export const intervalAggregates: Builtin[] = [totalling('sum', (sum) => sum), totalling('avg', divideInterval)];
