/** A routine may do anything while the write that called it is under way. What that write cannot survive is refused. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Definition, TableDefinition } from '../../level2/definitions.ts';
import type { Catalog } from '../../level3/catalog.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import { decidingBounds, lineOf } from '../../level3/partitions.ts';
import { meaningOf, reliedOnBy } from '../../level3/reliance.ts';
import type { State } from '../../level3/state.ts';
import type { Execution } from '../execution.ts';

function rulesIn(catalog: CatalogReader, { id }: TableDefinition): Definition[] {
  return (['index', 'check', 'foreignKey'] as const).flatMap((kind): Definition[] => catalog.dependents(id, kind));
}

function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((each, i) => each === b[i]);
}

/** Its columns, its constraints, the orders of its indexes, and the bounds that decide which rows it may hold. */
function structureIn({ catalog, tables }: State, table: TableDefinition): unknown[] {
  const { definition, indexes = [] } = tables.get(table.id)?.shape ?? {};
  const reader = new CatalogReader(catalog);
  const now = catalog.get(table.id);
  const line = now?.kind === 'table' ? lineOf(reader, now) : [];
  const bounds = line.flatMap(({ partitionOf }) => (partitionOf ? decidingBounds(reader, partitionOf) : []));
  return [definition?.columns, ...rulesIn(reader, table), ...indexes.map(({ key }) => key), ...bounds];
}

/** A type or function that the table's rules use, and that is no longer as it was. An enum may have gained labels. */
function changedBeneath(table: TableDefinition, before: Catalog, after: Catalog): Definition | undefined {
  const [then, now] = [before, after].map((catalog) => {
    const reader = new CatalogReader(catalog);
    return reliedOnBy(reader, [
      reader.get(table.id, 'table'),
      ...rulesIn(reader, table).filter(({ kind }) => kind !== 'foreignKey'),
    ]);
  });
  const differs = ({ id }: Definition): boolean => {
    const [was, is] = [before.get(id), after.get(id)];
    if (was?.kind === 'enum' && is?.kind === 'enum') return was.labels.some((label) => !is.labels.includes(label));
    return was !== is && meaningOf(was) !== meaningOf(is);
  };
  const changed = [...then, ...now].find(differs);
  return changed?.kind === 'check' ? (after.get(changed.parent) ?? changed) : changed;
}

/** The write was compiled for the rules that the table had when it began. */
export function requireSameRules(table: TableDefinition, { snapshot, txn }: Pick<Execution, 'snapshot' | 'txn'>): void {
  const { state } = txn.writeSet;
  if (state.catalog === snapshot.catalog) return;
  if (!sameItems(structureIn(snapshot, table), structureIn(state, table))) {
    throw new VarveError(
      sqlState.object_in_use,
      `cannot alter table "${table.name}" while a statement is writing to it`,
    );
  }
  const changed = changedBeneath(table, snapshot.catalog, state.catalog);
  if (!changed) return;
  const user = `table "${table.name}", which uses it`;
  throw new VarveError(
    sqlState.object_in_use,
    `cannot alter "${changed.name}" while a statement is writing to ${user}`,
  );
}

export function changedMeanwhile(): VarveError {
  return new VarveError(
    sqlState.triggered_data_change_violation,
    'tuple to be changed was already modified by an operation triggered by the current command',
    {
      hint: 'Consider using an AFTER trigger instead of a BEFORE trigger to propagate changes to other rows.',
    },
  );
}
