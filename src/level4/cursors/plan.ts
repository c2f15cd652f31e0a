/** Plans a cursor's query, and works out what can be done with it: run it twice, scroll, find its current row. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Id, IndexDefinition } from '../../level2/definitions.ts';
import { anatomy, outputsOf, passedOn } from '../bind/analysis.ts';
import type { Binder } from '../bind/binder.ts';
import { addressOf, primaryOf } from '../bind/ctid.ts';
import type { Expr } from '../bind/expr.ts';
import type { Relation, Scan } from '../bind/relation.ts';
import { Scope } from '../bind/scope.ts';
import type { Volatility } from '../functions/builtin.ts';
import type { Prepared } from '../prepared.ts';
import { prepareBound } from '../run/statement.ts';
import type { CursorOptions } from '../syntax/tree/cursor.ts';
import type { Query } from '../syntax/tree/query.ts';
import type { Txn } from '../txn.ts';

/** Where a cursor's rows show which row of a table they come from. */
export interface Address {
  readonly table: Id;
  readonly primary: IndexDefinition | undefined;
  /** Of the row's id, and then of its primary key. */
  readonly positions: readonly number[];
}

export interface CursorPlan extends Prepared {
  /** Whether a second run on the same snapshot is sure to give the same rows, and to do nothing else. */
  readonly repeatable: boolean;
  readonly scrollable: boolean;
  readonly addresses: readonly Address[];
}

function isRepeatable(root: Relation): boolean {
  const isSteady = (volatility: Volatility): boolean => volatility === 'immutable' || volatility === 'stable';
  const relations = new Set([root]);
  const allows = (expr: Expr): boolean => {
    if (expr.kind === 'subquery') relations.add(expr.rows.relation);
    return (expr.kind !== 'call' || isSteady(expr.volatility)) && expr.args.every(allows);
  };
  for (const node of relations) {
    const { inputs, exprs } = anatomy(node);
    if ((node.kind === 'generated' && !isSteady(node.volatility)) || !exprs.every(allows)) return false;
    for (const input of inputs) relations.add(input);
  }
  return true;
}

/** Any query could scroll. Without SCROLL, these are the ones that do in PostgreSQL. */
function scrollsByDefault(node: Relation): boolean {
  switch (node.kind) {
    case 'scan':
    case 'generated':
    case 'sort':
    case 'sharedScan':
      return true;
    case 'values':
      return node.rows.length > 1;
    case 'barrier':
    case 'filter':
    case 'project':
    case 'limit':
    case 'with':
      return scrollsByDefault(node.input);
    case 'setOperation':
      return node.operator === 'union' && node.inputs.every(({ relation }) => scrollsByDefault(relation));
    default:
      return false;
  }
}

function scansIn(node: Relation): Scan[] {
  return node.kind === 'scan' ? [node] : passedOn(node).flatMap(scansIn);
}

/** The tables that WHERE CURRENT OF can change: those that are locked, or else the one of a query with no join. */
function updatableScans(node: Relation): Scan[] {
  switch (node.kind) {
    case 'scan':
      return node.past ? [] : [node];
    case 'lockRows':
      return scansIn(node).filter(({ slots }) => node.tables.some(({ id }) => slots.has(id)));
    case 'barrier':
    case 'filter':
    case 'project':
    case 'sort':
    case 'limit':
    case 'with':
      return updatableScans(node.input);
    default:
      return [];
  }
}

function checkLocking({ scroll, hold, insensitive }: CursorOptions): void {
  const refuse = (code: string, phrase: string, kind: string): never => {
    throw new VarveError(code, `DECLARE ${phrase} ... FOR UPDATE is not supported`, {
      detail: `${kind} cursors must be READ ONLY.`,
    });
  };
  if (hold) refuse(sqlState.feature_not_supported, 'CURSOR WITH HOLD', 'Holdable');
  if (scroll) refuse(sqlState.feature_not_supported, 'SCROLL CURSOR', 'Scrollable');
  if (insensitive) refuse(sqlState.invalid_cursor_definition, 'INSENSITIVE CURSOR', 'Insensitive');
}

export function planCursor(query: Query, options: CursorOptions, binder: Binder, txn: Txn): CursorPlan {
  const { relation, columns } = binder.query(query, new Scope(binder));
  const { findings, names } = binder;
  const locks = findings.locks !== undefined;
  if (query.kind === 'select' && query.locks?.length) checkLocking(options);
  const tables = updatableScans(relation).flatMap(({ table, slots }) => {
    const primary = primaryOf(table.id, names.catalog);
    const variables = addressOf(slots, primary);
    return variables.every((variable) => outputsOf(relation).has(variable))
      ? { table: table.id, primary, variables }
      : [];
  });
  const hidden = tables.flatMap(({ variables }) => variables.map((variable) => ({ name: variable.name, variable })));
  const bound = { relation, columns: [...columns, ...hidden] };
  const prepared = prepareBound('SELECT', bound, binder, txn, { demand: 1 });
  const rest = (prepared.columns ?? []).slice(columns.length).map(({ position }) => position);
  return {
    ...prepared,
    columns: prepared.columns?.slice(0, columns.length),
    // What SKIP LOCKED and NOWAIT give depends on the locks of the moment.
    repeatable: !findings.callsRoutines && !findings.writes && findings.locks !== 'at once' && isRepeatable(relation),
    scrollable: options.scroll ?? (!locks && scrollsByDefault(relation)),
    addresses: tables.map(({ variables, ...each }) => ({ ...each, positions: rest.splice(0, variables.length) })),
  };
}
