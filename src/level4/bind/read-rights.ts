/** The right to read a relation is checked as it is bound: once for the whole, and then for each column that is named. */
import type { Id, RoutineDefinition, ViewDefinition } from '../../level2/definitions.ts';
import { type Owned, permissionDenied } from '../../level3/rights.ts';
import type { Binder } from './binder.ts';
import type { Range, ScopeColumn } from './scope.ts';

/** Makes naming a column take the right to read it. A hidden one, as `_version`, takes that right on the whole. */
export function guarded(binder: Binder, relation: Owned, range: Range): Range {
  const { reader } = binder.names;
  if (!reader || reader.superuser) return range;
  const guard = (column: ScopeColumn): ScopeColumn => ({
    ...column,
    guard: () => reader.require(relation, 'select', column.hidden ? undefined : column.slot),
  });
  return { ...range, columns: range.columns.map(guard) };
}

/** For an item of FROM, whose rows can be counted even if no column is named. */
export function readable(binder: Binder, relation: Owned, range: Range): Range {
  const { reader } = binder.names;
  if (!reader || reader.superuser) return range;
  reader.requireAny(relation, 'select');
  return { ...guarded(binder, relation, range), guardLock: () => reader.requireAny(relation, 'update') };
}

/** A view read AS OF a point calls the routines of that time. Only today's may lend its owner's rights. */
export function requireExecute({ names: { user, reader } }: Binder, routine: RoutineDefinition): void {
  if (!user || !reader || user.superuser) return;
  user.require(routine, 'execute');
  const conduct = (of?: RoutineDefinition): string =>
    JSON.stringify([of?.owner, of?.securityDefiner, of?.body, of?.settings]);
  if (routine.securityDefiner && conduct(user.today(routine)) !== conduct(routine)) throw permissionDenied(routine);
}

/**
 * Whose rights a view's query has. A right on the view is one on today's query: an earlier one may have shown more,
 * so it gets only the rights of whoever asks.
 */
export function actingOwner({ names: { user } }: Binder, view: ViewDefinition): Id {
  const today = user?.today(view);
  if (!user || today === view) return view.owner;
  const meaning = ({ query }: ViewDefinition): string => JSON.stringify([query.text, query.uses.map(({ id }) => id)]);
  return today && meaning(today) === meaning(view) ? today.owner : user.role;
}
