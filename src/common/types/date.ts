/** `date`: days since 1970-01-01. A `Date` parameter gives its day in the session's time zone. */

import { int32s } from '../bytes.ts';
import { VarveError } from '../errors.ts';
import { isDate } from '../js-kind.ts';
import { sqlState } from '../sql-state.ts';
import { checkDate, dayOf, isDateInRange, isInfinite, microsPerDay, postgresEpoch } from '../time/instant.ts';
import { printDate } from '../time/print.ts';
import { readDateTime } from '../time/read-datetime.ts';
import { toLocal, zoneNamed } from '../time/zone.ts';
import type { BinaryForm, Locale, SqlType } from './sql-type.ts';
import { countOrdering, instantOfDate, parameterText } from './temporal.ts';

const maxInt32 = 2 ** 31 - 1;
const epochDays = postgresEpoch / microsPerDay;

function parse(text: string, locale: Locale): number {
  const { days } = readDateTime(text, 'date', locale);
  if (!isDateInRange(days) && !isInfinite(days))
    throw new VarveError(sqlState.datetime_field_overflow, `date out of range: "${text}"`);
  return days;
}

/** Days since 2000-01-01. The greatest and least 32-bit integers stand for the infinities. */
const binary: BinaryForm<number> = {
  encode: (days) => int32s(isInfinite(days) ? (days > 0 ? maxInt32 : ~maxInt32) : days - epochDays),
  decode(input) {
    const days = input.int32();
    return days === maxInt32 || days === ~maxInt32 ? days * Infinity : checkDate(days + epochDays);
  },
};

export const dateType: SqlType<number> = {
  oid: 1082,
  arrayOid: 1182,
  name: 'date',
  label: 'date',
  category: 'D',
  length: 4,
  ordering: countOrdering,
  parse,
  print: printDate,
  binary,
  toJs: printDate,
  fromJs: (input, locale) =>
    isDate(input)
      ? dayOf(toLocal(instantOfDate(input), zoneNamed(locale.timeZone)))
      : parse(parameterText(input, 'date'), locale),
};
