/** What is said about objects of every kind: their comments, and what they depend on. */
import { kinds } from '../../../level2/definition-codec.ts';
import type { Definition, Id } from '../../../level2/definitions.ts';
import { type Dependency, dependenciesOf } from '../../../level3/dependencies.ts';
import { char, int4, type Listing, listing, oid, text } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { isIdentitySequence } from '../print/definition.ts';
import { columnNumbers, partId } from '../relations.ts';
import { type ClassName, classIds, classOf } from './classes.ts';

/** An object, or with `column` one of its columns. */
interface Address {
  readonly in: ClassName;
  readonly id: Id;
  readonly column: number;
}

function addressOf(object: Definition, column = 0): Address {
  return { in: column > 0 ? 'pg_class' : classOf[object.kind], id: object.id, column };
}

/** A key and its index are one definition, with one comment. */
export function commentsOn(object: Definition): (Address & { comment: string })[] {
  const places = [{ ...addressOf(object), comment: object.comment }];
  if (object.kind === 'index' && object.constraint)
    places.push({ ...places[0], in: 'pg_constraint', id: object.id + 1 });
  const columns = 'columns' in object ? object.columns : [];
  places.push(...columns.map(({ comment }, i) => ({ ...addressOf(object, i + 1), comment })));
  return places.flatMap(({ comment, ...address }) => (comment === undefined ? [] : [{ ...address, comment }]));
}

const inDatabase = kinds.filter((kind) => kind !== 'role');

const pgDescription = (): Listing =>
  listing(['pg_description', 2609], (at: Inspection) => at.every(...inDatabase).flatMap(commentsOn), {
    objoid: oid((c) => c.id),
    classoid: oid((c) => classIds[c.in]),
    objsubid: int4((c) => c.column),
    description: text((c) => c.comment),
  });

const pgShdescription = (): Listing =>
  listing(['pg_shdescription', 2396], (at: Inspection) => at.every('role').flatMap(commentsOn), {
    objoid: oid((c) => c.id),
    classoid: oid((c) => classIds[c.in]),
    description: text((c) => c.comment),
  });

interface Link {
  readonly from: Address;
  readonly to: Address;
  /** Normal, automatic or internal. */
  readonly type: 'n' | 'a' | 'i';
}

/** PostgreSQL has objects of their own for a default, for a key and for the query of a view. */
function dependent(object: Definition, { id, via }: Dependency, at: Inspection): Address {
  if (via) {
    const [column] = columnNumbers(object.id, [via.slot], at);
    return via.part === 'type'
      ? addressOf(object, column)
      : { in: 'pg_attrdef', id: partId(object.id, column), column: 0 };
  }
  if (object.kind === 'view' && id !== object.parent) return { in: 'pg_rewrite', id: partId(object.id, 0), column: 0 };
  if (object.kind === 'index' && object.constraint) return { in: 'pg_constraint', id: object.id + 1, column: 0 };
  return addressOf(object);
}

function linksOf(object: Definition, at: Inspection): Link[] {
  const part = object.kind === 'sequence' && isIdentitySequence(at.catalog, object) ? 'i' : 'a';
  const links = dependenciesOf(object).flatMap((need): Link[] => {
    const needed = at.catalog.find(need.id);
    if (!needed || needed.kind === 'role' || (needed.kind === 'schema' && object.kind === 'index')) return [];
    const from = dependent(object, need, at);
    const columns = need.slots.length > 0 ? columnNumbers(need.id, [...new Set(need.slots)], at) : [0];
    return columns.map((column) => ({ from, to: addressOf(needed, column), type: need.owning ? part : 'n' }));
  });
  if (object.kind === 'index' && object.constraint)
    links.push({ from: addressOf(object), to: links[0].from, type: 'i' });
  return links;
}

const pgDepend = (): Listing =>
  listing(['pg_depend', 2608], (at: Inspection) => at.every(...inDatabase).flatMap((object) => linksOf(object, at)), {
    classid: oid((link) => classIds[link.from.in]),
    objid: oid((link) => link.from.id),
    objsubid: int4((link) => link.from.column),
    refclassid: oid((link) => classIds[link.to.in]),
    refobjid: oid((link) => link.to.id),
    refobjsubid: int4((link) => link.to.column),
    deptype: char((link) => link.type),
  });

export const annotationTables = [pgDescription, pgShdescription, pgDepend];
