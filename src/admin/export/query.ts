/** Reads the rows that are to be exported, from one state of a database. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { openForReading } from '../log/load.ts';
import type { Monitor } from '../monitor.ts';
import { AdminSession, printTableName } from '../sql/admin-session.ts';
import type { Batch, ResultLayout } from './result.ts';

export interface ExportSource {
  /** The name of a table or view, or else a query. It is ignored if `query` is given. */
  readonly table: string;
  readonly query?: string;
  readonly at?: string;
}

export interface ExportedRows extends ResultLayout {
  /** The next rows, or undefined at the end. An empty batch means that the query is still working. */
  next(): Batch | undefined;
}

function queryFor(session: AdminSession, subject: string): string {
  const table = session.tableNamed(subject);
  const isQuery = /^\s*(\(|(select|with|table|values)\b\s*\S)/i.test(subject) && !/^[\w.-]+$/.test(subject);
  return isQuery && !session.viewpoint.names.findRelation(table) ? subject : `TABLE ${printTableName(table)}`;
}

/** The database stays open until `consume` has finished. */
export async function exportRows(
  file: string,
  { table, query, at }: ExportSource,
  monitor: Monitor,
  consume: (rows: ExportedRows) => Promise<void>,
): Promise<void> {
  const store = await openForReading(file, at, monitor);
  try {
    const session = new AdminSession(store);
    const portal = session.open(query ?? queryFor(session, table));
    const { columns } = portal.prepared;
    if (!columns) throw new VarveError(sqlState.syntax_error, 'the statement is not a query');
    await consume({ columns, locale: portal.locale, next: () => portal.next() });
  } finally {
    await store.close();
  }
}
