/** Relations, their columns and their constraints, each seen as one kind of thing, as the system tables list them. */
import { noTypmod } from '../../common/types/sql-type.ts';
import type { Column, DefinitionOf, Id, IndexDefinition, TypeRef } from '../../level2/definitions.ts';
import { noId, ownerRoleId } from '../../level2/definitions.ts';
import type { SystemTable } from '../bind/binder.ts';
import { columnName } from '../bind/column-name.ts';
import { findSchemaId } from '../bind/object-names.ts';
import { parseExpression } from '../syntax/parse.ts';
import type { Inspection } from './inspection.ts';
import type { ConstraintDefinition } from './print/constraint.ts';

const relationKinds = { table: 'r', view: 'v', index: 'i', sequence: 'S', composite: 'c' } as const;

type RelationDefinition = DefinitionOf<keyof typeof relationKinds>;

/** System tables below this have PostgreSQL's oids. The others are views there. */
export const firstSystemViewId = 12000;

export interface Relation {
  readonly id: Id;
  readonly name: string;
  readonly schema: Id;
  readonly owner: Id;
  /** As `relkind`. */
  readonly kind: (typeof relationKinds)[keyof typeof relationKinds];
  readonly columns: readonly Column[];
  /** Absent for a system table. */
  readonly definition?: RelationDefinition;
}

function plainColumn(name: string, type: TypeRef, slot: number): Column {
  return { slot, name, type, notNull: false };
}

function indexColumns(index: IndexDefinition, at: Inspection): Column[] {
  const { columns } = at.catalog.get(index.table, 'table');
  const inTable = (slot: number | undefined): Column[] => columns.filter((column) => column.slot === slot);
  const keys = index.keys.flatMap(({ slot, expression, type }) => {
    const name = expression && columnName(parseExpression(expression.text)).replace('?column?', 'expr');
    return name ? [plainColumn(name, { oid: type.oid, typmod: noTypmod }, 0)] : inTable(slot);
  });
  return [...keys, ...index.include.flatMap(inTable)].map(({ name, type }, i) => plainColumn(name, type, i));
}

export function relationOf(definition: RelationDefinition, at: Inspection): Relation {
  const { id, name, parent: schema } = definition;
  const common = { id, name, schema, kind: relationKinds[definition.kind], definition };
  if (definition.kind !== 'index') {
    return { ...common, owner: definition.owner, columns: 'columns' in definition ? definition.columns : [] };
  }
  return { ...common, owner: at.catalog.get(definition.table, 'table').owner, columns: indexColumns(definition, at) };
}

function systemRelation(table: SystemTable, at: Inspection): Relation {
  return {
    id: table.oid,
    name: table.name,
    schema: findSchemaId(table.schema, at) ?? noId,
    owner: ownerRoleId,
    kind: table.oid < firstSystemViewId ? 'r' : 'v',
    columns: table.columns.map(({ name, type, typmod }, i) => plainColumn(name, { oid: type.oid, typmod }, i)),
  };
}

export function relations(at: Inspection): Relation[] {
  return [
    ...at.every('table', 'view', 'index', 'sequence', 'composite').map((each) => relationOf(each, at)),
    ...at.library.tables().map((table) => systemRelation(table, at)),
  ];
}

export function userTablesAndViews(at: Inspection): Relation[] {
  return at.every('table', 'view').map((each) => relationOf(each, at));
}

export function tablesAndViews(at: Inspection): Relation[] {
  return [...userTablesAndViews(at), ...at.library.tables().map((table) => systemRelation(table, at))];
}

export interface Attribute extends Column {
  readonly relation: Relation;
  /** Its place among the live columns, from 1: a dropped column leaves no gap. */
  readonly number: number;
}

export function attributesOf(relation: Relation): Attribute[] {
  return relation.columns.map((column, i) => ({ ...column, relation, number: i + 1 }));
}

export function columnNumbers(relation: Id, slots: readonly number[], at: Inspection): number[] {
  const columns = at.find(relation, 'table', 'view', 'composite')?.columns ?? [];
  return slots.map((slot) => columns.findIndex((column) => column.slot === slot) + 1);
}

/** An oid for the nth part of an object, such as a default or a label. Ids lie far below these. */
export function partId(object: Id, n: number): number {
  return 2 ** 31 + ((object * 1024 + n) % 2 ** 31);
}

export interface Constraint {
  /** A key shares its definition with its index, and takes the odd number after the index's id. */
  readonly id: Id;
  readonly name: string;
  readonly kind: 'PRIMARY KEY' | 'UNIQUE' | 'FOREIGN KEY' | 'CHECK';
  readonly holder: DefinitionOf<'table' | 'domain'>;
  readonly slots: readonly number[];
  readonly deferrable: boolean;
  readonly deferred: boolean;
  readonly definition: ConstraintDefinition;
}

function particulars(definition: ConstraintDefinition): Pick<Constraint, 'id' | 'kind' | 'slots'> {
  const { id } = definition;
  if (definition.kind === 'check') return { id, kind: 'CHECK', slots: definition.condition.slots };
  if (definition.kind === 'foreignKey') return { id, kind: 'FOREIGN KEY', slots: definition.slots };
  const kind = definition.constraint === 'primary' ? 'PRIMARY KEY' : 'UNIQUE';
  return { id: id + 1, kind, slots: definition.keys.flatMap(({ slot }) => slot ?? []) };
}

export function constraints(at: Inspection): Constraint[] {
  const definitions = at
    .every('index', 'check', 'foreignKey')
    .filter((each) => each.kind !== 'index' || each.constraint);
  return definitions.map((definition) => {
    const deferral = definition.kind === 'check' ? 'never' : definition.deferral;
    return {
      ...particulars(definition),
      name: definition.name,
      holder: at.catalog.get(definition.kind === 'index' ? definition.table : definition.parent, 'table', 'domain'),
      deferrable: deferral !== 'never',
      deferred: deferral === 'deferred',
      definition,
    };
  });
}

export function findConstraint(id: Id, at: Inspection): ConstraintDefinition | undefined {
  if (id % 2 === 0) return at.find(id, 'check', 'foreignKey');
  const index = at.find(id - 1, 'index');
  return index?.constraint && index;
}

export function foreignKeyOf({ definition }: Constraint): DefinitionOf<'foreignKey'> | undefined {
  return definition.kind === 'foreignKey' ? definition : undefined;
}

export function columnNames(relation: Id, slots: readonly number[], at: Inspection): string[] {
  const columns = at.find(relation, 'table', 'view')?.columns ?? [];
  return slots.flatMap((slot) => columns.find((column) => column.slot === slot)?.name ?? []);
}
