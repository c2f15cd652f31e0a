/** A routine may do anything while the write that called it is under way. What that write cannot survive is refused. */
import { VarveError } from '../../common/errors.ts';
import type { TableDefinition } from '../../level2/definitions.ts';
import type { Catalog } from '../../level3/catalog.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import type { Execution } from '../context.ts';

function rulesIn(catalog: Catalog, { id }: TableDefinition): unknown[] {
  const reader = new CatalogReader(catalog);
  const table = reader.find(id);
  const parts = (['index', 'check', 'foreignKey'] as const).flatMap((kind): unknown[] => reader.dependents(id, kind));
  return [table?.kind === 'table' && table.columns, ...parts];
}

/** The write was compiled for the rules that the table had when it began. */
export function requireSameRules(table: TableDefinition, { snapshot, context }: Execution): void {
  const { catalog } = context.work.state;
  if (catalog === snapshot.catalog) return;
  const [then, now] = [rulesIn(snapshot.catalog, table), rulesIn(catalog, table)];
  if (then.length === now.length && then.every((each, i) => each === now[i])) return;
  throw new VarveError('55006', `cannot alter table "${table.name}" while a statement is writing to it`);
}

export function changedMeanwhile(): VarveError {
  return new VarveError(
    '27000',
    'tuple to be changed was already modified by an operation triggered by the current command',
    {
      hint: 'Consider using an AFTER trigger instead of a BEFORE trigger to propagate changes to other rows.',
    },
  );
}
