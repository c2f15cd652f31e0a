/** `sum` and `avg` of intervals. */
import { addIntervals, divideInterval } from '../../../common/time/interval-arithmetic.ts';
import { intervalType } from '../../../common/types/interval.ts';
import { Interval } from '../../../common/values/interval.ts';
import type { Accumulator, Builtin } from '../builtin.ts';

function totalling(name: string, finish: (sum: Interval, count: number) => Interval): Builtin {
  const start = (): Accumulator => {
    let sum = new Interval(0, 0, 0);
    let count = 0;
    return {
      add(value: Interval): void {
        sum = addIntervals(sum, value);
        count++;
      },
      result: () => (count === 0 ? null : finish(sum, count)),
    };
  };
  return { kind: 'aggregate', name, params: [intervalType], returns: intervalType, specialize: () => start };
}

export const intervalAggregates: Builtin[] = [totalling('sum', (sum) => sum), totalling('avg', divideInterval)];
