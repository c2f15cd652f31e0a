/** The comments on objects of every kind. */

import type { Definition, Id } from '../../../level2/definitions.ts';
import { publicSchemaId } from '../../../level2/definitions.ts';
import { fixedCollations } from '../../../level3/collations.ts';
import { systemSchemaId } from '../../bind/object-names.ts';
import { int4, type Listing, listing, oid, type Source, text } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { type Address, addressOf, classIds, inDatabase } from './classes.ts';
import { plpgsqlExtension } from './extensions.ts';
import { languages } from './routines.ts';
import { accessMethods } from './storage.ts';

interface Comment extends Address {
  readonly comment: string;
}

/** A key and its index are one definition, with one comment. */
function commentsOn(object: Definition): Comment[] {
  const initial = object.id === publicSchemaId ? 'standard public schema' : undefined;
  const comment = object.comment ?? initial;
  const comments: Comment[] = comment === undefined ? [] : [{ ...addressOf(object), comment }];
  if (comment !== undefined && object.kind === 'index' && object.constraint)
    comments.push({ in: 'pg_constraint', id: object.id + 1, column: 0, comment });
  const columns = 'columns' in object ? object.columns : [];
  for (let i = 0; i < columns.length; i++) {
    const { comment } = columns[i];
    if (comment !== undefined) comments.push({ ...addressOf(object, i + 1), comment });
  }
  return comments;
}

const builtinComments: readonly Comment[] = (
  [
    ['pg_namespace', [{ id: systemSchemaId, comment: 'system catalog schema' }]],
    ['pg_am', accessMethods],
    ['pg_collation', fixedCollations],
    ['pg_language', Object.values(languages)],
    ['pg_extension', [plpgsqlExtension]],
  ] as const
).flatMap(([table, objects]) => objects.map(({ id, comment = '' }) => ({ in: table, id, column: 0, comment })));

/** Those on the objects of any kind that have this oid, and on their columns. */
export function commentsAt(id: Id, at: Inspection): Comment[] {
  const object = at.catalog.find(id) ?? at.catalog.find(id - (id % 2));
  return (object ? commentsOn(object) : builtinComments).filter((each) => each.id === id);
}

const comments: Source<Comment> = {
  all: (at) => [...builtinComments, ...at.every(...inDatabase).flatMap(commentsOn)],
  by: {
    objoid: (id: Id, at) => commentsAt(id, at).filter((each) => each.in !== 'pg_authid' && each.in !== 'pg_database'),
  },
};

const pgDescription = (): Listing =>
  listing(['pg_description', 2609], comments, {
    objoid: oid((c) => c.id),
    classoid: oid((c) => classIds[c.in]),
    objsubid: int4((c) => c.column),
    description: text((c) => c.comment),
  });

const pgShdescription = (): Listing =>
  listing(['pg_shdescription', 2396], (at: Inspection) => at.every('role', 'database').flatMap(commentsOn), {
    objoid: oid((c) => c.id),
    classoid: oid((c) => classIds[c.in]),
    description: text((c) => c.comment),
  });

export const annotationTables = [pgDescription, pgShdescription];
