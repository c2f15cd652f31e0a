/** RENAME and SET SCHEMA, for every kind of object. Stored SQL finds objects by id, so only columns' names need rewriting. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import {
  type Column,
  type Definition,
  type Id,
  isTemporary,
  type SequenceDefinition,
  type Source,
} from '../../level2/definitions.ts';
import { namespaces } from '../../level3/catalog.ts';
import { dependenciesOf } from '../../level3/dependencies.ts';
import { treeFrom } from '../../level3/partitions.ts';
import type { Rename, SetSchema } from '../syntax/tree/schema.ts';
import { claimPolicyName } from './access/policy-lookup.ts';
import { renameRole } from './access/role.ts';
import type { Editor } from './editor.ts';
import { type ColumnOwner, columnNamed, findAltered } from './lookup.ts';
import { checkSchemaName, claimConstraintName, claimName, requireSchemaCreator, schemaFor } from './naming.ts';
import { refuseInherited } from './partition/limits.ts';
import { claimSignature } from './routine/lookup.ts';
import { nextvalOf, nextvalText, sequencesOf } from './sequence.ts';
import { tokensOf, withColumnNames } from './source-text.ts';
import { refuseBrokenSources, rewritten } from './stored-sources.ts';
import { checkColumnName, withColumn } from './table/column.ts';
import { checksOf } from './table/constraints.ts';
import { indexesOf } from './table/indexes.ts';

/** Whether values of a relation's row type can reach stored SQL, which then names their fields. */
function servesAsType({ catalog }: Editor, { id, kind }: ColumnOwner): boolean {
  const holdsRows = (user: Definition): boolean =>
    user.kind === 'domain' ||
    user.kind === 'routine' ||
    dependenciesOf(user).some((need) => need.id === id && need.via?.part === 'type');
  return kind === 'composite' || catalog.allDependents(id).some(holdsRows);
}

function renameColumn(editor: Editor, owner: ColumnOwner, column: Column, name: string): void {
  if (owner.kind === 'table') checkColumnName(name);
  if (owner.columns.some((each) => each.name === name)) {
    throw new VarveError(sqlState.duplicate_column, `column "${name}" of relation "${owner.name}" already exists`);
  }
  const triggers = editor.catalog.dependents(owner.id, 'trigger').filter(({ parent }) => parent === owner.id);
  const renamed = withColumn(owner, { ...column, name });
  const respell = (source: Source): Source =>
    source.slots.includes(column.slot)
      ? withColumnNames(source, (each) => (each.name === column.name ? [...each.qualifiers, name] : undefined))
      : source;
  editor.define(rewritten(editor, [renamed], respell)[0] ?? renamed);
  for (const part of rewritten(
    editor,
    [...checksOf(editor, owner.id), ...indexesOf(editor, owner.id), ...triggers],
    respell,
  ))
    editor.define(part);
  if (servesAsType(editor, owner)) {
    refuseBrokenSources(editor, column.name, (source) => tokensOf(source).some(({ value }) => value === column.name));
  }
}

/** The defaults would work as they are, but would show the old name. */
function respellDefaults(editor: Editor, sequence: SequenceDefinition): void {
  const respell = (source: Source): Source =>
    source.uses.some(({ id, written }) => id === sequence.id && source.text === nextvalText(written))
      ? nextvalOf(editor, sequence)
      : source;
  for (const table of rewritten(editor, editor.catalog.dependents(sequence.id, 'table'), respell)) editor.define(table);
}

function place(editor: Editor, object: Definition, parent: Id, name: string): void {
  if (object.kind === 'routine') claimSignature(editor, object, parent, name);
  else if (object.kind === 'policy') claimPolicyName(editor, editor.table(parent), name);
  else if (namespaces[object.kind] !== 'constraint') claimName(editor, object.kind, parent, name);
  const placed = editor.define({ ...object, parent, name });
  if (placed.kind === 'sequence') respellDefaults(editor, placed);
}

export function rename(editor: Editor, { object: reference, ifExists, newName }: Rename): void {
  if (reference.kind === 'role') {
    renameRole(editor, reference.name, newName);
    return;
  }
  const found = findAltered(editor, reference, ifExists);
  if (!found) return;
  if (found.column) {
    const { object: owner, column } = found;
    if (owner.kind === 'table' && owner.partitionOf)
      throw new VarveError(sqlState.invalid_table_definition, `cannot rename inherited column "${column.name}"`);
    for (const each of owner.kind === 'table' ? treeFrom(editor.catalog, owner) : [owner])
      renameColumn(editor, each, columnNamed(each, column), newName);
    return;
  }
  const { object } = found;
  if (object.kind === 'check' || object.kind === 'trigger') refuseInherited(object, 'rename');
  const schema = editor.catalog.find(object.parent);
  if (schema?.kind === 'schema' && reference.kind !== 'constraint') editor.rights.require(schema, 'create');
  if (object.kind === 'schema') {
    requireSchemaCreator(editor);
    checkSchemaName(newName);
  }
  if (namespaces[object.kind] === 'constraint') {
    claimConstraintName(editor, editor.catalog.get(object.parent, 'table', 'domain'), newName);
  }
  if (object.kind === 'index' && object.constraint) {
    claimName(editor, 'index', object.parent, newName);
    claimConstraintName(editor, editor.table(object.table), newName);
  }
  place(editor, object, object.parent, newName);
}

export function setSchema(editor: Editor, { object: reference, ifExists, schema }: SetSchema): void {
  const object = findAltered(editor, reference, ifExists)?.object;
  if (!object) return;
  if (object.kind === 'index' || editor.catalog.find(object.parent)?.kind !== 'schema') {
    throw new VarveError(sqlState.wrong_object_type, `cannot change schema of ${object.kind} "${object.name}"`);
  }
  if (object.kind === 'sequence' && object.ownedBy) {
    throw new VarveError(sqlState.feature_not_supported, 'cannot move an owned sequence into another schema');
  }
  const parent = schemaFor(editor, { schema, name: object.name }).id;
  if (isTemporary(parent) || isTemporary(object.id)) {
    throw new VarveError(sqlState.feature_not_supported, 'cannot move objects into or out of temporary schemas');
  }
  if (parent === object.parent) return;
  for (const each of [object, ...indexesOf(editor, object.id), ...sequencesOf(editor, object.id)]) {
    place(editor, each, parent, each.name);
  }
}
