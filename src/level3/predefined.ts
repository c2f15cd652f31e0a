/** What every database holds without a record: itself, the schema `public`, and PostgreSQL's predefined roles. */
import type { Definition, Grant, Id, Kind } from '../level2/definitions.ts';
import { databaseId, firstUserId, noId, ownerRoleId, publicSchemaId } from '../level2/definitions.ts';

/** The ids are PostgreSQL's. Memberships and grants in the log hold them. */
export const predefinedRoles = {
  pg_monitor: 3373,
  pg_read_all_settings: 3374,
  pg_read_all_stats: 3375,
  pg_stat_scan_tables: 3377,
  pg_signal_backend: 4200,
  pg_checkpoint: 4544,
  pg_use_reserved_connections: 4550,
  pg_read_server_files: 4569,
  pg_write_server_files: 4570,
  pg_execute_server_program: 4571,
  pg_database_owner: 6171,
  pg_read_all_data: 6181,
  pg_write_all_data: 6182,
  pg_create_subscription: 6304,
  pg_maintain: 6337,
  pg_signal_autovacuum_worker: 6392,
} as const;

const { pg_monitor, pg_read_all_settings, pg_read_all_stats, pg_stat_scan_tables } = predefinedRoles;
const { pg_read_all_data, pg_write_all_data, pg_maintain } = predefinedRoles;

function role([name, id]: [string, Id]): Definition {
  const groups = id === pg_monitor ? [pg_read_all_settings, pg_read_all_stats, pg_stat_scan_tables] : [];
  const memberOf = groups.map((group) => ({ role: group, admin: false, inherit: true, set: true }));
  const powers = { login: false, superuser: false, inherit: true, createRole: false };
  return { kind: 'role', id, name, parent: noId, ...powers, memberOf };
}

export const predefinedObjects: readonly Definition[] = [
  { kind: 'database', id: databaseId, name: '', parent: noId, owner: ownerRoleId, template: false },
  { kind: 'schema', id: publicSchemaId, name: 'public', parent: noId, owner: ownerRoleId },
  ...Object.entries(predefinedRoles).map(role),
];

export function isPredefinedRole(id: Id): boolean {
  return id > publicSchemaId && id < firstUserId;
}

function to(grantee: Id, ...privileges: string[]): Grant[] {
  return privileges.map((privilege) => ({ grantee, grantor: ownerRoleId, privilege, grantable: false }));
}

const onRows = [
  ...to(pg_read_all_data, 'select'),
  ...to(pg_write_all_data, 'insert', 'update', 'delete'),
  ...to(pg_maintain, 'maintain'),
];

/** What the predefined roles hold on every object of a kind, whatever is granted or revoked. */
export const standingGrants: { readonly [K in Kind]?: readonly Grant[] } = {
  table: onRows,
  view: onRows,
  sequence: [...to(pg_read_all_data, 'select'), ...to(pg_write_all_data, 'update')],
  schema: [...to(pg_read_all_data, 'usage'), ...to(pg_write_all_data, 'usage')],
};
