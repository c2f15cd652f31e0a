/** Rows as `to_json` writes them, an object a line. Unlike the library's values, these keep every digit and microsecond. */

import type { Format, Printer, Target } from '../../cli/formats/format.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Row } from '../../level2/row.ts';
import { encoderFor } from '../../level4/functions/json/encode.ts';
import type { Batch } from '../../level4/prepared.ts';
import { unicodeEscape, unprintable } from '../text/printable.ts';

function objectWriter({ columns, locale }: Target): (row: Row) => string {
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
  // A bare line end or tab can only be the layout of a `json` value.
  const inert = (character: string): string => ('\r\n\t'.includes(character) ? ' ' : unicodeEscape(character));
  return (row) => `{${members.map((member) => member(row)).join(',')}}`.replace(unprintable, inert);
}

export const jsonLinesFormat: Format = {
  tags: false,
  printer(target: Target): Printer {
    const write = objectWriter(target);
    return { page: (rows) => rows.map((row) => `${write(row)}\n`).join(''), end: () => '' };
  },
};

export const jsonArrayFormat: Format = {
  tags: false,
  printer(target: Target): Printer {
    const write = objectWriter(target);
    let written = 0;
    return {
      page: (rows: Batch) => rows.map((row) => `${written++ === 0 ? '[' : ','}\n${write(row)}`).join(''),
      end: () => (written === 0 ? '[]\n' : '\n]\n'),
    };
  },
};
