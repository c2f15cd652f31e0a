import { Map as ImmutableMap } from 'immutable';
import { malformed } from '../level2/codec.ts';
import type { Id } from '../level2/definitions.ts';
import type { CounterState } from '../level2/records.ts';
import { Catalog } from './catalog.ts';
import type { ExpressionCompiler } from './index-key.ts';
import type { Workspace } from './storage/workspace.ts';
import type { Table } from './table.ts';

/** Everything in a database at one moment. States share whatever did not change between them. */
export interface State {
  readonly catalog: Catalog;
  readonly tables: ImmutableMap<Id, Table>;
  /** As last committed. The live values are in `Counters`. */
  readonly counters: ImmutableMap<Id, CounterState>;
  readonly compile: ExpressionCompiler;
  /** Where an index that does not fit in memory is built. Absent for a database without a file. */
  readonly workspace?: Workspace;
}

export function emptyState(compile: ExpressionCompiler, workspace?: Workspace): State {
  return { catalog: Catalog.initial, tables: ImmutableMap(), counters: ImmutableMap(), compile, workspace };
}

export function tableIn(state: State, id: Id): Table {
  const table = state.tables.get(id);
  if (!table) throw malformed(`a record for table ${id}, which does not exist`);
  return table;
}

/** The number of rows in all tables. */
export function rowCountIn({ tables }: State): number {
  return tables.reduce((sum, table) => sum + table.rows.size, 0);
}
