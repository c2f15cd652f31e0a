/** `date`: days since 1970-01-01. A `Date` parameter gives its day in the session's time zone. */

import { VarveError } from '../errors.ts';
import { isDate } from '../js-kind.ts';
import { sqlState } from '../sql-state.ts';
import { dayOf, isDateInRange, isInfinite } from '../time/instant.ts';
import { printDate } from '../time/print.ts';
import { readDateTime } from '../time/read-datetime.ts';
import { toLocal, zoneNamed } from '../time/zone.ts';
import type { Locale, SqlType } from './sql-type.ts';
import { countOrdering, instantOfDate, parameterText } from './temporal.ts';

function parse(text: string, locale: Locale): number {
  const { days } = readDateTime(text, 'date', locale);
  if (!isDateInRange(days) && !isInfinite(days))
    throw new VarveError(sqlState.datetime_field_overflow, `date out of range: "${text}"`);
  return days;
}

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
  toJs: printDate,
  fromJs: (input, locale) =>
    isDate(input)
      ? dayOf(toLocal(instantOfDate(input), zoneNamed(locale.timeZone)))
      : parse(parameterText(input, 'date'), locale),
};
