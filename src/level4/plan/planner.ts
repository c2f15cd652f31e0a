/**
 * What the planner's modules share. Planning is one descent of the bound tree: each node is asked for its rows under
 * some conditions and in some order, hands down what it can, and answers with an equal tree and its estimated cost.
 */
import { invariant } from '../../common/errors.ts';
import type { Id } from '../../level2/definitions.ts';
import { type State, tableIn } from '../../level3/state.ts';
import type { Table } from '../../level3/table.ts';
import type { Expr } from '../bind/expr.ts';
import { filtered, type Relation, type Scan, type SortKey } from '../bind/relation.ts';

export interface Request {
  /** These must hold. A variable in them that the relation does not make is a parameter to it. */
  readonly conditions: readonly Expr[];
  /** This order would spare a sort. */
  readonly order: readonly SortKey[];
  /** How many rows will be taken, if they come in that order. */
  readonly wanted: number;
}

export const everything: Request = { conditions: [], order: [], wanted: Infinity };

export interface Planned {
  readonly relation: Relation;
  readonly rows: number;
  /** In rows handled. */
  readonly cost: number;
  /** Whether the rows come in the requested order. */
  readonly ordered: boolean;
}

export interface Planner {
  readonly tables: Tables;
  plan(relation: Relation, request: Request): Planned;
}

/** The tables as they are while a statement is prepared. A cached plan must not keep them alive, hence `release`. */
export class Tables {
  /** The sizes that the plan was chosen for. */
  readonly sizes = new Map<Id, number>();
  #state: State | undefined;

  constructor(state: State) {
    this.#state = state;
  }

  of(scan: Pick<Scan, 'table' | 'past'>): Table {
    invariant(this.#state, 'a plan is being made after its statement was prepared');
    return tableIn(scan.past ?? this.#state, scan.table.id);
  }

  size(scan: Scan): number {
    const { size } = this.of(scan).rows;
    this.sizes.set(scan.table.id, size);
    return size;
  }

  release(): void {
    this.#state = undefined;
  }
}

export function selectivity(conditions: readonly Expr[]): number {
  const share = (condition: Expr): number =>
    (condition.kind === 'compare' && condition.operator === '=') || condition.kind === 'isNull'
      ? 0.1
      : condition.kind === 'in'
        ? 0.2
        : 0.4;
  return conditions.reduce((product, condition) => product * share(condition), 1);
}

export function isHint(condition: Expr): boolean {
  return condition.kind === 'hint';
}

/** What a condition says, for choosing the rows to read. The result must not be tested. */
export function unhinted(condition: Expr): Expr {
  return isHint(condition) ? condition.args[0] : condition;
}

export function withFilter(planned: Planned, given: readonly Expr[]): Planned {
  const conditions = given.filter((condition) => !isHint(condition));
  if (conditions.length === 0) return planned;
  const rows = Math.max(1, planned.rows * selectivity(conditions));
  return { ...planned, relation: filtered(planned.relation, conditions), rows, cost: planned.cost + planned.rows / 4 };
}

export function sortCost(rows: number): number {
  return (rows * Math.log2(rows + 1)) / 3;
}

/** Splits items into those that pass a test and the rest. */
export function partition<T>(items: readonly T[], test: (item: T) => boolean): [T[], T[]] {
  const parts: [T[], T[]] = [[], []];
  for (const item of items) parts[test(item) ? 0 : 1].push(item);
  return parts;
}
