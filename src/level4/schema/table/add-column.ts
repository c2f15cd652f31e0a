/** ADD COLUMN. Where every row gets the same value, that goes into the definition and no row is touched. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { holdsDomain } from '../../../common/types/user.ts';
import type { Column, TableDefinition } from '../../../level2/definitions.ts';
import { partitionsOf, slotsByName } from '../../../level3/partitions.ts';
import { isVolatile } from '../../bind/analysis.ts';
import { defaultOf } from '../../bind/row-expression.ts';
import { allPass, readWholeTable } from '../../run/whole-table.ts';
import type { ColumnDefinition } from '../../syntax/tree/table.ts';
import type { Editor } from '../editor.ts';
import { asColumn, rebind, rowScope } from '../expressions.ts';
import { inheritedColumn } from '../partition/columns.ts';
import { refuseSelfContainment, refuseStoredRowType } from '../row-type.ts';
import { addOwnedSequence } from '../sequence.ts';
import { bareColumn, checkColumnName, checkColumns, withColumn } from './column.ts';
import { fullColumn } from './column-value.ts';
import { verifyNotNull } from './existing-rows.ts';
import { rewriteColumns, rowsToRewrite } from './rewrite.ts';
import { movedSource } from './slots.ts';

/** Gives each row its own value of the column's generation expression or default. */
export function computeColumn(editor: Editor, table: TableDefinition, column: Column): void {
  const row = rowScope(editor, table);
  const expr = column.generated
    ? rebind(editor, column.generated, asColumn(column), row).expr
    : defaultOf(editor.newBinder(), column);
  const rows = rowsToRewrite(editor, table);
  const values = rows.map(editor.compileStored(expr, row.slots));
  rewriteColumns(editor, table.id, rows, [{ from: column.slot, column, values }]);
}

function addConstant(editor: Editor, table: TableDefinition, column: Column): void {
  // A domain may refuse the value, which matters only if some row would have it.
  const unused =
    holdsDomain(editor.catalog.type(column.type.oid)) &&
    allPass(readWholeTable(editor.execution, table.id, []), () => false);
  const missing = unused ? null : editor.compileStored(defaultOf(editor.newBinder(), column))([]);
  const grown = editor.define(withColumn(table, { ...column, missing }));
  if (column.notNull && missing === null) verifyNotNull(editor, grown, column);
}

/** The rows that are there take their values from the parent's default, even if that is an identity. */
function addToPartitions(editor: Editor, table: TableDefinition, added: Column): void {
  for (const partition of partitionsOf(editor.catalog, table)) {
    refuseStoredRowType(editor, partition);
    const generated = added.generated && movedSource(added.generated, slotsByName(table, partition));
    const column = { ...added, slot: partition.width, generated };
    const grown = { ...partition, columns: [...partition.columns, column], width: partition.width + 1 };
    checkColumns(grown.columns);
    if (generated || isVolatile(defaultOf(editor.newBinder(), column)))
      computeColumn(editor, editor.define(grown), column);
    else addConstant(editor, grown, column);
    addToPartitions(editor, editor.table(partition.id), column);
    if (column.identity) editor.define(withColumn(editor.table(partition.id), inheritedColumn(column)));
  }
}

/** Whether it was added. Its constraints are left to the caller. */
export function addColumn(
  editor: Editor,
  table: TableDefinition,
  node: ColumnDefinition,
  ifNotExists: boolean,
): boolean {
  if (table.columns.some(({ name }) => name === node.name)) {
    editor.excuse(
      new VarveError(sqlState.duplicate_column, `column "${node.name}" of relation "${table.name}" already exists`),
      ifNotExists,
    );
    return false;
  }
  checkColumnName(node.name);
  const bare = { ...bareColumn(editor, node, table.width), missing: null };
  refuseSelfContainment(editor, table, bare);
  refuseStoredRowType(editor, table);
  const grown = { ...table, columns: [...table.columns, bare], width: table.width + 1 };
  checkColumns(grown.columns);
  const { column, sequence } = fullColumn(editor, node, grown, bare);
  if (sequence || column.generated || isVolatile(defaultOf(editor.newBinder(), column))) {
    const defined = editor.define(withColumn(grown, column));
    if (sequence) addOwnedSequence(editor, sequence);
    computeColumn(editor, defined, column);
  } else {
    addConstant(editor, grown, column);
  }
  addToPartitions(editor, editor.table(table.id), column);
  return true;
}
