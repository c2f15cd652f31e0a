/** Gives columns new values or new types, and brings along whatever rests on them. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { isCollatable } from '../../../common/types/collation.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Column, Definition, Id, IndexDefinition, TableDefinition } from '../../../level2/definitions.ts';
import { type Row, recordSlot, rowId } from '../../../level2/row.ts';
import { withDeclared } from '../../../level3/collations.ts';
import { dependenciesOf } from '../../../level3/dependencies.ts';
import { lineOf } from '../../../level3/partitions.ts';
import { tableIn } from '../../../level3/state.ts';
import { readWholeTable } from '../../run/whole-table.ts';
import type { Editor } from '../editor.ts';
import { asPredicate, asValue, rebind, requireImmutable, rowScope } from '../expressions.ts';
import { columnAt } from '../lookup.ts';
import { refuseKeyColumn } from '../partition/limits.ts';
import { checkColumns } from './column.ts';
import { enforceCheck } from './constraints.ts';
import { refusePendingChecks, verifyNotNull } from './existing-rows.ts';
import { enforceForeignKey } from './foreign-key.ts';
import { buildIndex, keyTypeOf } from './indexes.ts';
import { movedIndex, movedSource, type SlotMap } from './slots.ts';

export interface ColumnRewrite {
  /** The slot that the column had. */
  readonly from: number;
  readonly column: Column;
  /** One for each row. Absent if the rows stay as they are. */
  readonly values?: readonly Value[];
}

/** Every row in the order of insertion, which is the order that a new serial column counts them in. */
export function rowsToRewrite({ execution }: Editor, table: TableDefinition): Row[] {
  const slots = table.columns.map(({ slot }) => slot);
  return [...readWholeTable(execution, table.id, slots)].sort((a, b) => rowId(a) - rowId(b));
}

function writeValues(
  { writeSet, execution }: Editor,
  table: Id,
  rows: readonly Row[],
  rewrites: readonly ColumnRewrite[],
): void {
  const slots = rewrites.flatMap(({ column, values }) => (values ? column.slot : []));
  const columns = rewrites.flatMap(({ values }) => (values ? [values] : []));
  if (slots.length === 0) return;
  const { key } = tableIn(writeSet.state, table);
  rows.forEach((row, i) => {
    execution.checkInterrupts();
    const values = columns.map((column) => column[i]);
    const previous = Number(row[recordSlot]);
    writeSet.apply({
      type: 'update',
      origin: execution.origin,
      table,
      key: key.valuesOf(row),
      previous,
      slots,
      values,
    });
  });
}

/** The index with the types that its keys have now. */
function retypedIndex(editor: Editor, index: IndexDefinition): IndexDefinition {
  const table = editor.table(index.table);
  const row = rowScope(editor, table);
  const where = index.where && rebind(editor, index.where, asPredicate('WHERE'), row);
  if (where) requireImmutable(where.expr, 'functions in index predicate must be marked IMMUTABLE');
  const keys = index.keys.map((key) => {
    const bound = key.expression && rebind(editor, key.expression, asValue, row);
    const type = bound ? keyTypeOf(editor, bound.expr, undefined, key.collated) : columnAt(table, key.slot).type;
    if (!key.collated) return { ...key, expression: bound?.source, type };
    const typed = editor.catalog.type(type.oid);
    const { collation } = editor.names.typeOf(key.type);
    if (isCollatable(typed)) return { ...key, expression: bound?.source, type: withDeclared(type, collation) };
    if (collation?.collator)
      throw new VarveError(sqlState.datatype_mismatch, `collations are not supported by type ${typed.label}`);
    return { ...key, expression: bound?.source, type, collated: undefined };
  });
  return { ...index, keys, where: where?.source };
}

function restore(editor: Editor, table: Id, part: Definition, to: SlotMap): void {
  switch (part.kind) {
    case 'index':
      buildIndex(editor, retypedIndex(editor, movedIndex(part, to)));
      break;
    case 'check': {
      const row = rowScope(editor, editor.table(table));
      const { source } = rebind(editor, movedSource(part.condition, to), asPredicate('CHECK'), row);
      enforceCheck(editor, { ...part, condition: source });
      break;
    }
    case 'foreignKey': {
      refusePendingChecks(editor, editor.table(part.parent), 'ALTER TABLE');
      const own =
        part.parent === table ? { slots: part.slots.map(to), onDeleteSlots: part.onDeleteSlots?.map(to) } : {};
      const targetSlots = part.target === table ? part.targetSlots.map(to) : part.targetSlots;
      // If the target's partitions are being converted too, the key is tested when all of them have been.
      const waits = lineOf(editor.catalog, editor.table(table)).some(
        ({ id, partitionBy }) => partitionBy && id === part.target,
      );
      enforceForeignKey(editor, { ...part, ...own, targetSlots }, part.validated && !waits);
      break;
    }
    case 'sequence':
      if (part.ownedBy && to(part.ownedBy.slot) !== part.ownedBy.slot) {
        editor.define({ ...part, ownedBy: { table, slot: to(part.ownedBy.slot) } });
      }
  }
}

/** `rows` are those of `rowsToRewrite`, which the values of `rewrites` go with. */
export function rewriteColumns(editor: Editor, id: Id, rows: readonly Row[], rewrites: readonly ColumnRewrite[]): void {
  startRewrite(editor, id, rows, rewrites)();
}

/** Takes down the indexes on the columns, and gives the function that does the rest of `rewriteColumns`. */
export function startRewrite(
  editor: Editor,
  id: Id,
  rows: readonly Row[],
  rewrites: readonly ColumnRewrite[],
): () => void {
  const table = editor.table(id);
  for (const { from } of rewrites) refuseKeyColumn(table, from, 'alter');
  const changed = new Map(rewrites.map(({ from, column }) => [from, column]));
  const to: SlotMap = (slot) => changed.get(slot)?.slot ?? slot;
  // Foreign keys go last, since they look rows up in the indexes.
  const parts = (['sequence', 'index', 'check', 'foreignKey'] as const)
    .flatMap((kind): Definition[] => editor.catalog.dependents(id, kind))
    .filter((part) =>
      dependenciesOf(part).some((need) => need.id === id && need.slots.some((slot) => changed.has(slot))),
    );
  // An index is built anew under its old id. Meanwhile it would hold some rows by old values and some by new.
  // One of plain columns whose values stay needs only their new types.
  const stays = (part: IndexDefinition): boolean =>
    !part.where && part.keys.every((key) => !key.expression) && rewrites.every(({ values }) => !values);
  for (const part of parts) if (part.kind === 'index' && !stays(part)) editor.drop(part.id);
  const columns = table.columns.map((column) => changed.get(column.slot) ?? column);
  checkColumns(columns);
  const after = {
    ...table,
    columns,
    width: Math.max(table.width, ...columns.map(({ slot }) => slot + 1)),
    grants: table.grants?.map((grant) => (grant.slot === undefined ? grant : { ...grant, slot: to(grant.slot) })),
  };
  return () => {
    if (columns.some((column, i) => column !== table.columns[i])) editor.define(after);
    writeValues(editor, id, rows, rewrites);
    for (const { column } of rewrites) if (column.notNull) verifyNotNull(editor, after, column);
    for (const part of parts) {
      if (part.kind === 'index' && stays(part)) editor.define(retypedIndex(editor, part));
      else restore(editor, id, part, to);
    }
  };
}
