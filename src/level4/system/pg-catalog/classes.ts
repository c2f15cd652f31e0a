/** The oids of the system tables by which `pg_depend` and `pg_description` say what kind of object they mean. */

import { kinds } from '../../../level2/definition-codec.ts';
import type { Definition, Id, Kind } from '../../../level2/definitions.ts';

export const classIds = {
  pg_am: 2601,
  pg_attrdef: 2604,
  pg_authid: 1260,
  pg_class: 1259,
  pg_collation: 3456,
  pg_constraint: 2606,
  pg_database: 1262,
  pg_db_role_setting: 2964,
  pg_default_acl: 826,
  pg_extension: 3079,
  pg_language: 2612,
  pg_namespace: 2615,
  pg_policy: 3256,
  pg_proc: 1255,
  pg_rewrite: 2618,
  pg_trigger: 2620,
  pg_type: 1247,
} as const;

export type ClassName = keyof typeof classIds;

export const classOf: { readonly [K in Kind]: ClassName } = {
  schema: 'pg_namespace',
  table: 'pg_class',
  index: 'pg_class',
  view: 'pg_class',
  sequence: 'pg_class',
  check: 'pg_constraint',
  foreignKey: 'pg_constraint',
  enum: 'pg_type',
  domain: 'pg_type',
  composite: 'pg_type',
  routine: 'pg_proc',
  trigger: 'pg_trigger',
  policy: 'pg_policy',
  collation: 'pg_collation',
  role: 'pg_authid',
  database: 'pg_database',
  settings: 'pg_db_role_setting',
  defaultGrants: 'pg_default_acl',
};

/** The kinds that PostgreSQL keeps in a database, and not in its server. */
export const inDatabase = kinds.filter((kind) => kind !== 'role' && kind !== 'database' && kind !== 'settings');

export function titleOf(name: ClassName): readonly [string, number] {
  return [name, classIds[name]];
}

/** An object, or with `column` one of its columns. */
export interface Address {
  readonly in: ClassName;
  readonly id: Id;
  readonly column: number;
}

export function addressOf(object: Definition, column = 0): Address {
  return { in: column > 0 ? 'pg_class' : classOf[object.kind], id: object.id, column };
}
