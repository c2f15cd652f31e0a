/** Rows as `to_json` writes them, an object a line. Unlike the library's values, these keep every digit and microsecond. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Row } from '../../level2/row.ts';
import { encoderFor } from '../../level4/functions/json/encode.ts';
import { unicodeEscape, unprintable } from '../text/printable.ts';
import type { ResultLayout } from './result.ts';

export function jsonObjectWriter({ columns, locale }: ResultLayout): (row: Row) => string {
  const repeated = columns.find(({ name }, i) => columns.findIndex((other) => other.name === name) < i);
  if (repeated) {
    throw new VarveError(sqlState.duplicate_column, `the query has column "${repeated.name}" more than once`, {
      hint: 'Rename one with AS.',
    });
  }
  const members = columns.map(({ name, type, position }) => {
    const [key, encode] = [`${JSON.stringify(name)}:`, encoderFor(type)];
    return (row: Row): string => key + encode(row[position], locale);
  });
  // An unescaped line end or tab can only be white space inside a `json` value, so a space replaces it.
  const inert = (character: string): string => ('\r\n\t'.includes(character) ? ' ' : unicodeEscape(character));
  return (row) => `{${members.map((member) => member(row)).join(',')}}`.replace(unprintable, inert);
}
