/**
 * An import reads its file twice. The first pass learns what each column holds, so that no row is typed before every
 * row has been seen, and the second converts and writes. Neither keeps more than a batch of the file in memory.
 */
import { VarveError } from '../../common/errors.ts';
import { longInput } from '../../common/long-input.ts';
import { sqlState } from '../../common/sql-state.ts';
import { counterOf } from '../../level3/write-set.ts';
import { qualifiedName } from '../../level4/bind/object-names.ts';
import { quoteIdentifier, quoteLiteral } from '../../level4/syntax/quote.ts';
import { ownedSequence } from '../../level4/system/print/definition.ts';
import { LineError, shown } from '../input/lines.ts';
import { type AdminSession, printTableName, type TableName } from '../sql/admin-session.ts';
import { Inference } from './infer.ts';
import { Loader } from './load.ts';
import type { Parts } from './parts.ts';
import { type Conventions, Profile } from './profile.ts';
import type { Expectation, Notify, Records } from './records.ts';
import {
  type ColumnMapping,
  existingRelation,
  type FileColumn,
  hasColumn,
  ImportTarget,
  type TargetOptions,
  type TargetRelation,
} from './target.ts';

export interface ImportOptions extends Conventions, TargetOptions {
  readonly header: boolean;
}

/** Reads the file from its start. `label` names the pass, for the progress line. */
export type RecordSource = (label: string, notify: Notify, expectation: Expectation) => Promise<Records>;
type Pass = (label: string, notify: Notify) => Promise<Records>;

const silent: Notify = () => undefined;

function checkedName(name: string): string {
  if (name.length <= longInput) return name;
  throw new VarveError(
    sqlState.name_too_long,
    `the name of a column is ${name.length} characters long: ${shown(name)}`,
    {
      hint: 'The file may have lost its line ends, or have no header, which --no-header says.',
    },
  );
}

async function profileColumns(
  { names, json, batches }: Records,
  profileOf: (name: string) => Profile,
): Promise<FileColumn[]> {
  const profiles: Profile[] = [];
  for await (const { rows, lines } of batches) {
    for (const name of names.slice(profiles.length)) profiles.push(profileOf(checkedName(name)));
    for (const [position, profile] of profiles.entries()) {
      for (let i = 0; i < rows.length; i++) {
        const cell = rows[i][position];
        if (cell === null || cell === undefined) continue;
        if (json) profile.addJson(cell, lines[i]);
        else profile.addText(cell, lines[i]);
      }
    }
  }
  return profiles.map((profile, position) => ({ name: names[position], position, profile }));
}

/** Moves each column's sequence past the imported values, so that the next INSERT does not repeat one. */
function advanceSequences(
  session: AdminSession,
  relation: TargetRelation,
  mappings: readonly ColumnMapping[],
  notices: Map<string, string>,
): void {
  const at = session.viewpoint;
  for (const { column } of relation.kind === 'table' ? mappings : []) {
    const sequence = ownedSequence(at.names.catalog, relation.id, column.slot);
    if (!sequence || !at.names.typeOf(column.type).type.name.startsWith('int')) continue;
    const { value, given } = counterOf(sequence, session.txn.writeSet);
    const [extreme, beyond] = sequence.increment > 0 ? ['max', '>'] : ['min', '<'];
    const [name, id] = [qualifiedName(sequence, at), quoteIdentifier(column.name)];
    const reached = session.run(
      `SELECT setval(${quoteLiteral(name)}, ${extreme}(${id})) FROM ${qualifiedName(relation, at)}
       WHERE ${id} ${beyond}${given ? '' : '='} ${value} AND ${id} BETWEEN ${sequence.min} AND ${sequence.max}`,
    );
    if (reached !== null)
      notices.set(name, `sequence ${name} is moved on to ${reached}, past the values of column "${column.name}"`);
  }
}

/** A foreign key is checked after the last row, and names only the key at fault. This finds the line that has it. */
async function placedByKey(error: unknown, mappings: readonly ColumnMapping[], pass: Pass): Promise<unknown> {
  if (!(error instanceof VarveError) || error instanceof LineError) return error;
  const [, names, key] = /^Key \((.*?)\)=\((.*)\) is not present/s.exec(error.detail ?? '') ?? [];
  if (key === undefined) return error;
  const positions = names
    .split(', ')
    .map(
      (name) =>
        mappings.find(({ column }) => [column.name, quoteIdentifier(column.name)].includes(name))?.position ?? -1,
    );
  const { json, batches } = await pass('Searching', silent);
  const textOf = (cell: string): string => (json && cell[0] === '"' ? JSON.parse(cell) : cell).trim();
  for await (const { rows, lines } of batches) {
    const at = rows.findIndex((row) => positions.map((position) => textOf(row[position] ?? 'null')).join(', ') === key);
    if (at >= 0) return new LineError(error.code, lines[at], error.message, { detail: error.detail, column: names });
  }
  return error;
}

async function dropped(session: AdminSession, table: TableName): Promise<boolean> {
  try {
    session.rollBack();
    session.run(`DROP TABLE ${printTableName(table)}`);
    await session.commit();
    return true;
  } catch {
    // The caller reports the first failure, and that rows are left.
    return false;
  }
}

/** Commits, once or in `parts`, and gives the number of rows. */
export async function importInto(
  session: AdminSession,
  table: TableName,
  read: RecordSource,
  options: ImportOptions,
  notify: Notify,
  parts?: Parts,
): Promise<number> {
  const relation = existingRelation(session, table);
  if (relation && options.type) {
    throw new VarveError(sqlState.duplicate_table, `--type is for a new table, and ${printTableName(table)} exists`);
  }
  const isColumn = relation && ((name: string): boolean => hasColumn(relation, name));
  const pass: Pass = (label, tell) => read(label, tell, { isColumn });
  const first = await pass('Reading', notify);
  const typed = new Set(options.type?.map(([name]) => name.toLowerCase()));
  const all = await profileColumns(
    first,
    (name) => new Profile(options, relation !== undefined || typed.has(name.toLowerCase())),
  );
  // A delimiter at the end of each line makes a column with no name and no values.
  const fileColumns = all.filter(({ name, profile }) => name !== '' || profile.values > 0 || !options.header);
  const inference = new Inference(
    first,
    fileColumns.map(({ profile }) => profile),
    options,
    notify,
  );
  const target = new ImportTarget(session, inference, options, notify);
  const mappings = relation ? target.match(relation, fileColumns, options.header) : target.create(table, fileColumns);
  const moves = new Map<string, string>();
  // Each part takes the sequences with it, since it stays if a later one fails.
  const commit = async (): Promise<void> => {
    if (relation) advanceSequences(session, relation, mappings, moves);
    await session.commit();
  };
  try {
    const loader = new Loader(session, table, mappings, first.json);
    for await (const batch of (await pass('Importing', silent)).batches) {
      loader.write(batch);
      if (!parts?.isFullWith(batch)) continue;
      const written = loader.end();
      await commit();
      parts.committed = written;
    }
    const count = loader.end();
    await commit();
    for (const message of moves.values()) notify(message);
    return count;
  } catch (error) {
    if (parts?.committed && !relation && (await dropped(session, table))) parts.committed = 0;
    throw await placedByKey(error, mappings, pass);
  }
}
