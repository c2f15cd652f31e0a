/** ATTACH PARTITION and DETACH PARTITION, of a table or an index. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { collatorOf } from '../../../common/types/collation.ts';
import { type Id, type IndexDefinition, isTemporary, type TableDefinition } from '../../../level2/definitions.ts';
import type { Row } from '../../../level2/row.ts';
import { copiesOf, isDefault, keysTo, lineOf, partitionsOf, treeFrom } from '../../../level3/partitions.ts';
import { variablesOf } from '../../bind/analysis.ts';
import { boundCondition } from '../../bind/partitions.ts';
import { scanOf } from '../../bind/table-source.ts';
import { slotsOf } from '../../run/scan.ts';
import { allPass, readWholeTable } from '../../run/whole-table.ts';
import type { QualifiedName } from '../../syntax/tree/name.ts';
import type { PartitionBound } from '../../syntax/tree/table.ts';
import { dropTargets } from '../drop.ts';
import type { Editor } from '../editor.ts';
import { expectKind, findRelation, findTable, owned } from '../lookup.ts';
import { refusePendingChecks } from '../table/existing-rows.ts';
import { verifyForeignKey } from '../table/foreign-key.ts';
import { newBound } from './bounds.ts';
import { canServeAs, inherit, partsOf } from './copies.ts';

/** Whether a row belongs in a partition, and the slots that decide it. */
export function boundTest(editor: Editor, table: TableDefinition): { test: (row: Row) => boolean; slots: number[] } {
  const { scan } = scanOf(editor.newBinder(editor.names.inert()), table);
  const condition = boundCondition(editor.catalog, scan);
  if (!condition) return { test: () => true, slots: [] };
  const evaluate = editor.compile(condition, scan.slots);
  return { test: (row) => evaluate(row) === true, slots: slotsOf(variablesOf([condition]), scan.slots) };
}

function verifyBounds(editor: Editor, id: Id, fault: (name: string) => string): void {
  for (const table of treeFrom(editor.catalog, editor.table(id))) {
    const { test, slots } = boundTest(editor, table);
    if (allPass(readWholeTable(editor.execution, table.id, slots), test)) continue;
    throw new VarveError(sqlState.check_violation, fault(table.name), { table: table.name });
  }
}

function requireSameColumns(editor: Editor, parent: TableDefinition, table: TableDefinition): void {
  const mismatch = (message: string): VarveError => new VarveError(sqlState.datatype_mismatch, message);
  for (const { name, identity } of table.columns) {
    if (identity)
      throw new VarveError(
        sqlState.object_not_in_prerequisite_state,
        `table "${table.name}" being attached contains an identity column "${name}"`,
      );
    if (!parent.columns.some((column) => column.name === name))
      throw mismatch(`table "${table.name}" contains column "${name}" not found in parent "${parent.name}"`);
  }
  for (const { name, type, notNull, generated } of parent.columns) {
    const own = table.columns.find((column) => column.name === name);
    if (!own) throw mismatch(`child table is missing column "${name}"`);
    if (own.type.oid !== type.oid || own.type.typmod !== type.typmod)
      throw mismatch(`child table "${table.name}" has different type for column "${name}"`);
    if (collatorOf(editor.names.typeOf(own.type)) !== collatorOf(editor.names.typeOf(type))) {
      const message = `child table "${table.name}" has different collation for column "${name}"`;
      throw new VarveError(sqlState.collation_mismatch, message);
    }
    if (notNull && !own.notNull)
      throw mismatch(`column "${name}" in child table "${table.name}" must be marked NOT NULL`);
    if (!generated !== !own.generated)
      throw mismatch(`column "${name}" in child table must ${generated ? '' : 'not '}be a generated column`);
  }
  const parts = partsOf(editor, table.id);
  for (const check of partsOf(editor, parent.id)) {
    if (check.kind === 'check' && !parts.some((own) => canServeAs(editor, own, check)))
      throw mismatch(`child table is missing constraint "${check.name}"`);
  }
}

/** Makes a table with the right columns a partition. */
export function addPartition(
  editor: Editor,
  parent: TableDefinition,
  table: TableDefinition,
  node: PartitionBound,
): void {
  if (isTemporary(table.id))
    throw new VarveError(sqlState.wrong_object_type, `a temporary table cannot be a partition of "${parent.name}"`);
  editor.define({ ...table, partitionOf: newBound(editor, parent, table.name, node) });
  verifyBounds(editor, table.id, (name) => `partition constraint of relation "${name}" is violated by some row`);
  const rest = partitionsOf(editor.catalog, parent).find(
    ({ id, partitionOf }) => id !== table.id && isDefault(partitionOf),
  );
  if (rest)
    verifyBounds(
      editor,
      rest.id,
      (name) => `updated partition constraint for default partition "${name}" would be violated by some row`,
    );
  for (const part of partsOf(editor, parent.id)) inherit(editor, part, table.id);
}

function requirePartitioned({ name, partitionBy }: TableDefinition): void {
  if (!partitionBy) throw new VarveError(sqlState.wrong_object_type, `"${name}" is not a partitioned table`);
}

export function attachTable(
  editor: Editor,
  parent: TableDefinition,
  name: QualifiedName,
  bound: PartitionBound | undefined,
): void {
  requirePartitioned(parent);
  if (!bound) throw new VarveError(sqlState.syntax_error, 'ATTACH PARTITION needs FOR VALUES or DEFAULT');
  const table = owned(editor, findTable(editor, name));
  if (table.partitionOf) throw new VarveError(sqlState.wrong_object_type, `"${table.name}" is already a partition`);
  if (lineOf(editor.catalog, parent).some(({ id }) => id === table.id))
    throw new VarveError(sqlState.duplicate_table, 'circular inheritance not allowed');
  requireSameColumns(editor, parent, table);
  addPartition(editor, parent, table, bound);
}

/** It keeps its indexes and constraints as its own, but not the triggers that it had from its parent. */
export function detachTable(editor: Editor, parent: TableDefinition, name: QualifiedName): void {
  requirePartitioned(parent);
  const table = findTable(editor, name);
  if (table.partitionOf?.table !== parent.id)
    throw new VarveError(
      sqlState.undefined_table,
      `relation "${table.name}" is not a partition of relation "${parent.name}"`,
    );
  refusePendingChecks(editor, parent, 'ALTER TABLE');
  for (const part of partsOf(editor, table.id)) {
    if (part.inherits && part.kind === 'trigger') dropTargets(editor, [{ object: part }], false);
    else if (part.inherits) editor.define({ ...part, inherits: undefined });
  }
  editor.define({ ...table, partitionOf: undefined });
  for (const key of keysTo(editor.catalog, parent))
    if (!key.checksOff && !key.actionsOff) verifyForeignKey(editor, key);
}

export function attachIndex(editor: Editor, parent: IndexDefinition, name: QualifiedName): void {
  const index = expectKind(owned(editor, findRelation(editor, name)), 'index');
  if (index.inherits === parent.id) return;
  const refusal = (code: string, detail: string): VarveError =>
    new VarveError(code, `cannot attach index "${index.name}" as a partition of index "${parent.name}"`, { detail });
  if (editor.table(index.table).partitionOf?.table !== parent.table)
    throw refusal(sqlState.object_not_in_prerequisite_state, 'It is not an index on a partition of that table.');
  if (index.inherits || copiesOf(editor.catalog, parent).some(({ table }) => table === index.table))
    throw refusal(sqlState.object_not_in_prerequisite_state, 'One of the two is attached to another already.');
  if (!canServeAs(editor, index, parent))
    throw refusal(sqlState.invalid_object_definition, 'The index definitions do not match.');
  editor.define({ ...index, inherits: parent.id });
}
