/** The way back from an object to a name that finds it: bare where the search path allows, and qualified elsewhere. */

import { bitType } from '../../common/types/bit.ts';
import { formatType, typeByOid } from '../../common/types/catalog.ts';
import { noTypmod } from '../../common/types/sql-type.ts';
import { bpcharType } from '../../common/types/text.ts';
import {
  type Definition,
  firstUserId,
  type Id,
  type Parameter,
  type RoutineDefinition,
  type TypeRef,
  temporarySchemaId,
} from '../../level2/definitions.ts';
import { namespaces } from '../../level3/catalog.ts';
import { builtinCollation, builtinCollationAt } from '../../level3/collations.ts';
import { typeOwner } from '../../level3/dependencies.ts';
import type { Builtin } from '../functions/builtin.ts';
import { quoteIdentifier } from '../syntax/quote.ts';
import type { Binder, SystemTable } from './binder.ts';
import { isFirstBuiltin } from './first-names.ts';

/** Where names are looked up from. */
export type Viewpoint = Pick<Binder, 'names' | 'library'>;

export const systemSchemaId: Id = 11;
export const informationSchemaId: Id = 13000;

/** These have no definitions, because nothing can be created in them. */
export const systemSchemas: readonly { readonly id: Id; readonly name: string }[] = [
  { id: systemSchemaId, name: 'pg_catalog' },
  { id: informationSchemaId, name: 'information_schema' },
];

export function findSchemaId(name: string, { names }: Viewpoint): Id | undefined {
  return (systemSchemas.find((schema) => schema.name === name) ?? names.schema(name))?.id;
}

export function schemaName(id: Id, { names }: Viewpoint): string | undefined {
  const object = names.catalog.find(id);
  return object?.kind === 'schema' ? object.name : systemSchemas.find((schema) => schema.id === id)?.name;
}

export function isInput({ mode }: Parameter): boolean {
  return mode !== 'out' && mode !== 'table';
}

export function inputTypes(routine: RoutineDefinition): number[] {
  return routine.parameters.filter(isInput).map(({ type }) => type.oid);
}

/** Whether its bare name means this object. With `asType`, a table or view is taken as the type of its rows. */
export function isVisible(object: Definition, at: Viewpoint, asType = false): boolean {
  const names = at.names.another();
  const name = { name: object.name };
  if (object.kind === 'routine') {
    if (object.id < firstUserId) return object.parent === systemSchemaId;
    const hides = ({ schema, extension, params }: Builtin): boolean =>
      !schema && !extension && `${params.map(({ oid }) => oid)}` === `${inputTypes(object)}`;
    if (isFirstBuiltin('routine', object.name) && at.library.functions(object.name).some(hides)) return false;
    const rivals = names.candidates('routine', name).filter((each) => each.kind === 'routine');
    return rivals.find((each) => `${inputTypes(each)}` === `${inputTypes(object)}`)?.id === object.id;
  }
  if (object.kind === 'collation')
    return !builtinCollation(object.name) && names.candidates('collation', name)[0]?.id === object.id;
  if (asType || namespaces[object.kind] === 'type') return names.findType(name)?.oid === object.id;
  return names.findRelation(name)?.id === object.id;
}

export function isSystemTableVisible({ schema, name }: SystemTable, { names }: Viewpoint): boolean {
  return schema === 'pg_catalog' && !names.another().findRelation({ name });
}

export function systemTableName(table: SystemTable, at: Viewpoint): string {
  return isSystemTableVisible(table, at) ? table.name : `${table.schema}.${table.name}`;
}

/** The table whose row type, or the array of it, has this oid. */
export function systemTableOfType(oid: number, { library }: Viewpoint): SystemTable | undefined {
  return library.tables().find(({ typeOid }) => typeOid === oid - (oid % 2));
}

function systemRowTypeName(oid: number, at: Viewpoint): string | undefined {
  const table = systemTableOfType(oid, at);
  return table && systemTableName(table, at) + (oid === table.typeOid ? '' : '[]');
}

export function qualifiedName(object: Definition, at: Viewpoint): string {
  if (object.parent === temporarySchemaId) return `pg_temp.${quoteIdentifier(object.name)}`;
  const schema = schemaName(object.parent, at) ?? at.names.catalog.get(object.parent, 'schema').name;
  return `${quoteIdentifier(schema)}.${quoteIdentifier(object.name)}`;
}

/** Of an object that is in a schema. */
export function shortestName(object: Definition, at: Viewpoint, asType = false): string {
  return isVisible(object, at, asType) ? quoteIdentifier(object.name) : qualifiedName(object, at);
}

export function collationName(id: Id, at: Viewpoint): string | undefined {
  const builtin = builtinCollationAt(id);
  if (builtin) return quoteIdentifier(builtin.name);
  const object = at.names.catalog.find(id);
  return object?.kind === 'collation' ? shortestName(object, at) : undefined;
}

/** `COLLATE name`, if the type was declared with one. */
export function collateClause({ collation, collationId }: TypeRef, at: Viewpoint): string | undefined {
  const name = collationId ? collationName(collationId, at) : collation && quoteIdentifier(collation);
  return name && `COLLATE ${name}`;
}

/** Undefined if there is no such type. Without `typmod`, the type is meant in general and not as a column has it. */
export function findTypeName(oid: number, typmod: number | undefined, at: Viewpoint): string | undefined {
  const builtin = typeByOid(oid);
  // A bare `character` or `bit` would read back with a length of 1.
  const scalar = typmod === noTypmod ? (builtin?.element ?? builtin) : undefined;
  if (scalar === bpcharType || scalar === bitType) return quoteIdentifier(scalar.name) + (builtin?.element ? '[]' : '');
  if (builtin) {
    const [{ name, label }, shown] = [builtin.element ?? builtin, formatType(builtin, typmod)];
    return name === label && at.names.mayHideBuiltin('type', name) ? `pg_catalog.${shown}` : shown;
  }
  const id = typeOwner(oid);
  if (id === undefined) return systemRowTypeName(oid, at);
  const object = at.names.catalog.find(id);
  if (!object || !(namespaces[object.kind] === 'type' || 'columns' in object)) return undefined;
  return shortestName(object, at, true) + (oid === id ? '' : '[]');
}

export function typeName({ oid, typmod }: Pick<TypeRef, 'oid'> & Partial<TypeRef>, at: Viewpoint): string {
  return findTypeName(oid, typmod, at) ?? '???';
}
