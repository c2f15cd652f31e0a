/** `interval`. Values compare by their span, so `1 month`, `30 days` and `720 hours` are equal. */
import { int32s, int64, joined } from '../bytes.ts';
import { spanOf } from '../time/interval-arithmetic.ts';
import { fitInterval, intervalLabel, packIntervalModifier } from '../time/interval-fields.ts';
import { printInterval } from '../time/print.ts';
import { readInterval } from '../time/read-interval.ts';
import { Interval } from '../values/interval.ts';
import { toInt64 } from '../values/value.ts';
import type { SqlType } from './sql-type.ts';
import { countOrdering, parameterText } from './temporal.ts';

export const intervalType: SqlType<Interval> = {
  oid: 1186,
  arrayOid: 1187,
  name: 'interval',
  label: 'interval',
  category: 'T',
  preferred: true,
  length: 16,
  ordering: {
    compare: (a, b) => countOrdering.compare(spanOf(a), spanOf(b)),
    rank: (value) => Number(spanOf(value)),
    hashKey: spanOf,
  },
  modifier: { pack: packIntervalModifier, label: intervalLabel, apply: fitInterval },
  parse: (text) => readInterval(text),
  print: printInterval,
  binary: {
    encode: ({ micros, days, months }) => joined([int64(micros), int32s(days, months)]),
    decode(input) {
      const [micros, days, months] = [toInt64(input.int64()), input.int32(), input.int32()];
      return new Interval(months, days, micros);
    },
  },
  toJs: printInterval,
  fromJs: (input) => readInterval(parameterText(input, 'interval')),
};
