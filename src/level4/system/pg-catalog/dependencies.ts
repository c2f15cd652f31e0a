/**
 * What objects depend on. PostgreSQL has objects of their own for a default, a key, a row type, an array type and the
 * query of a view, so one definition here may give several. No created object is listed as depending on what is built in.
 */

import {
  type Definition,
  type DefinitionOf,
  databaseId,
  firstUserId,
  type Id,
  type TypeRef,
} from '../../../level2/definitions.ts';
import { type Dependency, dependenciesOf, typeOwner } from '../../../level3/dependencies.ts';
import { plpgsqlHandlers } from '../builtin-routines.ts';
import { listedNotNulls } from '../constraints.ts';
import { besides, char, int4, type Listing, listing, listOf, oid, partsOf, type Source } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { isIdentitySequence } from '../print/definition.ts';
import { columnNumbers, partId, wholeOfPart } from '../relations.ts';
import { type Address, addressOf, type ClassName, classIds, inDatabase } from './classes.ts';
import { plpgsqlExtension } from './extensions.ts';
import { languages } from './routines.ts';

interface Link {
  readonly from: Address;
  readonly to: Address;
  /** Normal, automatic, internal, a member of an extension, or a partition's copy of another object. */
  readonly type: 'n' | 'a' | 'i' | 'e' | 'P';
}

function address(table: ClassName, id: Id, column = 0): Address {
  return { in: table, id, column };
}

function dependent(object: Definition, { id }: Dependency): Address {
  if (object.kind === 'index' && object.keys.some(({ type }) => type.collationId === id)) return addressOf(object);
  if (object.kind === 'view' && id !== object.parent) return address('pg_rewrite', partId(object.id, 0));
  return object.kind === 'index' && object.constraint ? address('pg_constraint', object.id + 1) : addressOf(object);
}

function onType(from: Address, { oid, collationId }: TypeRef): Link[] {
  const needed = [typeOwner(oid) && address('pg_type', oid), collationId && address('pg_collation', collationId)];
  return needed.flatMap((to) => (to ? { from, to, type: 'n' } : []));
}

/** The types that it declares, and not those that its SQL names. */
function declaredTypes(object: Definition): TypeRef[] {
  if (object.kind === 'routine') return [...object.parameters.map(({ type }) => type), object.returns];
  return object.kind === 'domain' ? [object.base] : [];
}

function linksTo(
  from: Address,
  need: Pick<Dependency, 'id'> & Partial<Dependency>,
  type: Link['type'],
  at: Inspection,
): Link[] {
  const needed = at.catalog.find(need.id);
  if (!needed || needed.kind === 'role') return [];
  const columns = need.slots?.length ? columnNumbers(need.id, [...new Set(need.slots)], at) : [0];
  return columns.map((column) => ({ from, to: addressOf(needed, column), type }));
}

function ofColumns(object: DefinitionOf<'table' | 'view' | 'composite'>, at: Inspection): Link[] {
  return object.columns.flatMap((column, i): Link[] => {
    const self = addressOf(object, i + 1);
    const source = column.generated ?? (column.identity ? undefined : column.default);
    if (!source) return onType(self, column.type);
    const from = address('pg_attrdef', partId(object.id, i + 1));
    const reads = source.slots.length > 0 ? [{ id: object.id, slots: source.slots }] : [];
    return [
      ...onType(self, column.type),
      { from, to: self, type: column.generated ? 'i' : 'a' },
      ...[...source.uses, ...reads].flatMap((need) => linksTo(from, need, 'n', at)),
    ];
  });
}

/** Those among the several objects that PostgreSQL has for one definition. */
function internalLinks(object: Definition, at: Inspection): Link[] {
  const { id, kind } = object;
  const [self, type] = [addressOf(object), address('pg_type', id)];
  const part = (from: Address, to: Address): Link => ({ from, to, type: 'i' });
  const array = part(address('pg_type', id + 1), type);
  switch (kind) {
    case 'table':
    case 'domain': {
      const notNulls = listedNotNulls(object, at).flatMap((each) =>
        linksTo(address('pg_constraint', each.id), { id, slots: each.slots }, 'a', at),
      );
      return [array, ...(kind === 'table' ? [part(type, self)] : []), ...notNulls];
    }
    case 'view':
      return [array, part(type, self), part(address('pg_rewrite', partId(id, 0)), self)];
    case 'composite':
      return [array, part(address('pg_class', id), type)];
    case 'enum':
      return [array];
    case 'index':
      if (object.constraint) return [part(self, address('pg_constraint', id + 1))];
      // One that names no column by itself also hangs on the table as a whole.
      return object.include.length === 0 && object.keys.every(({ expression }) => expression)
        ? linksTo(self, { id: object.table }, 'a', at)
        : [];
    case 'trigger':
      return object.deferral
        ? [
            part(address('pg_constraint', id + 1), self),
            ...linksTo(address('pg_constraint', id + 1), { id: object.parent }, 'a', at),
          ]
        : [];
    default:
      return [];
  }
}

function ofCopy(object: Definition): Link[] {
  if (!('inherits' in object) || !object.inherits || object.kind === 'check') return [];
  const self = addressOf(object);
  const links: Link[] = [{ from: self, to: { ...self, id: object.inherits }, type: 'P' }];
  if (object.kind !== 'index' || !object.constraint) return links;
  return [
    ...links,
    { from: address('pg_constraint', object.id + 1), to: address('pg_constraint', object.inherits + 1), type: 'P' },
  ];
}

function linksOf(object: Definition, at: Inspection): Link[] {
  const types = declaredTypes(object);
  const isListedApart = ({ id, via, slots, owning }: Dependency): boolean =>
    via !== undefined ||
    ('inherits' in object && id === object.inherits) ||
    types.some(({ oid }) => typeOwner(oid) === id) ||
    (id === object.parent &&
      (object.kind === 'index' || (['trigger', 'policy'].includes(object.kind) && !owning && slots.length === 0)));
  const part = object.kind === 'sequence' && isIdentitySequence(at.catalog, object) ? 'i' : 'a';
  // A view needs the types of its columns as a whole, but they are listed by column.
  const bare = object.kind === 'view' ? { ...object, columns: [] } : object;
  const links = [
    ...dependenciesOf(bare)
      .filter((need) => !isListedApart(need))
      .flatMap((need) => linksTo(dependent(object, need), need, need.owning ? part : 'n', at)),
    ...types.flatMap((type) => onType(addressOf(object), type)),
    ...('columns' in object ? ofColumns(object, at) : []),
    ...internalLinks(object, at),
    ...ofCopy(object),
  ];
  const keyOf = ({ from, to, type }: Link): string =>
    `${from.in}${from.id} ${from.column}${to.in}${to.id} ${to.column}${type}`;
  return [...new Map(links.map((link) => [keyOf(link), link])).values()];
}

/** The definition behind an oid of any of the objects that PostgreSQL has for it. */
function behind(id: Id, at: Inspection): Definition[] {
  return listOf(at.find(wholeOfPart(id) || id - (id % 2), ...inDatabase));
}

const dependents: Source<Definition> = {
  all: (at) => at.every(...inDatabase),
  by: {
    objid: behind,
    refobjid: (id: Id, at) => behind(id, at).flatMap((each) => [each, ...at.catalog.allDependents(each.id)]),
  },
};

function extensionMembers(at: Inspection): Link[] {
  const handlers = Object.values(plpgsqlHandlers).flatMap(({ name }) => at.builtins.routines.named(name));
  const members = [...handlers.map(({ id }) => address('pg_proc', id)), address('pg_language', languages.plpgsql.id)];
  return members.map((from) => ({ from, to: address('pg_extension', plpgsqlExtension.id), type: 'e' }));
}

const links = besides(partsOf(dependents, linksOf), extensionMembers);

const pgDepend = (): Listing =>
  listing(['pg_depend', 2608], links, {
    classid: oid((link) => classIds[link.from.in]),
    objid: oid((link) => link.from.id),
    objsubid: int4((link) => link.from.column),
    refclassid: oid((link) => classIds[link.to.in]),
    refobjid: oid((link) => link.to.id),
    refobjsubid: int4((link) => link.to.column),
    deptype: char((link) => link.type),
  });

/** On its owner, on the roles in its access lists, and on those of a policy. */
function roleLinksOf(definition: Definition): { from: Address; role: Id; type: 'o' | 'a' | 'r' }[] {
  if (definition.kind === 'policy') {
    const roles = definition.roles.filter((role) => role >= firstUserId);
    return roles.map((role) => ({ from: addressOf(definition), role, type: 'r' }));
  }
  const object = definition.kind === 'defaultGrants' ? { ...definition, owner: definition.role } : definition;
  if (!('owner' in object)) return [];
  const slots = 'columns' in object ? object.columns.map(({ slot }) => slot) : [];
  const listed = [undefined, ...slots].flatMap((slot, column) => {
    const roles = object.grants?.flatMap((grant) => (grant.slot === slot ? [grant.grantee, grant.grantor] : []));
    const others = [...new Set(roles)].filter((role) => role !== object.owner);
    return others.map((role) => ({ from: addressOf(object, column), role, type: 'a' as const }));
  });
  return [{ from: addressOf(object), role: object.owner, type: 'o' as const }, ...listed].filter(
    ({ role }) => role >= firstUserId,
  );
}

const pgShdepend = (): Listing =>
  listing(['pg_shdepend', 1214], (at: Inspection) => at.every(...inDatabase).flatMap(roleLinksOf), {
    dbid: oid(databaseId),
    classid: oid((link) => classIds[link.from.in]),
    objid: oid((link) => link.from.id),
    objsubid: int4((link) => link.from.column),
    refclassid: oid(classIds.pg_authid),
    refobjid: oid((link) => link.role),
    deptype: char((link) => link.type),
  });

export const dependencyTables = [pgDepend, pgShdepend];
