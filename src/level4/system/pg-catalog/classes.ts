/** The oids of the system tables by which `pg_depend` and `pg_description` say what kind of object they mean. */
import type { Kind } from '../../../level2/definitions.ts';

export const classIds = {
  pg_attrdef: 2604,
  pg_authid: 1260,
  pg_class: 1259,
  pg_constraint: 2606,
  pg_namespace: 2615,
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
  role: 'pg_authid',
};

export function titleOf(name: ClassName): readonly [string, number] {
  return [name, classIds[name]];
}
