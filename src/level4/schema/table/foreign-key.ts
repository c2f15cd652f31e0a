import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { castsImplicitly } from '../../../common/types/casts.ts';
import { collatorOf, sameEquality } from '../../../common/types/collation.ts';
import { baseOf } from '../../../common/types/user.ts';
import {
  type Deferral,
  type ForeignKeyDefinition,
  type IndexDefinition,
  isTemporary,
  type TableDefinition,
  type TypeRef,
} from '../../../level2/definitions.ts';
import { reachesAllPartitions } from '../../../level3/partitions.ts';
import { mistake } from '../../bind/mistake.ts';
import { foreignKeyTest } from '../../run/statement.ts';
import { readWholeTable } from '../../run/whole-table.ts';
import type { Identifier } from '../../syntax/tree/name.ts';
import type { Deferral as DeferralClause, ForeignKeyConstraint } from '../../syntax/tree/table.ts';
import type { Editor } from '../editor.ts';
import { columnAt, columnNamed, findTable } from '../lookup.ts';
import { chooseConstraintName, claimConstraintName } from '../naming.ts';
import { indexesOf, primaryKeyOf } from './indexes.ts';

const actions = {
  noAction: 'no action',
  restrict: 'restrict',
  cascade: 'cascade',
  setNull: 'set null',
  setDefault: 'set default',
} as const;

/** The types that PostgreSQL compares with one another directly, whichever is the wider. */
const families = [
  ['int2', 'int4', 'int8'],
  ['float4', 'float8'],
  ['date', 'timestamp', 'timestamptz'],
];

export function deferralOf({ deferrable, initiallyDeferred }: DeferralClause): Deferral {
  if (!deferrable) return 'never';
  return initiallyDeferred ? 'deferred' : 'immediate';
}

function slotsOf(table: TableDefinition, columns: readonly Identifier[]): number[] {
  return columns.map((column) => columnNamed(table, column).slot);
}

function equateAlike({ names }: Editor, a: TypeRef, b: TypeRef): boolean {
  return sameEquality(collatorOf(names.typeOf(a)), collatorOf(names.typeOf(b)));
}

function referencedIndex(editor: Editor, target: TableDefinition, slots: readonly number[]): IndexDefinition {
  const table = `referenced table "${target.name}"`;
  if (new Set(slots).size < slots.length) {
    throw new VarveError(
      sqlState.invalid_foreign_key,
      'foreign key referenced-columns list must not contain duplicates',
    );
  }
  const fits = ({ unique, where, keys }: IndexDefinition): boolean =>
    unique &&
    !where &&
    keys.length === slots.length &&
    slots.every((slot) =>
      keys.some((key) => key.slot === slot && equateAlike(editor, key.type, columnAt(target, slot).type)),
    );
  const candidates = (
    slots.length > 0 ? indexesOf(editor, target.id).filter(fits) : [primaryKeyOf(editor, target.id) ?? []].flat()
  ).filter((each) => reachesAllPartitions(editor.catalog, each));
  const index = candidates.find(({ deferral }) => deferral === 'never');
  if (index) return index;
  if (candidates.length > 0)
    throw new VarveError(
      sqlState.object_not_in_prerequisite_state,
      `cannot use a deferrable unique constraint for ${table}`,
    );
  if (slots.length === 0) throw new VarveError(sqlState.undefined_object, `there is no primary key for ${table}`);
  throw new VarveError(sqlState.invalid_foreign_key, `there is no unique constraint matching given keys for ${table}`);
}

function checkTypes(editor: Editor, key: ForeignKeyDefinition): void {
  const [table, target] = [editor.table(key.parent), editor.table(key.target)];
  key.slots.forEach((slot, i) => {
    const columns = [columnAt(table, slot), columnAt(target, key.targetSlots[i])];
    if (!equateAlike(editor, columns[0].type, columns[1].type)) {
      throw new VarveError(sqlState.collation_mismatch, `foreign key constraint "${key.name}" cannot be implemented`, {
        detail: 'If either collation is nondeterministic, then both collations have to be the same.',
      });
    }
    const [from, to] = columns.map(({ type }) => baseOf(editor.catalog.type(type.oid)));
    if (from.element || to.element ? from.oid === to.oid : castsImplicitly(from, to)) return;
    if (families.some((family) => family.includes(from.name) && family.includes(to.name))) return;
    throw new VarveError(sqlState.datatype_mismatch, `foreign key constraint "${key.name}" cannot be implemented`, {
      detail: `Key columns "${columns[0].name}" and "${columns[1].name}" are of incompatible types: ${from.label} and ${to.label}.`,
    });
  });
}

function checkActions(table: TableDefinition, key: ForeignKeyDefinition, node: ForeignKeyConstraint): void {
  const stray = node.onDeleteColumns?.find((column) => !key.slots.includes(columnNamed(table, column).slot));
  if (stray) {
    throw mistake(
      sqlState.invalid_column_reference,
      `column "${stray.name}" referenced in ON DELETE SET action must be part of foreign key`,
      stray,
    );
  }
  const writes = key.onUpdate === 'cascade' || key.onUpdate.startsWith('set') || key.onDelete.startsWith('set');
  if (writes && key.slots.some((slot) => columnAt(table, slot).generated)) {
    throw mistake(sqlState.syntax_error, 'invalid action for foreign key constraint containing generated column', node);
  }
}

/** Defines a foreign key, new or changed, and unless it is NOT VALID tests the rows that are there. */
export function enforceForeignKey(editor: Editor, key: ForeignKeyDefinition, tests = key.validated): void {
  checkTypes(editor, key);
  editor.define(key);
  if (tests) verifyForeignKey(editor, key);
}

export function verifyForeignKey(editor: Editor, key: ForeignKeyDefinition): void {
  const test = foreignKeyTest(editor.execution, editor.newBinder(), key);
  for (const row of readWholeTable(editor.execution, key.parent, key.slots)) test(row);
}

export function addForeignKey(editor: Editor, table: TableDefinition, node: ForeignKeyConstraint): void {
  const columns = node.columns.map(({ name }) => name);
  const name = claimConstraintName(editor, table, node.name ?? chooseConstraintName(editor, table, columns, 'fkey'));
  const target = findTable(editor, node.table);
  if (isTemporary(table.id) !== isTemporary(target.id)) {
    const kind = isTemporary(table.id) ? 'temporary' : 'permanent';
    throw new VarveError(
      sqlState.invalid_table_definition,
      `constraints on ${kind} tables may reference only ${kind} tables`,
    );
  }
  const slots = slotsOf(table, node.columns);
  const named = slotsOf(target, node.referencedColumns);
  const index = referencedIndex(editor, target, named);
  const targetSlots = named.length > 0 ? named : index.keys.flatMap(({ slot }) => slot ?? []);
  for (const slot of targetSlots) editor.rights.require(target, 'references', slot);
  if (slots.length !== targetSlots.length) {
    throw mistake(
      sqlState.invalid_foreign_key,
      'number of referencing and referenced columns for foreign key disagree',
      node,
    );
  }
  const key: ForeignKeyDefinition = {
    kind: 'foreignKey',
    id: editor.newId(table.id),
    name,
    parent: table.id,
    slots,
    target: target.id,
    targetSlots,
    targetIndex: index.id,
    onUpdate: actions[node.onUpdate],
    onDelete: actions[node.onDelete],
    onDeleteSlots: node.onDeleteColumns && [...new Set(slotsOf(table, node.onDeleteColumns))],
    matchFull: node.match === 'full',
    deferral: deferralOf(node),
    validated: !node.notValid,
  };
  checkActions(table, key, node);
  enforceForeignKey(editor, key);
}
