/** The database as a whole: itself, its schemas, and the few fixtures that other tables refer to. */

import {
  databaseId,
  type Id,
  noId,
  ownerRoleId,
  publicSchemaId,
  type SchemaDefinition,
} from '../../../level2/definitions.ts';
import { informationSchemaId, systemSchemaId, systemSchemas } from '../../bind/object-names.ts';
import { acl, bool, char, int4, type Listing, listing, name, oid, text, texts, xid } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { accessList, initialAccessList } from '../rights.ts';
import { classIds, classOf, titleOf } from './classes.ts';
import { pgCollation } from './collations.ts';
import { defaultTablespaceId, utf8Id } from './storage.ts';

export function schemas(at: Inspection): SchemaDefinition[] {
  const system = systemSchemas.map((each) => ({ ...each, kind: 'schema' as const, parent: noId, owner: ownerRoleId }));
  return [...system, ...at.every('schema')];
}

const pgNamespace = (): Listing =>
  listing(titleOf('pg_namespace'), schemas, {
    oid: oid((s) => s.id),
    nspname: name((s) => s.name),
    nspowner: oid((s) => s.owner),
    nspacl: acl((s, at) => (at.find(s.id, 'schema') ? accessList(s, at) : initialAccessList('schema', at))),
  });

export function databases({ session }: Inspection): { id: Id; name: string }[] {
  const names = new Set([session.database, ...(session.options.databases?.() ?? [])]);
  return [...names].map((name, i) => ({ id: databaseId + i, name }));
}

const pgDatabase = (): Listing =>
  listing(['pg_database', 1262], databases, {
    oid: oid((database) => database.id),
    datname: name((database) => database.name),
    datdba: oid(({ id }, at) => at.find(id, 'database')?.owner ?? ownerRoleId),
    encoding: int4(utf8Id),
    datlocprovider: char('c'),
    datistemplate: bool(({ id }, at) => at.find(id, 'database')?.template ?? false),
    datallowconn: bool(true),
    dathasloginevt: bool(false),
    datconnlimit: int4(-1),
    datfrozenxid: xid(0),
    datminmxid: xid(0),
    dattablespace: oid(defaultTablespaceId),
    datcollate: text('C'),
    datctype: text('C'),
    datlocale: text(),
    daticurules: text(),
    datcollversion: text(),
    datacl: acl(({ id }, at) => accessList(at.find(id, 'database'), at)),
    // What `datlocale` was called before PostgreSQL 17. Older versions of psql ask for it.
    daticulocale: text(),
  });

export const tablespaces = [{ id: defaultTablespaceId, name: 'pg_default' }];

const pgTablespace = (): Listing =>
  listing(['pg_tablespace', 1213], () => tablespaces, {
    oid: oid((space) => space.id),
    spcname: name((space) => space.name),
    spcowner: oid(ownerRoleId),
    spcacl: acl(),
    spcoptions: texts(),
  });

/** pg_dump leaves out the rights of a built-in object if they are still those listed here. */
const pgInitPrivs = (): Listing =>
  listing(
    ['pg_init_privs', 3394],
    (at: Inspection) => [
      ...[systemSchemaId, informationSchemaId, publicSchemaId].map((id) => ({ id, kind: 'schema' as const })),
      ...at.library.tables().map(({ oid }) => ({ id: oid, kind: 'table' as const })),
    ],
    {
      objoid: oid((o) => o.id),
      classoid: oid((o) => classIds[classOf[o.kind]]),
      objsubid: int4(0),
      privtype: char('i'),
      initprivs: acl((o, at) => initialAccessList(o.kind, at)),
    },
  );

export const databaseTables = [pgNamespace, pgDatabase, pgTablespace, pgCollation, pgInitPrivs];
