/** The right to read a relation is checked as it is bound: once for the whole, and then for each column that is named. */
import type { Id, RoutineDefinition, ViewDefinition } from '../../level2/definitions.ts';
import { mayReadColumn, mayRun, readerOf, requireReach } from '../../level3/history/past-rights.ts';
import { type Owned, permissionDenied } from '../../level3/rights.ts';
import type { Binder } from './binder.ts';
import type { Range, ScopeColumn } from './scope.ts';

/** Makes naming a column take the right to read it. A hidden one, as `_version`, takes that right on the whole. */
export function guarded(binder: Binder, relation: Owned, range: Range): Range {
  const { reader } = binder.names;
  if (!reader || reader.superuser) return range;
  const guard = (column: ScopeColumn): ScopeColumn => ({
    ...column,
    guard(): void {
      if (!mayReadColumn(reader, relation, column.hidden ? undefined : column.slot)) throw permissionDenied(relation);
    },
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

/** For a name that is read AS OF a point. Looking it up has checked only the schema that it was in then. */
export function requireReachToday({ names: { reader } }: Binder, relation: Owned): void {
  if (reader) requireReach(reader, relation);
}

/** A view that is read AS OF a point calls the routines of that time. */
export function requireExecute({ names: { user, reader }, past }: Binder, routine: RoutineDefinition): void {
  if (!user || !reader) return;
  const allowed = past ? mayRun(user, routine, past.version.state.catalog) : user.has(routine, 'execute');
  if (!allowed) throw permissionDenied(routine);
}

/** The definition whose options hold. In the past that is today's, but a superuser's read does not depend on today. */
export function governingView({ names: { user }, past }: Binder, view: ViewDefinition): ViewDefinition {
  return (past && user && !user.superuser && user.today(view)) || view;
}

/** The role whose rights a view's query has. */
export function actingOwner(binder: Binder, view: ViewDefinition): Id {
  const { user, reader } = binder.names;
  const { past } = binder;
  const owner = user && reader && past ? readerOf(user, view, past.version.state.catalog) : view.owner;
  return user && governingView(binder, view).securityInvoker ? user.role : owner;
}
