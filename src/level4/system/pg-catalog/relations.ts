/** Relations and their columns. */

import { type Id, type IndexDefinition, isTemporary, noId } from '../../../level2/definitions.ts';
import { reachesAllPartitions } from '../../../level3/partitions.ts';
import { viewOptionTexts } from '../../schema/view-options.ts';
import {
  acl,
  bool,
  char,
  definitions,
  float4,
  int2,
  int2vector,
  int4,
  int8,
  type Listing,
  listing,
  name,
  oid,
  oidvector,
  type Source,
  text,
  texts,
  xid,
} from '../define-table.ts';
import { findClass, methodOf } from '../index-methods.ts';
import type { Inspection } from '../inspection.ts';
import {
  printCondition,
  printDefault,
  printGenerated,
  printKeyExpressions,
  printViewQuery,
} from '../print/expression.ts';
import { printBound } from '../print/partition.ts';
import {
  type Attribute,
  attributesOf,
  columnNumbers,
  columnsOfRelation,
  isTableOrView,
  partId,
  partsOfRelations,
  type Relation,
} from '../relations.ts';
import { accessList, initialAccessList } from '../rights.ts';
import { titleOf } from './classes.ts';
import { collationIdOf } from './collations.ts';
import { childrenOf, isPartitioned, parentOf } from './partitions.ts';
import { alignmentOf, heapId, isPassedByValue, storageOf } from './storage.ts';

export function hasIndexes({ id }: Relation, { catalog }: Inspection): boolean {
  return catalog.dependents(id, 'index').some(({ table }) => table === id);
}

/** In PostgreSQL a foreign key is made of triggers, and psql looks for foreign keys only where there are some. */
export function hasTriggers({ id, kind }: Relation, { catalog }: Inspection): boolean {
  return kind !== 'i' && catalog.dependents(id, 'foreignKey').length + catalog.dependents(id, 'trigger').length > 0;
}

export function hasRowSecurity({ definition }: Relation): boolean {
  return definition?.kind === 'table' && definition.rowSecurity === true;
}

function options({ definition }: Relation): string[] | undefined {
  if (definition?.kind === 'index') return definition.options?.map(({ name, value }) => `${name}=${value}`);
  const texts = definition?.kind === 'view' ? viewOptionTexts(definition) : [];
  return texts.length > 0 ? texts : undefined;
}

/** The rights on a composite type are those of the type, and not of its relation. */
function relationAccessList({ kind, definition }: Relation, at: Inspection): string[] | undefined {
  if (!definition) return initialAccessList('table', at);
  return kind === 'c' ? undefined : accessList(definition, at);
}

const pgClass = (): Listing =>
  listing(
    titleOf('pg_class'),
    partsOfRelations({ id: 'oid', name: 'relname' }, (r) => [r]),
    {
      oid: oid((r) => r.id),
      relname: name((r) => r.name),
      relnamespace: oid((r) => r.schema),
      reltype: oid((r) => r.rowType),
      reloftype: oid(noId),
      relowner: oid((r) => r.owner),
      relam: oid((r, at) =>
        r.kind === 'r' && !isPartitioned(r.definition, at)
          ? heapId
          : r.definition?.kind === 'index'
            ? methodOf(r.definition).id
            : noId,
      ),
      relfilenode: oid(noId),
      reltablespace: oid(noId),
      relpages: int4(0),
      // "Unknown": a count would make the reader conflict with every insert.
      reltuples: float4(-1),
      relallvisible: int4(0),
      relallfrozen: int4(0),
      reltoastrelid: oid(noId),
      relhasindex: bool(hasIndexes),
      relisshared: bool(false),
      relpersistence: char((r) => (isTemporary(r.id) ? 't' : 'p')),
      relkind: char((r, at) => (isPartitioned(r.definition, at) ? (r.kind === 'r' ? 'p' : 'I') : r.kind)),
      relnatts: int2((r, at) => columnsOfRelation(r, at).length),
      relchecks: int2((r, at) => at.catalog.dependents(r.id, 'check').filter(({ parent }) => parent === r.id).length),
      relhasrules: bool((r) => r.kind === 'v'),
      relhastriggers: bool(hasTriggers),
      relhassubclass: bool((r, at) => childrenOf(r.definition, at).length > 0),
      relrowsecurity: bool(hasRowSecurity),
      relforcerowsecurity: bool(
        ({ definition }) => definition?.kind === 'table' && definition.forceRowSecurity === true,
      ),
      relispopulated: bool(true),
      relreplident: char((r) => (r.kind === 'r' && r.definition ? 'd' : 'n')),
      relispartition: bool((r) => parentOf(r.definition) !== undefined),
      relrewrite: oid(noId),
      relfrozenxid: xid(0),
      relminmxid: xid(0),
      relacl: acl(relationAccessList),
      reloptions: texts(options),
      relpartbound: text(({ definition: table }, at) =>
        table?.kind === 'table' ? table.partitionOf && printBound(table.partitionOf, at) : undefined,
      ),
    },
  );

/** An identity column draws its values through a default here, but has none in PostgreSQL. */
export function shownDefault(column: Attribute, at: Inspection): string | undefined {
  return column.default && !column.identity ? printDefault(column.default, column.type, at) : undefined;
}

function hasExpression(column: Attribute): boolean {
  return column.generated !== undefined || (column.default !== undefined && !column.identity);
}

/** Whether it is a column of an index that is not part of the key. */
function isIncluded({ relation: { definition }, number }: Attribute): boolean {
  return definition?.kind === 'index' && number > definition.keys.length;
}

function isInherited({ relation: { definition }, number }: Attribute): boolean {
  return number > 0 && definition?.kind === 'table' && definition.partitionOf !== undefined;
}

function missingValue({ missing = null, type }: Attribute, at: Inspection): string[] | undefined {
  return missing === null ? undefined : [at.catalog.type(type.oid).print(missing, at)];
}

const pgAttribute = (): Listing =>
  listing(['pg_attribute', 1249], partsOfRelations({ id: 'attrelid' }, attributesOf), {
    attrelid: oid((a) => a.relation.id),
    attname: name((a) => a.name),
    atttypid: oid((a) => a.type.oid),
    attlen: int2((a, at) => at.catalog.type(a.type.oid).length),
    attnum: int2((a) => a.number),
    atttypmod: int4((a) => a.type.typmod),
    attndims: int2((a, at) => (at.catalog.type(a.type.oid).element && !at.find(a.type.oid, 'domain') ? 1 : 0)),
    attbyval: bool((a, at) => isPassedByValue(at.catalog.type(a.type.oid))),
    attalign: char((a, at) => alignmentOf(at.catalog.type(a.type.oid))),
    attstorage: char((a, at) => storageOf(at.catalog.type(a.type.oid))),
    attcompression: char(''),
    attnotnull: bool((a) => a.notNull),
    atthasdef: bool(hasExpression),
    atthasmissing: bool((a) => (a.missing ?? null) !== null),
    attidentity: char((a) => a.identity?.[0] ?? ''),
    attgenerated: char((a) => (a.generated ? 's' : '')),
    attisdropped: bool(false),
    attislocal: bool((a) => !isInherited(a)),
    attinhcount: int2((a) => Number(isInherited(a))),
    attcollation: oid((a, at) => (isIncluded(a) ? noId : collationIdOf(a.type, at.catalog))),
    // Before PostgreSQL 17, -1 stood for the default.
    attstattarget: int2((_, at) => (at.version < 17 ? -1 : undefined)),
    attacl: acl((a, at) => accessList(a.relation.definition, at, a.slot)),
    attoptions: texts(),
    attfdwoptions: texts(),
    attmissingval: texts(missingValue),
  });

const pgAttrdef = (): Listing =>
  listing(
    titleOf('pg_attrdef'),
    partsOfRelations({ id: 'adrelid' }, (r, at) =>
      r.definition && isTableOrView(r) ? attributesOf(r, at).filter(hasExpression) : [],
    ),
    {
      oid: oid((a) => partId(a.relation.id, a.number)),
      adrelid: oid((a) => a.relation.id),
      adnum: int2((a) => a.number),
      adbin: text((a, at) => printGenerated(a, a.relation.id, at) ?? shownDefault(a, at)),
    },
  );

const indexes: Source<IndexDefinition> = {
  all: (at) => at.every('index'),
  by: { ...definitions('indexrelid', 'index').by, indrelid: (id: Id, at) => at.catalog.dependents(id, 'index') },
};

const pgIndex = (): Listing =>
  listing(['pg_index', 2610], indexes, {
    indexrelid: oid((i) => i.id),
    indrelid: oid((i) => i.table),
    indnatts: int2((i) => i.keys.length + i.include.length),
    indnkeyatts: int2((i) => i.keys.length),
    indisunique: bool((i) => i.unique),
    indnullsnotdistinct: bool((i) => !i.nullsDistinct),
    indisprimary: bool((i) => i.constraint === 'primary'),
    indisexclusion: bool(false),
    indimmediate: bool((i) => i.deferral === 'never'),
    indisclustered: bool(false),
    indisvalid: bool((i, at) => reachesAllPartitions(at.catalog, i)),
    indcheckxmin: bool(false),
    indisready: bool(true),
    indislive: bool(true),
    indisreplident: bool(false),
    indkey: int2vector((i, at) => columnNumbers(i.table, [...i.keys.map((key) => key.slot ?? -1), ...i.include], at)),
    indcollation: oidvector((i, at) => i.keys.map((key) => collationIdOf(key.type, at.catalog))),
    indclass: oidvector((i, at) =>
      i.keys.map((key) => findClass(methodOf(i), at.catalog.type(key.type.oid), key.operatorClass)?.id ?? noId),
    ),
    indoption: int2vector((i) => i.keys.map((key) => (key.descending ? 1 : 0) + (key.nullsFirst ? 2 : 0))),
    indexprs: text((i, at) => printKeyExpressions(i, at)),
    indpred: text((i, at) => i.where && printCondition(i.where, i.table, at)),
  });

const pgSequence = (): Listing =>
  listing(['pg_sequence', 2224], definitions('seqrelid', 'sequence'), {
    seqrelid: oid((s) => s.id),
    seqtypid: oid((s) => s.type.oid),
    seqstart: int8((s) => s.start),
    seqincrement: int8((s) => s.increment),
    seqmax: int8((s) => s.max),
    seqmin: int8((s) => s.min),
    seqcache: int8((s) => s.cache ?? 1),
    seqcycle: bool((s) => s.cycle),
  });

const pgRewrite = (): Listing =>
  listing(titleOf('pg_rewrite'), definitions('ev_class', 'view'), {
    oid: oid((view) => partId(view.id, 0)),
    rulename: name('_RETURN'),
    ev_class: oid((view) => view.id),
    ev_type: char('1'),
    ev_enabled: char('O'),
    is_instead: bool(true),
    ev_qual: text('<>'),
    ev_action: text((view, at) => printViewQuery(view, at)),
  });

export const relationTables = [pgClass, pgAttribute, pgAttrdef, pgIndex, pgSequence, pgRewrite];
