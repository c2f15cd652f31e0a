/** Adds checks, keys and foreign keys to a table, which may hold rows. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { collatorOf } from '../../../common/types/collation.ts';
import type { CheckDefinition, DomainDefinition, Id, TableDefinition } from '../../../level2/definitions.ts';
import { mistake } from '../../bind/mistake.ts';
import type { CheckConstraint, KeyConstraint, TableConstraint } from '../../syntax/tree/table.ts';
import { btree } from '../../system/index-methods.ts';
import type { Editor } from '../editor.ts';
import { asPredicate, rowScope, store } from '../expressions.ts';
import { columnAt, columnNamed, expectKind } from '../lookup.ts';
import { chooseConstraintName, claimConstraintName, claimName } from '../naming.ts';
import { indexOptions } from '../storage-options.ts';
import { verifyCheck } from './existing-rows.ts';
import { addForeignKey, deferralOf } from './foreign-key.ts';
import { addIndex, buildIndex, refuseSecondPrimaryKey } from './indexes.ts';

export function checksOf({ catalog }: Editor, owner: Id): CheckDefinition[] {
  return catalog.dependents(owner, 'check').filter(({ parent }) => parent === owner);
}

/** A check for a table or a domain, which the caller verifies and defines. */
export function newCheck(
  editor: Editor,
  owner: TableDefinition | DomainDefinition,
  node: CheckConstraint,
): CheckDefinition {
  const { source } = store(editor, node.expression, 'check constraints', asPredicate('CHECK'), rowScope(editor, owner));
  const columns = owner.kind === 'table' && source.slots.length === 1 ? [columnAt(owner, source.slots[0]).name] : [];
  const name = claimConstraintName(editor, owner, node.name ?? chooseConstraintName(editor, owner, columns, 'check'));
  const condition = owner.kind === 'table' ? source : { ...source, slots: [] };
  return { kind: 'check', id: editor.newId(owner.id), name, parent: owner.id, condition, validated: !node.notValid };
}

/** Defines a table's check, new or changed, and unless it is NOT VALID tests the rows that are there. */
export function enforceCheck(editor: Editor, check: CheckDefinition): void {
  if (check.validated) verifyCheck(editor, check);
  editor.define(check);
}

function constraintOf(node: KeyConstraint): 'primary' | 'unique' {
  return node.kind === 'primaryKey' ? 'primary' : 'unique';
}

/** `USING INDEX`: the index becomes the constraint, and takes its name. */
function adoptIndex(editor: Editor, table: TableDefinition, node: KeyConstraint, indexName: string): void {
  if (table.partitionBy)
    throw mistake(sqlState.feature_not_supported, 'USING INDEX is not supported on partitioned tables', node);
  const [found] = editor.catalog.named('relation', table.parent, indexName);
  if (!found) throw mistake(sqlState.undefined_object, `index "${indexName}" does not exist`, node);
  const index = expectKind(found, 'index');
  if (index.constraint)
    throw mistake(
      sqlState.object_not_in_prerequisite_state,
      `index "${indexName}" is already associated with a constraint`,
      node,
    );
  if (index.table !== table.id)
    throw mistake(
      sqlState.object_not_in_prerequisite_state,
      `index "${indexName}" does not belong to table "${table.name}"`,
      node,
    );
  // The names for the order of code points are one collation.
  const keys = index.keys.map((key) => {
    const type = key.collated && !key.expression && columnAt(table, key.slot).type;
    const isPlain = type && ![type, key.type].some((each) => collatorOf(editor.names.typeOf(each)));
    return isPlain ? { ...key, type, collated: undefined } : key;
  });
  if (
    !index.unique ||
    index.where ||
    keys.some((key) => key.expression || key.descending || key.nullsFirst || key.operatorClass || key.collated)
  ) {
    throw mistake(sqlState.wrong_object_type, `index "${indexName}" cannot be made a constraint`, node, {
      detail:
        'It must be unique, on plain columns in ascending order with their default operator classes and collations, and not partial.',
    });
  }
  if (node.kind === 'primaryKey') {
    refuseSecondPrimaryKey(editor, table);
    if (!index.nullsDistinct)
      throw new VarveError(sqlState.invalid_table_definition, 'primary keys cannot use NULLS NOT DISTINCT indexes');
  }
  const name = node.name ?? indexName;
  if (name !== indexName) claimName(editor, 'index', table.parent, name);
  claimConstraintName(editor, table, name);
  buildIndex(editor, { ...index, keys, name, constraint: constraintOf(node), deferral: deferralOf(node) });
}

function addKey(editor: Editor, table: TableDefinition, node: KeyConstraint): void {
  const options = indexOptions(btree, node.options);
  const keys = node.columns.map((written, i) => {
    const { slot, type } = columnNamed(table, written);
    if (node.columns.findIndex(({ name }) => name === written.name) < i) {
      throw mistake(
        sqlState.duplicate_column,
        `column "${written.name}" appears twice in ${constraintOf(node)} key constraint`,
        written,
      );
    }
    return { slot, type, descending: false, nullsFirst: false };
  });
  addIndex(editor, {
    name: node.name,
    table: table.id,
    keys,
    include: node.include.map((column) => columnNamed(table, column).slot),
    unique: true,
    nullsDistinct: !node.nullsNotDistinct,
    constraint: constraintOf(node),
    deferral: deferralOf(node),
    options,
  });
}

export function addConstraint(editor: Editor, id: Id, node: TableConstraint): void {
  const table = editor.table(id);
  if (node.kind === 'check') enforceCheck(editor, newCheck(editor, table, node));
  else if (node.kind === 'foreignKey') addForeignKey(editor, table, node);
  else if (node.index === undefined) addKey(editor, table, node);
  else adoptIndex(editor, table, node, node.index);
}

/** The keys among some constraints, the primary one first. Keys that say the same are one, as in PostgreSQL. */
export function distinctKeys(constraints: readonly TableConstraint[]): KeyConstraint[] {
  const primary = constraints.flatMap((each) => (each.kind === 'primaryKey' ? each : []));
  if (primary.length > 1)
    throw mistake(sqlState.invalid_table_definition, 'multiple primary keys for a table are not allowed', primary[1]);
  const keys = new Map<string, KeyConstraint>();
  for (const key of [...primary, ...constraints.flatMap((each) => (each.kind === 'unique' ? each : []))]) {
    const names = [key.columns, key.include].map((columns) => columns.map(({ name }) => name));
    const meaning = JSON.stringify([names, key.nullsNotDistinct, deferralOf(key), key.index]);
    const earlier = keys.get(meaning) ?? key;
    keys.set(meaning, { ...earlier, name: earlier.name ?? key.name });
  }
  return [...keys.values()];
}
