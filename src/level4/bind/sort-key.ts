import type { SortKey as SortSyntax } from '../syntax/tree/expression.ts';
import { typed } from './coerce.ts';
import { orderingOf } from './compare.ts';
import { type Expr, sameExpr } from './expr.ts';
import type { SortKey } from './relation.ts';
import type { Scope } from './scope.ts';

export function sortKey(node: SortSyntax, expr: Expr): SortKey {
  const nullsFirst = node.nulls ? node.nulls === 'first' : node.descending;
  return { expr, ordering: orderingOf(expr, 'an ordering', node), descending: node.descending, nullsFirst };
}

export function bindSortKeys(nodes: readonly SortSyntax[], scope: Scope): SortKey[] {
  return nodes.map((node) => sortKey(node, typed(scope.binder, scope.binder.expression(node.expression, scope))));
}

export function ascending(expr: Expr): SortKey {
  return { expr, ordering: orderingOf(expr, 'an equality'), descending: false, nullsFirst: false };
}

export function sameExprs(a: readonly Expr[], b: readonly Expr[]): boolean {
  return a.length === b.length && a.every((expr, i) => sameExpr(expr, b[i]));
}

export function sameSortKeys(a: readonly SortKey[], b: readonly SortKey[]): boolean {
  const same = (key: SortKey, i: number): boolean =>
    key.descending === b[i].descending &&
    key.nullsFirst === b[i].nullsFirst &&
    key.ordering.collator === b[i].ordering.collator &&
    sameExpr(key.expr, b[i].expr);
  return a.length === b.length && a.every(same);
}
