/** `time`: microseconds since midnight, up to and including 24:00:00. */
import { int64 } from '../bytes.ts';
import { isDate } from '../js-kind.ts';
import { microsPerDay, outOfRange, roundMicros, timeOf } from '../time/instant.ts';
import { printTime } from '../time/print.ts';
import { readTime } from '../time/read-datetime.ts';
import { toLocal, zoneNamed } from '../time/zone.ts';
import type { SqlType } from './sql-type.ts';
import { countOrdering, instantOfDate, parameterText, precisionModifier } from './temporal.ts';

export const timeType: SqlType<number> = {
  oid: 1083,
  arrayOid: 1183,
  name: 'time',
  label: 'time without time zone',
  category: 'D',
  length: 8,
  ordering: countOrdering,
  modifier: precisionModifier<number>('time', 'without time zone', (time, digits) => Number(roundMicros(time, digits))),
  parse: readTime,
  print: printTime,
  binary: {
    encode: int64,
    decode(input) {
      const micros = Number(input.int64());
      if (micros < 0 || micros > microsPerDay) throw outOfRange('time');
      return micros;
    },
  },
  toJs: printTime,
  fromJs: (input, locale) =>
    isDate(input)
      ? timeOf(toLocal(instantOfDate(input), zoneNamed(locale.timeZone)))
      : readTime(parameterText(input, 'time'), locale),
};
