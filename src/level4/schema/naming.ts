/** Names for new objects: where they go, whether they are free, and those that PostgreSQL would make up. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { countBytes } from '../../common/values/code-points.ts';
import type { Definition, DefinitionOf, Id, Kind, SchemaDefinition } from '../../level2/definitions.ts';
import { databaseId, isTemporary } from '../../level2/definitions.ts';
import { type Namespace, namespaces, topics } from '../../level3/catalog.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import type { Name } from '../bind/names.ts';
import type { Editor } from './editor.ts';
import { temporarySchema } from './temporary.ts';

export type ConstraintDefinition = DefinitionOf<'check' | 'foreignKey' | 'index'>;

export const systemSchemas: readonly string[] = ['pg_catalog', 'information_schema'];
export const nameBytes = 63;

export function noSuchSchema(name: string, offset?: number): VarveError {
  return new VarveError(sqlState.invalid_schema_name, `schema "${name}" does not exist`, { offset });
}

/** The schema that a new object of this name goes into. */
export function schemaFor(editor: Editor, { schema, name, start: offset }: Name, temporary = false): SchemaDefinition {
  const { names, rights } = editor;
  const path = names.path();
  const first = names.searchPath.find((each) => each === 'pg_temp' || each === path[0]?.name);
  if ((schema ?? (temporary ? 'pg_temp' : first)) === 'pg_temp') return temporarySchema(editor);
  const found = schema === undefined ? path[0] : names.schema(schema);
  if (found) {
    if (temporary && !isTemporary(found.id)) {
      const message = 'cannot create temporary relation in non-temporary schema';
      throw new VarveError(sqlState.invalid_table_definition, message, { offset });
    }
    editor.requireWritable(found.id);
    rights.require(found, 'create');
    return found;
  }
  if (schema === undefined)
    throw new VarveError(sqlState.invalid_schema_name, 'no schema has been selected to create in', { offset });
  if (!systemSchemas.includes(schema)) throw noSuchSchema(schema, offset);
  throw new VarveError(sqlState.insufficient_privilege, `permission denied to create "${schema}.${name}"`, { offset });
}

/** The error for giving an object a name that is taken. A table or view is also a type, and a composite type a relation. */
export function nameClash(catalog: CatalogReader, kind: Kind, parent: Id, name: string): VarveError | undefined {
  const holder = (space: Namespace): Definition | undefined => catalog.named(space, parent, name)[0];
  const taken = (code: string, what: string): VarveError => new VarveError(code, `${what} "${name}" already exists`);
  const space = namespaces[kind];
  if (space !== 'relation' && space !== 'type') {
    return holder(space) && taken(kind === 'schema' ? sqlState.duplicate_schema : sqlState.duplicate_object, space);
  }
  const [relation, type] = [holder('relation'), holder('type')];
  if (space === 'type' && (type || (relation && 'columns' in relation)))
    return taken(sqlState.duplicate_object, 'type');
  if (space === 'type')
    return kind === 'composite' && relation ? taken(sqlState.duplicate_table, 'relation') : undefined;
  if (relation || type?.kind === 'composite') return taken(sqlState.duplicate_table, 'relation');
  return type && kind !== 'index' ? taken(sqlState.duplicate_object, 'type') : undefined;
}

/** Whether the name is free. One that is taken is an error, or with IF NOT EXISTS a notice. */
export function claimName(editor: Editor, kind: Kind, parent: Id, name: string, ifNotExists = false): boolean {
  const clash = nameClash(editor.catalog, kind, parent, name);
  if (clash) editor.excuse(clash, ifNotExists && clash.code !== sqlState.duplicate_object);
  return !clash;
}

/** A constraint of a table or a domain. A key is an index, and so is filed under the schema. */
export function findConstraint(
  catalog: CatalogReader,
  owner: Definition,
  name: string,
): ConstraintDefinition | undefined {
  const candidates = [...catalog.named('constraint', owner.id, name), ...catalog.named('relation', owner.parent, name)];
  return candidates.find(
    (each): each is ConstraintDefinition =>
      namespaces[each.kind] === 'constraint' || (each.kind === 'index' && each.table === owner.id && !!each.constraint),
  );
}

export function claimConstraintName({ catalog }: Editor, owner: Definition, name: string): string {
  if (!findConstraint(catalog, owner, name)) return name;
  const what = owner.kind === 'domain' ? 'domain' : 'relation';
  throw new VarveError(sqlState.duplicate_object, `constraint "${name}" for ${what} "${owner.name}" already exists`);
}

function clip(name: string, bytes: number): string {
  const characters = [...name.slice(0, bytes + 1)];
  while (countBytes(characters.join('')) > bytes) characters.pop();
  return characters.join('');
}

/** `owner_columns_label`, with the longer of the first two parts cut until it fits. */
function joinName(owner: string, columns: string, label: string): string {
  const room = nameBytes - label.length - (columns ? 2 : 1);
  let [first, second] = [countBytes(owner), countBytes(columns)];
  while (first + second > room) {
    if (first > second) first--;
    else second--;
  }
  return [clip(owner, first), ...(columns ? [clip(columns, second)] : []), label].join('_');
}

function firstFree(owner: string, columns: readonly string[], label: string, taken: (name: string) => boolean): string {
  for (let n = 0; ; n++) {
    const name = joinName(owner, columns.join('_'), `${label}${n || ''}`);
    if (!taken(name)) return name;
  }
}

/** A NOT NULL has no name of its own. This is what the catalog calls that of a column, or that of a domain. */
export function notNullName(owner: Definition, column?: { readonly name: string }): string {
  return joinName(owner.name, column?.name ?? '', 'not_null');
}

/** For an index or a sequence of a table. */
export function chooseRelationName(
  { catalog }: Editor,
  table: Pick<Definition, 'id' | 'name' | 'parent'>,
  columns: readonly string[],
  label: 'idx' | 'key' | 'pkey' | 'seq',
): string {
  const isKey = label === 'key' || label === 'pkey';
  return firstFree(
    table.name,
    columns,
    label,
    (name) =>
      nameClash(catalog, 'index', table.parent, name) !== undefined ||
      (isKey && catalog.named('constraint', table.id, name).length > 0),
  );
}

/** Like PostgreSQL, it avoids the names of the other constraints in the schema, though it would be free to take them. */
export function chooseConstraintName(
  { catalog }: Editor,
  owner: Definition,
  columns: readonly string[],
  label: 'check' | 'fkey',
): string {
  // This is not recorded as a read, or any two transactions that add constraints would conflict.
  const unrecorded = catalog.catalog;
  const kind = label === 'check' ? 'check' : 'foreignKey';
  return firstFree(
    owner.name,
    columns,
    label,
    (name) =>
      findConstraint(catalog, owner, name) !== undefined ||
      unrecorded
        .about(topics.constraintName(name))
        .some((other) => other.kind === kind && unrecorded.get(other.parent)?.parent === owner.parent),
  );
}

export function requireSchemaCreator({ rights, catalog, execution }: Editor): void {
  if (rights.superuser || rights.has(catalog.get(databaseId, 'database'), 'create')) return;
  throw new VarveError(
    sqlState.insufficient_privilege,
    `permission denied for database ${execution.txn.session.database}`,
  );
}

export function checkSchemaName(name: string): void {
  if (name.startsWith('pg_')) {
    throw new VarveError(sqlState.reserved_name, `unacceptable schema name "${name}"`, {
      detail: 'The prefix "pg_" is reserved for system schemas.',
    });
  }
  if (systemSchemas.includes(name)) throw new VarveError(sqlState.duplicate_schema, `schema "${name}" already exists`);
}
