/**
 * The one rule for rights on the past: a role gets old rows on the terms of today's catalog. Grants that it once had
 * count for nothing, and neither does a definition that has since been dropped or replaced. So:
 *
 * - it reads the past of what it could name and read today (`requireReach`, `mayReadRows`, `mayReadColumn`);
 * - an owner's rights are lent only by a definition that still means the same (`readerOf`, `mayRun`);
 * - what is gone from an object, an old column or an old definition, is for its owner (`mayReadDefinitions`).
 *
 * Every way in which a role can reach the past must ask here. `rights` are always by today's catalog, and whatever is
 * looked up through them is a read of the transaction. The definitions that are passed in may be of any time.
 */
import type { Definition, Id, RoutineDefinition, ViewDefinition } from '../../level2/definitions.ts';
import type { Catalog } from '../catalog.ts';
import { type Owned, ownedWhole, permissionDenied, type Rights } from '../rights.ts';
import { meansTheSame } from './same-meaning.ts';

/** What keeps the role from naming the object today: its schema, or the object itself if it has been dropped. */
function barrierTo(rights: Rights, object: Definition): Definition | undefined {
  if (rights.superuser) return undefined;
  const now = rights.today(object);
  const whole = now && ownedWhole(rights.catalog, now);
  if (!whole) return object;
  if (whole.kind === 'schema' || whole.kind === 'database') return undefined;
  const schema = rights.catalog.get(whole.parent, 'schema');
  return rights.has(schema, 'usage') ? undefined : schema;
}

/** For a relation that was found in an old catalog, where it may have had another name and another schema. */
export function requireReach(rights: Rights, relation: Owned): void {
  const barrier = barrierTo(rights, relation);
  if (barrier) throw permissionDenied(barrier.kind === 'schema' ? barrier : relation);
}

/** Whether it may know of a table's rows, or of a sequence's values. `mayReadColumn` decides how much of a row. */
export function mayReadRows(rights: Rights, relation: Owned): boolean {
  return rights.hasAny(relation, 'select') && !barrierTo(rights, relation);
}

/** With no slot, all columns and the hidden ones. A right on the whole covers only the columns that it has today. */
export function mayReadColumn(rights: Rights, relation: Owned, slot: number | undefined): boolean {
  if (rights.superuser) return true;
  const now = rights.today(relation);
  const dropped = slot !== undefined && now && 'columns' in now && !now.columns.some((each) => each.slot === slot);
  return (!dropped || rights.owns(relation)) && rights.has(relation, 'select', slot);
}

/** The record of a schema change can hold values and SQL that nothing shows today. */
export function mayReadDefinitions(rights: Rights, object: Definition): boolean {
  return rights.owns(object) && !barrierTo(rights, object);
}

/**
 * The role whose rights the query of a view has, where `then` is the catalog that the view is from. If the view has
 * come to mean something else, the old query is treated as one that the asker has typed.
 */
export function readerOf(rights: Rights, view: ViewDefinition, then: Catalog): Id {
  if (rights.superuser) return rights.role;
  const now = rights.today(view);
  if (!now) throw permissionDenied(view);
  if (meansTheSame(view, then, rights.catalog)) return now.owner;
  for (const { id } of view.query.uses) {
    const used = then.get(id);
    if (used?.kind === 'table' || used?.kind === 'view') requireReach(rights, used);
  }
  return rights.role;
}

/** Whether a routine of the catalog `then` may run for the role. One that has changed must not run as another role. */
export function mayRun(rights: Rights, routine: RoutineDefinition, then: Catalog): boolean {
  if (rights.superuser) return true;
  const lends = routine.securityDefiner && routine.owner !== rights.role;
  return rights.has(routine, 'execute') && (!lends || meansTheSame(routine, then, rights.catalog));
}
