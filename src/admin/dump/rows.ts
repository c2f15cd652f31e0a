/** The rows of a table as SQL: INSERT, which any client can run, or COPY, which is quicker where it can be read. */

import type { TableDefinition } from '../../level2/definitions.ts';
import { parseScript } from '../../level4/syntax/parse.ts';
import { quoteIdentifier, quoteLiteral } from '../../level4/syntax/quote.ts';
import type { Copy } from '../../level4/syntax/tree/session.ts';
import { dialectOf } from '../../session/copy/fields.ts';
import { copyOptions } from '../../session/copy/options.ts';
import { cellsOf } from '../export/result.ts';
import type { AdminSession } from '../sql/admin-session.ts';
import { printable } from '../text/printable.ts';

type Cells = (string | null)[];

/** An INSERT ends once it has this many rows, or this much text. */
const statementRows = 200;
const statementLength = 2 ** 18;

/** Control characters are escaped, so that a value survives a conversion of line ends, and is safe on a terminal. */
function literal(text: string | null): string {
  if (text === null) return 'NULL';
  const quoted = quoteLiteral(text);
  const escaped = printable(quoted);
  return escaped === quoted || quoted.startsWith('E') ? escaped : `E${escaped}`;
}

function* rowsOf(session: AdminSession, query: string): Generator<Cells> {
  const portal = session.open(query);
  const layout = { columns: portal.prepared.columns ?? [], locale: portal.locale };
  for (let batch = portal.next(); batch; batch = portal.next()) for (const row of batch) yield cellsOf(row, layout);
}

function* asInserts(head: string, rows: Iterable<Cells>): Generator<string> {
  let values: string[] = [];
  let length = 0;
  const statement = (): string => `${head} VALUES\n${values.join(',\n')};\n`;
  for (const row of rows) {
    const text = `  (${row.map(literal).join(', ')})`;
    length += text.length;
    if (values.push(text) < statementRows && length < statementLength) continue;
    yield statement();
    [values, length] = [[], 0];
  }
  if (values.length > 0) yield statement();
}

function* asCopy(statement: string, rows: Iterable<Cells>): Generator<string> {
  const { join } = dialectOf(copyOptions(parseScript(statement)[0] as Copy), []);
  yield `${statement};\n`;
  for (const row of rows) yield join(row);
  yield '\\.\n';
}

/** Generated columns are left for the loader to compute. */
export function* dumpRows(
  session: AdminSession,
  table: TableDefinition,
  name: string,
  copy: boolean,
): Generator<string> {
  const stored = table.columns.filter(({ generated }) => !generated);
  const columns = stored.map((column) => quoteIdentifier(column.name)).join(', ');
  const rows = rowsOf(session, `SELECT ${columns} FROM ${name}`);
  const overriding = stored.some(({ identity }) => identity === 'always') ? ' OVERRIDING SYSTEM VALUE' : '';
  if (stored.length === 0) for (const _ of rows) yield `INSERT INTO ${name} DEFAULT VALUES;\n`;
  else if (copy) yield* asCopy(`COPY ${name} (${columns}) FROM stdin`, rows);
  else yield* asInserts(`INSERT INTO ${name} (${columns})${overriding}`, rows);
}
