/** The database as a whole: itself, its schemas and settings, and the few fixtures that other tables refer to. */
import { type Id, noId, ownerRoleId, type SchemaDefinition } from '../../../level2/definitions.ts';
import { systemSchemaId, systemSchemas } from '../../bind/object-names.ts';
import { Settings } from '../../settings.ts';
import { bool, char, int4, type Listing, listing, name, oid, text, texts } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { accessList } from '../rights.ts';
import { titleOf } from './classes.ts';
import { btreeId, cCollationId, defaultCollationId, defaultTablespaceId, heapId, utf8Id } from './storage.ts';

export const databaseId = 5;

export function schemas(at: Inspection): SchemaDefinition[] {
  const system = systemSchemas.map((each) => ({ ...each, kind: 'schema' as const, parent: noId, owner: ownerRoleId }));
  return [...system, ...at.every('schema')];
}

const pgNamespace = (): Listing =>
  listing(titleOf('pg_namespace'), schemas, {
    oid: oid((s) => s.id),
    nspname: name((s) => s.name),
    nspowner: oid((s) => s.owner),
    nspacl: texts((s, at) => accessList(s, at)),
  });

function databases({ session }: Inspection): { id: Id; name: string }[] {
  const names = new Set([session.database, ...(session.options.databases?.() ?? [])]);
  return [...names].map((name, i) => ({ id: databaseId + i, name }));
}

const pgDatabase = (): Listing =>
  listing(['pg_database', 1262], databases, {
    oid: oid((database) => database.id),
    datname: name((database) => database.name),
    datdba: oid(ownerRoleId),
    encoding: int4(utf8Id),
    datlocprovider: char('c'),
    datistemplate: bool(false),
    datallowconn: bool(true),
    datconnlimit: int4(-1),
    dattablespace: oid(defaultTablespaceId),
    datcollate: text('C'),
    datctype: text('C'),
    datlocale: text(),
    // What `datlocale` was called before PostgreSQL 17. Older versions of psql ask for it.
    daticulocale: text(),
    daticurules: text(),
    datcollversion: text(),
    datacl: texts(),
  });

const pgSettings = (): Listing =>
  listing('pg_settings', (at: Inspection) => at.session.settings.all(), {
    name: text(([setting]) => setting),
    setting: text(([, value]) => value),
    unit: text(),
    short_desc: text(''),
    source: text(([setting, value]) => (value === Settings.initial.get(setting) ? 'default' : 'session')),
    boot_val: text(([setting]) => Settings.initial.get(setting)),
  });

function fixtures(ids: Record<string, Id>): () => { name: string; id: Id }[] {
  return () => Object.entries(ids).map(([name, id]) => ({ name, id }));
}

const pgAm = (): Listing =>
  listing(['pg_am', 2601], fixtures({ heap: heapId, btree: btreeId }), {
    oid: oid((method) => method.id),
    amname: name((method) => method.name),
    amtype: char((method) => (method.id === heapId ? 't' : 'i')),
  });

const pgTablespace = (): Listing =>
  listing(['pg_tablespace', 1213], fixtures({ pg_default: defaultTablespaceId }), {
    oid: oid((space) => space.id),
    spcname: name((space) => space.name),
    spcowner: oid(ownerRoleId),
    spcacl: texts(),
    spcoptions: texts(),
  });

const pgCollation = (): Listing =>
  listing(['pg_collation', 3456], fixtures({ default: defaultCollationId, C: cCollationId, POSIX: 951 }), {
    oid: oid((c) => c.id),
    collname: name((c) => c.name),
    collnamespace: oid(systemSchemaId),
    collowner: oid(ownerRoleId),
    collprovider: char((c) => (c.id === defaultCollationId ? 'd' : 'c')),
    collisdeterministic: bool(true),
    collencoding: int4(-1),
    collcollate: text((c) => (c.id === defaultCollationId ? undefined : c.name)),
    collctype: text((c) => (c.id === defaultCollationId ? undefined : c.name)),
  });

export const databaseTables = [pgNamespace, pgDatabase, pgSettings, pgAm, pgTablespace, pgCollation];
