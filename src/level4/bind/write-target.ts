/**
 * What INSERT, UPDATE and DELETE write to. It is always one table, seen through any number of simple views. Each view
 * renames or computes columns, adds its WHERE, and has the level below it checked against its owner's rights.
 */

import { sqlState } from '../../common/sql-state.ts';
import { type Column, isTemporary, type TableDefinition, type ViewDefinition } from '../../level2/definitions.ts';
import { firstColumnSlot } from '../../level2/row.ts';
import type { Span } from '../syntax/tree/name.ts';
import type { Write as WriteSyntax } from '../syntax/tree/write.ts';
import type { Binder } from './binder.ts';
import { typed } from './coerce.ts';
import { conjunctsOf, constant, type Expr } from './expr.ts';
import { bindCondition } from './expression.ts';
import { mistake } from './mistake.ts';
import type { Name } from './names.ts';
import { policiesOn } from './policies.ts';
import { actingOwner, guarded } from './read-rights.ts';
import { projected, type Relation, type Scan } from './relation.ts';
import { defaultOf } from './row-expression.ts';
import { nothingLifted, type Range, Scope, type ScopeColumn } from './scope.ts';
import { bindTargets } from './select-list.ts';
import { notUpdatable, obstacleAmong, simpleQueryOf } from './simple-view.ts';
import { aliased, insideView, scanOf, viewQuery, viewRange } from './table-source.ts';
import { triggersOn } from './trigger.ts';
import type { Policies } from './write-tree.ts';

export type Event = WriteSyntax['kind'];

/** A view's WHERE, over the variables of the scan. */
export interface ViewCondition {
  readonly view: ViewDefinition;
  readonly condition: Expr;
  /** Whether a new row must meet it too. */
  readonly checked: boolean;
}

/** A column as the statement names it. */
export interface Place {
  /** The table's column that holds its values. */
  readonly column: Column;
  /** Checks the right to give it a value. */
  claim(event: Event): void;
  /** What UPDATE means by DEFAULT. */
  reset(): Expr;
}

interface Selection {
  any: boolean;
}

export interface WriteTarget {
  /** What the statement names, and `range` shows. */
  readonly relation: TableDefinition | ViewDefinition;
  readonly range: Range;
  readonly table: TableDefinition;
  readonly scan: Scan;
  /** Present if `table` only stands for a view with INSTEAD OF triggers: its rows, in the variables of `scan`. */
  readonly viewRows?: () => Relation;
  /** The table's own columns. Naming them takes no right. */
  readonly stored: Range;
  /** Innermost first. */
  readonly conditions: readonly ViewCondition[];
  /** By the slots of `relation`. A column that a view computes has none. */
  readonly places: ReadonlyMap<number, Place>;
  readonly policies: Policies | undefined;
  /** Whether the statement has named a column so far, and so must meet the policies for SELECT too. */
  readonly selection: Selection;
  /** What the views put in a column of the table that an INSERT leaves out. */
  viewDefault(column: Column): Expr | undefined;
  /** The same with variables of its own, for another version of the row. */
  again(alias: string): WriteTarget;
}

interface Request {
  /** Asks only whether a view could be written through without its INSTEAD OF triggers. */
  readonly ignoresTriggers?: boolean;
  readonly name: Name;
  readonly alias: string;
  readonly event: Event;
  readonly selection?: Selection;
}

function tableTarget(binder: Binder, table: TableDefinition, request: Request): WriteTarget {
  const { scan, range } = scanOf(binder, table, request.name, request.alias);
  if (!isTemporary(table.id)) binder.findings.writesPermanent = true;
  const placeOf = (column: Column): Place => ({
    column,
    claim: (event) => binder.names.reader?.require(table, event, column.slot),
    reset: () => defaultOf(binder, column),
  });
  const policies = policiesOn(binder, scan);
  const { selection = { any: false } } = request;
  const select = (): void => {
    selection.any = true;
  };
  const shown = guarded(binder, table, range);
  return {
    relation: table,
    range: policies ? withGuards(shown, new Set([select])) : shown,
    policies,
    selection,
    table,
    scan,
    stored: range,
    conditions: [],
    places: new Map(table.columns.map((column) => [column.slot, placeOf(column)])),
    viewDefault: () => undefined,
    again: (alias) => tableTarget(binder, table, { ...request, alias, selection }),
  };
}

/** A view's own text takes no right to read until the statement reads the view, so its guards are kept for then. */
function withGuardsKept(range: Range, kept: Set<() => void>): Range {
  const keep = ({ guard, ...column }: ScopeColumn): ScopeColumn => ({
    ...column,
    guard: guard && (() => void kept.add(guard)),
  });
  return { ...range, columns: range.columns.map(keep) };
}

function withGuards(range: Range, guards: ReadonlySet<() => void>): Range {
  const extend = (column: ScopeColumn): ScopeColumn => ({
    ...column,
    guard(): void {
      for (const guard of [column.guard, ...guards]) guard?.();
    },
  });
  return { ...range, columns: range.columns.map(extend) };
}

function placesThrough(
  binder: Binder,
  view: ViewDefinition,
  exprs: readonly Expr[],
  below: WriteTarget,
): Map<number, Place> {
  const places = new Map<number, Place>();
  view.columns.forEach((own, i) => {
    const source = below.range.columns.find(({ expr, hidden }) => expr === exprs[i] && !hidden);
    const place = source?.slot === undefined ? undefined : below.places.get(source.slot);
    if (!place) return;
    const claim = (event: Event): void => {
      binder.names.reader?.require(view, event, own.slot);
      place.claim(event);
    };
    places.set(own.slot, { column: place.column, claim, reset: () => defaultOf(binder, own) });
  });
  return places;
}

function viewTarget(binder: Binder, view: ViewDefinition, request: Request): WriteTarget {
  const { event } = request;
  const inner = binder.stored(view.query, actingOwner(binder, view));
  const { select, from } = simpleQueryOf(view, inner.names, event);
  const below = targetNamed(inner, { name: from.name, alias: from.name.name, event, selection: request.selection });
  const guards = new Set<() => void>();
  const lifted = nothingLifted(select.windows);
  const scope = new Scope(inner).inner({
    ranges: [aliased(withGuardsKept(below.range, guards), from.alias)],
    lifted,
    clause: { name: 'SELECT', aggregates: true, windows: true, sets: true },
  });
  const exprs = bindTargets(select.targets, scope).map(({ expr }) => typed(inner, expr));
  const where = conjunctsOf(select.where && bindCondition(select.where, scope.in({ name: 'WHERE' })));
  const places = placesThrough(binder, view, exprs, below);
  const obstacle = obstacleAmong(lifted, places.size > 0 || event === 'delete');
  if (obstacle) throw notUpdatable(view, event, obstacle);
  const defaulted = view.columns.filter((own) => own.default);
  return {
    ...below,
    relation: view,
    range: withGuards(
      guarded(binder, view, { ...viewRange(binder, view, request.name, exprs), name: request.alias }),
      guards,
    ),
    conditions: [
      ...below.conditions.map((each) => ({ ...each, checked: each.checked || view.checkOption === 'cascaded' })),
      ...where.map((condition) => ({ view, condition, checked: view.checkOption !== undefined })),
    ],
    places,
    viewDefault(column): Expr | undefined {
      const own = defaulted.find(({ slot }) => places.get(slot)?.column === column);
      return own ? defaultOf(binder, own) : below.viewDefault(column);
    },
    again: (alias) =>
      insideView(view, () => viewTarget(binder, view, { ...request, alias, selection: below.selection })),
  };
}

/** A view that its triggers write to is bound as a table with no rules. */
function insteadTarget(binder: Binder, view: ViewDefinition, request: Request): WriteTarget {
  const width = Math.max(firstColumnSlot, ...view.columns.map(({ slot }) => slot + 1));
  const target = tableTarget(binder, { ...view, kind: 'table', width }, request);
  const viewRows = (): Relation => {
    const { relation, exprs } = viewQuery(binder, view);
    const exprAt = (slot: number): Expr | undefined => exprs[view.columns.findIndex((column) => column.slot === slot)];
    return projected(
      relation,
      [...target.scan.slots].map(([variable, slot]) => ({
        variable,
        expr: exprAt(slot) ?? constant(variable.type, 0),
      })),
    );
  };
  const range = { ...target.range, table: undefined, columns: target.range.columns.filter(({ hidden }) => !hidden) };
  return { ...target, relation: view, range, viewRows };
}

export function targetNamed(binder: Binder, request: Request): WriteTarget {
  const relation = binder.names.relation(request.name);
  if (relation.kind !== 'table' && relation.kind !== 'view') {
    throw mistake(sqlState.wrong_object_type, `cannot change ${relation.kind} "${relation.name}"`, undefined);
  }
  const target =
    relation.kind === 'table'
      ? tableTarget(binder, relation, request)
      : !request.ignoresTriggers &&
          triggersOn(binder.names.catalog, relation, request.event).some(({ timing }) => timing === 'instead of')
        ? insteadTarget(binder, relation, request)
        : insideView(relation, () => viewTarget(binder, relation, request));
  binder.names.reader?.requireAny(relation, request.event);
  return target;
}

export function bindWriteTarget({ table: name, alias, kind }: WriteSyntax, binder: Binder): WriteTarget {
  binder.findings.writes = true;
  if (!binder.names.findRelation(name) && binder.library.table(name)) {
    throw mistake(sqlState.insufficient_privilege, `permission denied: "${name.name}" is a system table`, name);
  }
  return targetNamed(binder, { name, alias: alias ?? name.name, event: kind });
}

/** The place that a statement gives a value to. It must have the right to. */
export function claimPlace(
  { relation, range, places }: WriteTarget,
  node: Span & { name: string },
  event: Event,
): Place {
  const slot = range.columns.find((column) => column.name === node.name && !column.hidden)?.slot;
  if (slot === undefined) {
    throw mistake(
      sqlState.undefined_column,
      `column "${node.name}" of relation "${relation.name}" does not exist`,
      node,
    );
  }
  const place = places.get(slot);
  if (!place) {
    const deed = event === 'insert' ? 'insert into' : 'update';
    throw mistake(
      sqlState.feature_not_supported,
      `cannot ${deed} column "${node.name}" of view "${relation.name}"`,
      node,
      {
        detail: 'View columns that are not columns of their base relation are not updatable.',
      },
    );
  }
  place.claim(event);
  return place;
}

/** A column of the table, as it is before the write. */
export function storedValue({ stored }: WriteTarget, slot: number | undefined): Expr | undefined {
  return stored.columns.find((column) => column.slot === slot && !column.hidden)?.expr;
}

/** What policies ask of a command, and of SELECT if the statement reads a column. Call it when all else is bound. */
export function askedOf<C extends Event, T>(
  { policies, selection }: WriteTarget,
  command: C,
  ask: (policies: Policies, command: C | 'select') => T[],
): T[] | undefined {
  return policies && [...ask(policies, command), ...(selection.any ? ask(policies, 'select') : [])];
}
