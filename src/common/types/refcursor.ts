/** The name of a cursor. As in PostgreSQL, it has no operators. */
import type { SqlType } from './sql-type.ts';
import { textType } from './text.ts';

export const refcursorType: SqlType<string> = {
  ...textType,
  oid: 1790,
  arrayOid: 2201,
  name: 'refcursor',
  label: 'refcursor',
  category: 'U',
  preferred: false,
  ordering: undefined,
};
