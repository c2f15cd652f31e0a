/** Roles. No column here shows a verifier, or even whether there is one. */

import { noId, ownerRoleId, type RoleDefinition } from '../../../level2/definitions.ts';
import {
  bool,
  type Columns,
  int4,
  type Listing,
  listing,
  name,
  oid,
  oids,
  text,
  texts,
  timestamptz,
} from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { partId } from '../relations.ts';
import { titleOf } from './classes.ts';
import { configOf } from './defaults.ts';

const masked = '********';

export function roles(at: Inspection): RoleDefinition[] {
  const powers = { login: true, superuser: true, inherit: true, createRole: true, createDatabase: true };
  const name = at.roleName(ownerRoleId);
  return [
    { kind: 'role', id: ownerRoleId, name, parent: noId, memberOf: [], ...powers, bypassRowSecurity: true },
    ...at.every('role'),
  ];
}

const attributes: Columns<RoleDefinition> = {
  rolname: name((r) => r.name),
  rolsuper: bool((r) => r.superuser),
  rolinherit: bool((r) => r.inherit),
  rolcreaterole: bool((r) => r.createRole),
  rolcreatedb: bool((r) => r.createDatabase === true),
  rolcanlogin: bool((r) => r.login),
  rolreplication: bool(false),
  rolconnlimit: int4(-1),
  rolpassword: text(masked),
  rolvaliduntil: timestamptz(),
  rolbypassrls: bool((r) => r.bypassRowSecurity === true),
};

const pgAuthid = (): Listing => {
  const { rolconnlimit, rolpassword: _, rolvaliduntil, ...flags } = attributes;
  return listing(titleOf('pg_authid'), roles, {
    oid: oid((r) => r.id),
    ...flags,
    rolconnlimit,
    // pg_dumpall would restore the mask as each role's password.
    rolpassword: text(),
    rolvaliduntil,
  });
};

const pgRoles = (): Listing =>
  listing('pg_roles', roles, { ...attributes, rolconfig: texts((r, at) => configOf(r.id, at)), oid: oid((r) => r.id) });

const users = (title: string) => (): Listing =>
  listing(title, (at: Inspection) => roles(at).filter((role) => role.login), {
    usename: name((r) => r.name),
    usesysid: oid((r) => r.id),
    usecreatedb: bool((r) => r.createDatabase === true),
    usesuper: bool((r) => r.superuser),
    userepl: bool(false),
    usebypassrls: bool((r) => r.bypassRowSecurity === true),
    passwd: text(title === 'pg_user' ? masked : undefined),
    valuntil: timestamptz(),
    useconfig: texts((r, at) => configOf(r.id, at)),
  });

const pgAuthMembers = (): Listing =>
  listing(
    ['pg_auth_members', 1261],
    (at: Inspection) =>
      at.every('role').flatMap((member) => member.memberOf.map((group, place) => ({ member, place, ...group }))),
    {
      oid: oid((m) => partId(m.member.id, m.place)),
      roleid: oid((m) => m.role),
      member: oid((m) => m.member.id),
      grantor: oid(ownerRoleId),
      admin_option: bool((m) => m.admin),
      inherit_option: bool((m) => m.inherit),
      set_option: bool((m) => m.set),
    },
  );

const pgGroup = (): Listing =>
  listing('pg_group', (at: Inspection) => roles(at).filter((role) => !role.login), {
    groname: name((r) => r.name),
    grosysid: oid((r) => r.id),
    grolist: oids((r, at) => at.catalog.dependents(r.id, 'role').map(({ id }) => id)),
  });

export const roleTables = [pgAuthid, pgRoles, users('pg_user'), users('pg_shadow'), pgGroup, pgAuthMembers];
