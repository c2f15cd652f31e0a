/** Relations and their columns, each seen as one kind of thing, as the system tables list them. */

import { boolType } from '../../common/types/boolean.ts';
import { int4Type, int8Type } from '../../common/types/integer.ts';
import { noTypmod } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import {
  type Column,
  type DefinitionOf,
  type Id,
  type IndexDefinition,
  isTemporary,
  noId,
  ownerRoleId,
  type TypeRef,
  temporarySchemaId,
} from '../../level2/definitions.ts';
import type { SystemTable } from '../bind/binder.ts';
import { columnName } from '../bind/column-name.ts';
import { findSchemaId, systemSchemas } from '../bind/object-names.ts';
import { parseExpression } from '../syntax/parse.ts';
import { listOf, partsOf, type Source } from './define-table.ts';
import type { Inspection } from './inspection.ts';
import { firstSystemViewId } from './oids.ts';

const relationKinds = { table: 'r', view: 'v', index: 'i', sequence: 'S', composite: 'c' } as const;

type RelationDefinition = DefinitionOf<keyof typeof relationKinds>;

export interface Relation {
  readonly id: Id;
  readonly name: string;
  readonly schema: Id;
  readonly owner: Id;
  /** As `relkind`. */
  readonly kind: (typeof relationKinds)[keyof typeof relationKinds];
  /** `noId` for an index or a sequence. */
  readonly rowType: Id;
  /** Absent for a system table. */
  readonly definition?: RelationDefinition;
}

function plainColumn(name: string, type: TypeRef, slot: number): Column {
  return { slot, name, type, notNull: false };
}

/** Names that would repeat get numbers: `lower`, `lower1`. */
function indexColumns(index: IndexDefinition, at: Inspection): Column[] {
  const { columns } = at.catalog.get(index.table, 'table');
  const inTable = (slot: number | undefined): Column[] => columns.filter((column) => column.slot === slot);
  const keys = index.keys.flatMap(({ slot, expression, type }) => {
    const name = expression && columnName(parseExpression(expression.text)).replace('?column?', 'expr');
    return name
      ? [plainColumn(name, { ...type, typmod: noTypmod }, 0)]
      : inTable(slot).map((column) => ({ ...column, type }));
  });
  // A GIN index holds the parts of a value.
  const held = keys.map((column, i): Column => {
    if (index.method !== 'gin') return column;
    const { oid } = at.catalog.type(column.type.oid).element ?? (index.keys[i].operatorClass ? int4Type : textType);
    return { ...column, type: { oid, typmod: noTypmod } };
  });
  const taken = new Set<string>();
  return [...held, ...index.include.flatMap(inTable)].map(({ name, type }, i) => {
    let unique = name;
    for (let n = 1; taken.has(unique); n++) unique = name + n;
    taken.add(unique);
    return plainColumn(unique, type, i);
  });
}

const sequenceColumns = Object.entries({ last_value: int8Type, log_cnt: int8Type, is_called: boolType }).map(
  ([name, { oid }], i) => ({ ...plainColumn(name, { oid, typmod: noTypmod }, -1 - i), notNull: true }),
);

export function relationOf(definition: RelationDefinition, at: Inspection): Relation {
  const { id, name, parent: schema } = definition;
  const { owner } = definition.kind === 'index' ? at.catalog.get(definition.table, 'table') : definition;
  const rowType = 'columns' in definition ? id : noId;
  return { id, name, schema, owner, kind: relationKinds[definition.kind], rowType, definition };
}

export function columnsOfRelation({ id, definition }: Relation, at: Inspection): readonly Column[] {
  if (definition?.kind === 'index') return indexColumns(definition, at);
  if (definition) return definition.kind === 'sequence' ? sequenceColumns : definition.columns;
  const columns = at.library.findTable(id)?.columns ?? [];
  return columns.map(({ name, type, typmod }, i) => plainColumn(name, { oid: type.oid, typmod }, i));
}

function systemRelation(table: SystemTable, at: Inspection): Relation {
  return {
    id: table.oid,
    name: table.name,
    schema: findSchemaId(table.schema, at) ?? noId,
    owner: ownerRoleId,
    kind: table.oid < firstSystemViewId ? 'r' : 'v',
    rowType: table.typeOid ?? noId,
  };
}

export function systemRelations(at: Inspection): Relation[] {
  return at.library.tables().map((table) => systemRelation(table, at));
}

const definitionKinds = ['table', 'view', 'index', 'sequence', 'composite'] as const;

export function findRelation(id: Id, at: Inspection): Relation | undefined {
  const system = at.library.findTable(id);
  const definition = system ? undefined : at.find(id, ...definitionKinds);
  return system ? systemRelation(system, at) : definition && relationOf(definition, at);
}

/** In any schema. */
function relationsNamed(name: string, at: Inspection): Relation[] {
  const created = [...at.everyNamed('relation', name), ...at.everyNamed('type', name)];
  const system = systemSchemas.flatMap((schema) => at.library.table({ schema: schema.name, name })?.oid ?? []);
  return [...created.map(({ id }) => id), ...system].flatMap((id) => findRelation(id, at) ?? []);
}

/** What each relation holds. `keys` are the columns that have its oid and its name. */
export function partsOfRelations<P>(
  keys: { readonly id?: string; readonly name?: string },
  parts: (relation: Relation, at: Inspection) => readonly P[],
): Source<P> {
  const all = (at: Inspection): Relation[] => [
    ...at.every(...definitionKinds).map((each) => relationOf(each, at)),
    ...systemRelations(at),
  ];
  const byId = (id: Id, at: Inspection): Relation[] => listOf(findRelation(id, at));
  return partsOf(
    { all, by: { ...(keys.id && { [keys.id]: byId }), ...(keys.name && { [keys.name]: relationsNamed }) } },
    parts,
  );
}

export function isTableOrView({ kind }: Relation): boolean {
  return kind === 'r' || kind === 'v';
}

export function userTablesAndViews(at: Inspection): Relation[] {
  return at.every('table', 'view').map((each) => relationOf(each, at));
}

export interface Attribute extends Column {
  readonly relation: Relation;
  /** Its place among the live columns, from 1: a dropped column leaves no gap. */
  readonly number: number;
}

export function attributesOf(relation: Relation, at: Inspection): Attribute[] {
  return columnsOfRelation(relation, at).map((column, i) => ({ relation, number: i + 1, ...column }));
}

export function columnNumbers(relation: Id, slots: readonly number[], at: Inspection): number[] {
  const columns = at.find(relation, 'table', 'view', 'composite')?.columns ?? [];
  return slots.map((slot) => columns.findIndex((column) => column.slot === slot) + 1);
}

/** An oid for the nth part of an object, such as a default or a label. All ids lie below these. */
export function partId(object: Id, n: number): number {
  if (isTemporary(object)) return 2 ** 30 + (((object - temporarySchemaId) * 1024 + n) % 2 ** 30);
  return 2 ** 31 + ((object * 1024 + n) % 2 ** 31);
}

/** The id of the object that `partId` was given, or `noId`. */
export function wholeOfPart(part: number): Id {
  if (part < 2 ** 30) return noId;
  return part < 2 ** 31
    ? temporarySchemaId + 2 * Math.floor((part - 2 ** 30) / 2048)
    : 2 * Math.floor((part - 2 ** 31) / 2048);
}

export function columnNames(relation: Id, slots: readonly number[], at: Inspection): string[] {
  const columns = at.find(relation, 'table', 'view')?.columns ?? [];
  return slots.flatMap((slot) => columns.find((column) => column.slot === slot)?.name ?? []);
}
