/** Visits the expressions inside an expression. A subquery is a scope of its own, and is not entered. */
import type { Call, Expression, FrameBound, SortKey } from './tree/expression.ts';
import type { Subscript } from './tree/name.ts';

/** Calls `visit` on each node, parents first. Returning `false` skips what is inside that node. */
export function walk(root: Expression, visit: (node: Expression) => unknown): void {
  if (visit(root) === false) return;
  for (const child of children(root)) walk(child, visit);
}

/** The expressions directly inside a node. */
export function children(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'number':
    case 'string':
    case 'boolean':
    case 'null':
    case 'parameter':
    case 'default':
    case 'column':
    case 'subquery':
      return [];
    case 'star':
    case 'field':
    case 'not':
    case 'is':
    case 'cast':
    case 'collate':
    case 'quantifiedQuery':
      return present([node.operand]);
    case 'subscript':
      return present([node.operand, ...node.subscripts.flatMap(bounds)]);
    case 'operator':
    case 'distinct':
      return present([node.left, node.right]);
    case 'and':
    case 'or':
      return node.operands;
    case 'between':
      return [node.operand, node.low, node.high];
    case 'in':
      return [node.operand, ...node.list];
    case 'quantifiedArray':
      return [node.operand, node.array];
    case 'case':
      return present([node.operand, ...node.branches.flatMap((arm) => [arm.condition, arm.result]), node.otherwise]);
    case 'array':
      return node.elements;
    case 'row':
      return node.fields;
    case 'call':
      return callChildren(node);
  }
}

function callChildren({ args, orderBy, withinGroup, filter, over }: Call): Expression[] {
  return present([
    ...args,
    ...sorted(orderBy),
    ...sorted(withinGroup),
    filter,
    ...(over?.partitionBy ?? []),
    ...sorted(over?.orderBy),
    offset(over?.frame?.from),
    offset(over?.frame?.to),
  ]);
}

function bounds(subscript: Subscript): (Expression | undefined)[] {
  return subscript.kind === 'index' ? [subscript.index] : [subscript.lower, subscript.upper];
}

function sorted(keys: readonly SortKey[] = []): Expression[] {
  return keys.map((key) => key.expression);
}

function offset(bound: FrameBound | undefined): Expression | undefined {
  return bound && 'offset' in bound ? bound.offset : undefined;
}

function present(nodes: readonly (Expression | undefined)[]): Expression[] {
  return nodes.filter((node) => node !== undefined);
}
