/** What has happened to the rows that had one key: level 3 finds their versions, and this pairs them up as changes. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { int8Type } from '../../common/types/integer.ts';
import type { Value } from '../../common/values/value.ts';
import type { Frame } from '../../level1/frame.ts';
import { nameOf } from '../../level2/describe.ts';
import { type Row, rowId } from '../../level2/row.ts';
import { typeIn } from '../../level3/catalog-types.ts';
import type { History } from '../../level3/history/history.ts';
import { type RowVersion, versionOf, versionsOfKey, versionsOfTable } from '../../level3/history/row-versions.ts';
import { namesIn } from '../../level3/names.ts';
import type { State } from '../../level3/state.ts';
import type { Index, Table } from '../../level3/table.ts';
import { spellings } from '../log/filter.ts';
import { historyAt } from '../log/load.ts';
import type { LogView } from '../log/log-view.ts';
import { imageOf, type RowChange, type RowImage } from './row-change.ts';

export interface RowEvent {
  readonly commit: Frame;
  readonly change: RowChange;
}

function tableNamed(state: State, name: string): Table {
  const names = namesIn(state);
  for (const spelling of spellings(name)) {
    const table = state.tables.find(({ shape }) => nameOf(shape.definition, names) === spelling);
    if (table) return table;
  }
  throw new VarveError(sqlState.undefined_table, `there is no table named "${name}"`, {
    hint: 'For a table that was dropped or renamed, give --at with a point before that.',
  });
}

function keyIndexOf({ shape }: Table): Index {
  return shape.indexes.find(({ definition }) => definition?.constraint === 'primary') ?? shape.indexes[0];
}

function parseKey({ catalog }: State, table: Table, texts: readonly string[]): Value[] {
  const { columns, name } = table.shape.definition;
  const keys = keyIndexOf(table).definition?.keys;
  const types = keys?.map(({ type }) => typeIn(catalog, type.oid)) ?? [int8Type];
  if (types.length !== texts.length) {
    const key = keys?.map(({ slot }) => columns.find((column) => column.slot === slot)?.name).join(', ');
    const rule = keys
      ? `has the primary key (${key}): give one value for each of its columns`
      : 'has no primary key: give the position at which the row was inserted';
    throw new VarveError(sqlState.invalid_parameter_value, `table "${name}" ${rule}`);
  }
  return types.map((type, i) => type.parse(texts[i], { timeZone: 'UTC', now: Date.now() * 1000 }));
}

function versionsWith(history: History, table: Table, values: readonly Value[]): RowVersion[] {
  const { key, definition } = keyIndexOf(table);
  if (definition && key === table.key) return versionsOfKey(history, table, values);
  const period = { from: history.start, to: history.last.position, ends: true };
  const found: RowVersion[] = [];
  for (const version of versionsOfTable(history, table.shape.definition.id, period)) {
    if (key.comparePrefix(version.row, values) === 0) found.push(version);
  }
  return found;
}

/** A row version as `state` holds it, so that it includes columns that were dropped or retyped later. */
function imageIn(state: State, id: number, version: Row | undefined): RowImage | undefined {
  const table = state.tables.get(id);
  if (!version || !table) return undefined;
  const row = table.key.find(table.rows, table.key.valuesOf(version)) ?? version;
  return imageOf(table.shape.widen?.(row) ?? row, namesIn(state));
}

/** Oldest first. A row that takes the key counts as inserted, and one that gives it up as deleted. */
function* eventsOf(history: History, table: Table, key: readonly string[]): Generator<RowEvent, void> {
  const { id } = table.shape.definition;
  const commits = new Map<number, Map<number, { before?: Row; after?: Row }>>();
  const note = (position: number, side: 'before' | 'after', row: Row): void => {
    const rows = commits.get(position) ?? new Map();
    commits.set(position, rows.set(rowId(row), { ...rows.get(rowId(row)), [side]: row }));
  };
  for (const { row, end } of versionsWith(history, table, parseKey(history.last.state, table, key))) {
    note(versionOf(row), 'after', row);
    if (end) note(end.position, 'before', row);
  }
  for (const [position, rows] of [...commits].sort(([a], [b]) => a - b)) {
    const start = history.commitAt('position', position - 1).position;
    const [commit] = history.log.frames(start, position);
    const [earlier, later] = [history.at(start).state, history.at(position).state];
    for (const [, { before, after }] of [...rows].sort(([a], [b]) => a - b)) {
      yield { commit, change: { table: id, before: imageIn(earlier, id, before), after: imageIn(later, id, after) } };
    }
  }
}

/** The changes to the rows that had a key, up to `at` or to the last commit. Read them while the view is open. */
export async function rowHistory(
  view: LogView,
  table: string,
  key: readonly string[],
  at: string | undefined,
): Promise<Iterable<RowEvent>> {
  const history = await historyAt(view, at);
  return eventsOf(history, tableNamed(history.last.state, table), key);
}
