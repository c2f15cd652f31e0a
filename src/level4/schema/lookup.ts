/** Finds the object that a statement names. With IF EXISTS, one that is missing gives a notice and `undefined`. */

import { unsupported, VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { typeByName } from '../../common/types/catalog.ts';
import type { Column, Definition, DefinitionOf, Kind, TableDefinition } from '../../level2/definitions.ts';
import { builtinCollation } from '../../level3/collations.ts';
import { mistake } from '../bind/mistake.ts';
import { isSystemName, written } from '../bind/names.ts';
import type { QualifiedName } from '../syntax/tree/name.ts';
import type { ObjectReference } from '../syntax/tree/schema.ts';
import { findPolicy } from './access/policy-lookup.ts';
import { databaseNamed } from './database.ts';
import type { Editor } from './editor.ts';
import { type ConstraintDefinition, findConstraint, noSuchSchema, systemSchemas } from './naming.ts';
import { findRoutine, findTrigger } from './routine/lookup.ts';

export type ColumnOwner = DefinitionOf<'table' | 'view' | 'composite'>;

/** An object, or one of its columns. */
export type Found =
  | { readonly object: Definition; readonly column?: undefined }
  | { readonly object: ColumnOwner; readonly column: Column };

export function wrongKind(object: Definition, expected: string): VarveError {
  return new VarveError(
    sqlState.wrong_object_type,
    `"${object.name}" is not ${expected === 'index' ? 'an' : 'a'} ${expected}`,
  );
}

export function expectKind<K extends Kind>(object: Definition, ...kinds: K[]): DefinitionOf<K> {
  if (!(kinds as Kind[]).includes(object.kind)) throw wrongKind(object, kinds[0]);
  return object as DefinitionOf<K>;
}

function missing(editor: Editor, code: string, what: string, name: QualifiedName): VarveError {
  const { schema } = name;
  if (schema !== undefined && !systemSchemas.includes(schema) && !editor.names.schema(schema)) {
    return noSuchSchema(schema, name.start);
  }
  return mistake(code, `${what} "${written(name).join('.')}" does not exist`, name);
}

/** Any relation. `what` is only for the message. */
export function findRelation(
  editor: Editor,
  name: QualifiedName,
  ifExists: boolean,
  what?: string,
): Definition | undefined;
export function findRelation(editor: Editor, name: QualifiedName): Definition;
export function findRelation(
  editor: Editor,
  name: QualifiedName,
  ifExists = false,
  what = 'relation',
): Definition | undefined {
  const { names, library } = editor.newBinder();
  const found = names.findRelation(name) ?? names.candidates('type', name).find(({ kind }) => kind === 'composite');
  if (found) return found;
  if (library.table(name))
    throw mistake(sqlState.insufficient_privilege, `permission denied: "${name.name}" is a system catalog`, name);
  return editor.excuse(
    missing(editor, what === 'index' ? sqlState.undefined_object : sqlState.undefined_table, what, name),
    ifExists,
  );
}

export function findTable(editor: Editor, name: QualifiedName): TableDefinition {
  return expectKind(findRelation(editor, name), 'table');
}

/** A type that was created, or the table or view whose rows have the type. */
export function findType(editor: Editor, name: QualifiedName, ifExists: boolean): Definition | undefined;
export function findType(editor: Editor, name: QualifiedName): Definition;
export function findType(editor: Editor, name: QualifiedName, ifExists = false): Definition | undefined {
  const { names } = editor;
  const found = names.candidates('type', name)[0] ?? names.findRelation(name);
  if (found && found.kind !== 'index' && found.kind !== 'sequence') return found;
  if (isSystemName(name) && typeByName(name.name)) {
    throw mistake(sqlState.insufficient_privilege, `permission denied: "${name.name}" is a built-in type`, name);
  }
  return editor.excuse(missing(editor, sqlState.undefined_object, 'type', name), ifExists);
}

export function noSuchColumn(owner: Definition, name: string, offset?: number): VarveError {
  return new VarveError(sqlState.undefined_column, `column "${name}" of relation "${owner.name}" does not exist`, {
    offset,
  });
}

export function columnNamed(owner: ColumnOwner, { name, start }: { name: string; start?: number }): Column {
  const column = owner.columns.find((each) => each.name === name);
  if (!column) throw noSuchColumn(owner, name, start);
  return column;
}

export function columnAt(owner: ColumnOwner, slot: number | undefined): Column {
  return owner.columns.filter((column) => column.slot === slot)[0];
}

export function constraintNamed(
  editor: Editor,
  owner: Definition,
  name: string,
  ifExists: boolean,
): ConstraintDefinition | undefined;
export function constraintNamed(editor: Editor, owner: Definition, name: string): ConstraintDefinition;
export function constraintNamed(
  editor: Editor,
  owner: Definition,
  name: string,
  ifExists = false,
): ConstraintDefinition | undefined {
  const what = owner.kind === 'domain' ? 'domain' : 'relation';
  return (
    findConstraint(editor.catalog, owner, name) ??
    editor.excuse(
      new VarveError(sqlState.undefined_object, `constraint "${name}" of ${what} "${owner.name}" does not exist`),
      ifExists,
    )
  );
}

function findWhole(editor: Editor, reference: ObjectReference, ifExists: boolean): Definition | undefined {
  switch (reference.kind) {
    case 'table':
    case 'view':
    case 'index':
    case 'sequence': {
      const relation = findRelation(editor, reference.name, ifExists, reference.kind);
      return relation && expectKind(relation, reference.kind);
    }
    case 'type':
      return findType(editor, reference.name, ifExists);
    case 'domain': {
      const type = findType(editor, reference.name, ifExists);
      return type && expectKind(type, 'domain');
    }
    case 'collation': {
      const { name } = reference;
      if (isSystemName(name) && builtinCollation(name.name))
        throw mistake(
          sqlState.insufficient_privilege,
          `permission denied: "${name.name}" is a built-in collation`,
          name,
        );
      const [found] = editor.names.candidates('collation', name);
      return found ?? editor.excuse(missing(editor, sqlState.undefined_object, 'collation', name), ifExists);
    }
    case 'schema':
      if (systemSchemas.includes(reference.name)) {
        throw mistake(
          sqlState.insufficient_privilege,
          `permission denied: "${reference.name}" is a system schema`,
          reference,
        );
      }
      // As in PostgreSQL, `pg_temp` qualifies names but is not the schema's own.
      return (
        (reference.name === 'pg_temp' ? undefined : editor.names.schema(reference.name)) ??
        editor.excuse(noSuchSchema(reference.name, reference.start), ifExists)
      );
    case 'database':
      return databaseNamed(editor, reference.name);
    case 'constraint': {
      const table = findRelation(editor, reference.parent, ifExists);
      return table && constraintNamed(editor, table, reference.name);
    }
    case 'function':
    case 'procedure':
    case 'routine':
      return findRoutine(editor, reference, ifExists);
    case 'trigger': {
      const relation = findRelation(editor, reference.parent, ifExists);
      return relation && findTrigger(editor, relation, reference.name, ifExists);
    }
    case 'policy': {
      const relation = findRelation(editor, reference.parent, ifExists);
      return relation && findPolicy(editor, relation, reference.name, ifExists);
    }
    case 'domainConstraint':
      return constraintNamed(editor, expectKind(findType(editor, reference.parent), 'domain'), reference.name);
    default:
      throw unsupported(`this statement on a ${reference.kind}`, { offset: reference.start });
  }
}

export function findObject(editor: Editor, reference: ObjectReference, ifExists: boolean): Found | undefined {
  if (reference.kind !== 'column') {
    const object = findWhole(editor, reference, ifExists);
    return object && { object };
  }
  const relation = findRelation(editor, reference.parent, ifExists);
  const object = relation && expectKind(relation, 'table', 'view', 'composite');
  return object && { object, column: columnNamed(object, reference) };
}

/** For a statement that only the object's owner may run. */
export function owned<D extends Definition>(editor: Editor, object: D): D {
  editor.rights.requireOwner(object);
  return object;
}

/** As `findObject`, for ALTER, which is for the owner. There TABLE stands for any relation, as it does in PostgreSQL. */
export function findAltered(editor: Editor, reference: ObjectReference, ifExists: boolean): Found | undefined {
  const { kind } = reference;
  if (kind !== 'table' && kind !== 'view' && kind !== 'index' && kind !== 'sequence') {
    const found = findObject(editor, reference, ifExists);
    if (kind === 'type' && (found?.object.kind === 'table' || found?.object.kind === 'view')) {
      throw mistake(sqlState.wrong_object_type, `${found.object.name} is a table's row type`, reference, {
        hint: 'Use ALTER TABLE.',
      });
    }
    if (found) owned(editor, found.object);
    return found;
  }
  const object = findRelation(editor, reference.name, ifExists);
  if (object) owned(editor, object);
  if (object?.kind === 'composite') {
    throw mistake(sqlState.wrong_object_type, `"${object.name}" is a composite type`, reference, {
      hint: 'Use ALTER TYPE.',
    });
  }
  return object && { object: kind === 'table' ? object : expectKind(object, kind) };
}
