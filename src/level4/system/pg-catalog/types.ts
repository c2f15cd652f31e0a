/** Types: the built-in ones, those that were created, the row type of each table and view, and the array of each. */

import { arrayOf } from '../../../common/types/array.ts';
import { builtinTypes } from '../../../common/types/catalog.ts';
import { compositeType } from '../../../common/types/record.ts';
import { noTypmod, type SqlType } from '../../../common/types/sql-type.ts';
import { clipName } from '../../../common/types/text.ts';
import { type DefinitionOf, type DomainDefinition, type Id, noId, ownerRoleId } from '../../../level2/definitions.ts';
import { typeOwner } from '../../../level3/dependencies.ts';
import type { Library } from '../../bind/binder.ts';
import { findSchemaId, systemSchemaId } from '../../bind/object-names.ts';
import { type Conversion, conversionName } from '../builtin-routines.ts';
import {
  acl,
  bool,
  char,
  definitions,
  float4,
  int2,
  int4,
  type Listing,
  listing,
  listOf,
  name,
  oid,
  partsOf,
  regproc,
  type Source,
  type SystemColumn,
  text,
} from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { printDefault } from '../print/expression.ts';
import { partId } from '../relations.ts';
import { accessList } from '../rights.ts';
import { titleOf } from './classes.ts';
import { typeCollationId } from './collations.ts';
import { alignmentOf, isPassedByValue, storageOf } from './storage.ts';

const typeKinds = ['enum', 'domain', 'composite', 'table', 'view'] as const;

interface Entry {
  readonly type: SqlType;
  readonly schema: Id;
  readonly owner: Id;
  /** Absent for a built-in type or an array. */
  readonly definition?: DefinitionOf<(typeof typeKinds)[number]>;
  /** Of a row type. */
  readonly relation?: Id;
}

function withArray(entry: Entry): Entry[] {
  const { type, schema, owner } = entry;
  return type.arrayOid === noId ? [entry] : [entry, { type: arrayOf(type), schema, owner }];
}

const builtinEntries = new WeakMap<Library, ReadonlyMap<Id, Entry>>();

function builtin(at: Inspection): ReadonlyMap<Id, Entry> {
  let known = builtinEntries.get(at.library);
  if (!known) {
    const rowTypes = at.library.tables().map(({ oid: relation, typeOid = noId, schema, name, columns }): Entry => {
      const type = compositeType({ oid: typeOid, arrayOid: typeOid + 1, name, fields: columns });
      return { type, schema: findSchemaId(schema, at) ?? noId, owner: ownerRoleId, relation };
    });
    const plain = builtinTypes.map((type) => ({ type, schema: systemSchemaId, owner: ownerRoleId }));
    known = new Map([...plain, ...rowTypes].flatMap(withArray).map((entry) => [entry.type.oid, entry]));
    builtinEntries.set(at.library, known);
  }
  return known;
}

function created(definition: Entry['definition'], at: Inspection): Entry[] {
  if (!definition) return [];
  const { id, parent: schema, owner } = definition;
  const relation = 'columns' in definition ? id : undefined;
  return withArray({ type: at.catalog.type(id), schema, owner, definition, relation });
}

function withOid(oid: Id, at: Inspection): Entry[] {
  const id = typeOwner(oid);
  return id === undefined ? listOf(builtin(at).get(oid)) : created(at.find(id, ...typeKinds), at);
}

const entries: Source<Entry> = {
  all: (at) => [...builtin(at).values(), ...at.every(...typeKinds).flatMap((each) => created(each, at))],
  by: { oid: withOid },
};

function conversion(kind: Conversion): SystemColumn<Entry> {
  return regproc(({ type }, at) => at.builtins.routines.named(conversionName(type, kind))[0]?.id ?? noId);
}

function domainOf({ definition }: Entry): DomainDefinition | undefined {
  return definition?.kind === 'domain' ? definition : undefined;
}

function kindOf({ type, definition, relation }: Entry): string {
  if (relation) return 'c';
  if (definition) return definition.kind === 'enum' ? 'e' : 'd';
  return (type.element ?? type).category === 'P' || type.category === 'X' ? 'p' : 'b';
}

function defaultOf(entry: Entry, at: Inspection): string | undefined {
  const domain = domainOf(entry);
  return domain?.default && printDefault(domain.default, domain.base, at);
}

const pgType = (): Listing =>
  listing(titleOf('pg_type'), entries, {
    oid: oid((t) => t.type.oid),
    typname: name((t) => clipName(t.type.name)),
    typnamespace: oid((t) => t.schema),
    typowner: oid((t) => t.owner),
    typlen: int2((t) => t.type.length),
    typbyval: bool((t) => isPassedByValue(t.type)),
    typtype: char(kindOf),
    typcategory: char((t) => (kindOf(t) === 'p' && t.type.element ? 'P' : t.type.category)),
    typispreferred: bool((t) => t.type.preferred ?? false),
    typisdefined: bool(true),
    typdelim: char(','),
    typrelid: oid((t) => t.relation ?? noId),
    typsubscript: regproc(noId),
    typelem: oid((t) => (t.definition ? noId : (t.type.element?.oid ?? noId))),
    typarray: oid((t) => t.type.arrayOid),
    typinput: conversion('in'),
    typoutput: conversion('out'),
    typreceive: conversion('recv'),
    typsend: conversion('send'),
    typmodin: regproc(noId),
    typmodout: regproc(noId),
    typanalyze: regproc(noId),
    typalign: char((t) => alignmentOf(t.type)),
    typstorage: char((t) => storageOf(t.type)),
    typnotnull: bool((t) => domainOf(t)?.notNull ?? false),
    typbasetype: oid((t) => domainOf(t)?.base.oid ?? noId),
    typtypmod: int4((t) => domainOf(t)?.base.typmod ?? noTypmod),
    typndims: int4((t) => (domainOf(t) && t.type.element ? 1 : 0)),
    typcollation: oid((t) => typeCollationId(t.type)),
    typdefaultbin: text(defaultOf),
    typdefault: text(defaultOf),
    typacl: acl(({ definition }, at) =>
      definition?.kind === 'table' || definition?.kind === 'view' ? undefined : accessList(definition, at),
    ),
  });

const pgEnum = (): Listing =>
  listing(
    ['pg_enum', 3501],
    partsOf(definitions('enumtypid', 'enum'), ({ id, labels }) =>
      labels.map(({ label }, i) => ({ id, label, place: i + 1 })),
    ),
    {
      oid: oid((e) => partId(e.id, e.place)),
      enumtypid: oid((e) => e.id),
      enumsortorder: float4((e) => e.place),
      enumlabel: name((e) => e.label),
    },
  );

export const typeTables = [pgType, pgEnum];
