/** What each definition needs in order to exist. All of it follows from the definition, so none of it is stored. */
import type { Column, Definition, Id, Source, TypeRef } from '../level2/definitions.ts';
import { firstUserId, noId } from '../level2/definitions.ts';

export interface Dependency {
  readonly id: Id;
  /** The columns of that object that are needed. */
  readonly slots: readonly number[];
  /** Set if only this column of the dependent has the need, through its type, default or generation. */
  readonly via?: { readonly slot: number; readonly part: 'type' | 'default' | 'generated' };
  /** The dependent is a part of that object, and goes with it even without CASCADE. */
  readonly owning?: boolean;
}

/** The object that defines a type, or that of an array's elements. Built-in types have none. */
export function typeOwner(oid: number): Id | undefined {
  return oid >= firstUserId ? oid - (oid % 2) : undefined;
}

function on(id: Id, slots: readonly number[] = []): Dependency {
  return { id, slots };
}

function partOf(id: Id, slots: readonly number[] = []): Dependency {
  return { id, slots, owning: true };
}

function ofCollation({ collationId }: TypeRef): Dependency[] {
  return collationId === undefined ? [] : [on(collationId)];
}

function ofType(type: TypeRef): Dependency[] {
  const id = typeOwner(type.oid);
  return [...(id === undefined ? [] : [on(id)]), ...ofCollation(type)];
}

function ofSource(source: Source | undefined): Dependency[] {
  return source?.uses.map((use) => on(use.id, use.slots)) ?? [];
}

function ofColumn({ slot, ...column }: Column): Dependency[] {
  const needs = { type: ofType(column.type), default: ofSource(column.default), generated: ofSource(column.generated) };
  const parts = ['type', 'default', 'generated'] as const;
  return parts.flatMap((part) => needs[part].map((need) => ({ ...need, via: { slot, part } })));
}

function ofContents(object: Definition): Dependency[] {
  switch (object.kind) {
    case 'schema':
    case 'enum':
    case 'collation':
    case 'role':
    case 'database':
      return [];
    case 'settings':
    case 'defaultGrants':
      return [partOf(object.parent)];
    case 'table':
      return [
        ...object.columns.flatMap(ofColumn),
        ...(object.partitionBy?.keys ?? []).flatMap((key) => ofCollation(key.type)),
        ...(object.partitionOf ? [partOf(object.partitionOf.table)] : []),
      ];
    case 'composite':
      return object.columns.flatMap(ofColumn);
    case 'view':
      // A view cannot lose one column, as a table can: it needs their types as a whole.
      return [
        ...object.columns.flatMap(ofColumn).map((need) => (need.via?.part === 'type' ? on(need.id) : need)),
        ...ofSource(object.query),
      ];
    case 'index': {
      const sources = [object.where, ...object.keys.map((key) => key.expression)];
      const slots = [...object.keys.flatMap((key) => key.slot ?? []), ...sources.flatMap((each) => each?.slots ?? [])];
      return [
        partOf(object.table, [...slots, ...object.include]),
        ...sources.flatMap(ofSource),
        ...object.keys.flatMap((key) => ofCollation(key.type)),
      ];
    }
    case 'check':
      return [partOf(object.parent, object.condition.slots), ...ofSource(object.condition)];
    case 'foreignKey':
      return [partOf(object.parent, object.slots), on(object.target, object.targetSlots), on(object.targetIndex)];
    case 'sequence':
      return object.ownedBy ? [partOf(object.ownedBy.table, [object.ownedBy.slot])] : [];
    case 'domain':
      return [...ofType(object.base), ...ofSource(object.default)];
    case 'routine':
      return [
        ...object.parameters.flatMap((each) => [...ofType(each.type), ...ofSource(each.default)]),
        ...ofType(object.returns),
      ];
    case 'policy':
      return [partOf(object.parent), ...ofSource(object.using), ...ofSource(object.check)];
    case 'trigger':
      return [
        partOf(object.parent),
        on(object.parent, [...object.updateOf, ...(object.when?.slots ?? [])]),
        on(object.routine),
        ...ofSource(object.when),
      ];
  }
}

function ofRoles(object: Definition): Dependency[] {
  if (object.kind === 'role') return object.memberOf.map(({ role }) => on(role));
  if (object.kind === 'policy') return object.roles.map((id) => on(id));
  if (!('owner' in object) && object.kind !== 'defaultGrants') return [];
  const owner = 'owner' in object ? object.owner : object.role;
  return [owner, ...(object.grants ?? []).flatMap((grant) => [grant.grantee, grant.grantor])].map((id) => on(id));
}

export function dependenciesOf(object: Definition): Dependency[] {
  const contents = ofContents(object);
  const parent = contents.some(({ id, owning }) => owning && id === object.parent) ? [] : [on(object.parent)];
  const original = 'inherits' in object && object.inherits ? [partOf(object.inherits)] : [];
  return [...contents, ...parent, ...original, ...ofRoles(object)].filter(({ id }) => id !== noId && id !== object.id);
}
