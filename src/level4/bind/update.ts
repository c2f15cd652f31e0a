/** Binds UPDATE and DELETE. Each is a query that finds the rows, under a node that changes them. */
import type { Delete, Update } from '../syntax/tree/write.ts';
import { bindAssignments, bindWriteTarget, withReturning } from './assignment.ts';
import type { BoundQuery } from './binder.ts';
import { conjunctsOf } from './expr.ts';
import { bindCondition } from './expression.ts';
import { bindFrom } from './from.ts';
import { filtered, projected } from './relation.ts';
import { rulesOf } from './row-expression.ts';
import type { Scope } from './scope.ts';

export function bindUpdateOrDelete(node: Update | Delete, outer: Scope, counted: boolean): BoundQuery {
  const target = bindWriteTarget(node, outer.binder);
  const others = node.kind === 'update' ? node.from : node.using;
  const { relation, ranges } = bindFrom(others, outer, { relation: target.scan, ranges: [target.range] });
  const scope = outer.inner({ ranges, clause: { name: 'UPDATE' } });
  const input = filtered(relation, conjunctsOf(node.where && bindCondition(node.where, scope.in({ name: 'WHERE' }))));
  const shared = { rules: rulesOf(outer.binder, target.table), slots: target.scan.slots, counted };
  if (node.kind === 'delete') return withReturning(node, { kind: 'delete', ...shared, input }, ranges, outer);
  const { assignments, rows } = bindAssignments(node.assignments, target, scope);
  return withReturning(node, { kind: 'update', ...shared, input: projected(input, rows), assignments }, ranges, outer);
}
