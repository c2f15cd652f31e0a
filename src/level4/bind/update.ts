/** Binds UPDATE and DELETE. Each is a query that finds the rows, under a node that changes them. */

import type { Delete, Update } from '../syntax/tree/write.ts';
import { bindAssignments, rulesFor, withReturning } from './assignment.ts';
import type { BoundQuery } from './binder.ts';
import { bindCurrentOf } from './current-of.ts';
import { conjunctsOf } from './expr.ts';
import { bindCondition } from './expression.ts';
import { bindFrom } from './from.ts';
import { filtered, projected } from './relation.ts';
import type { Scope } from './scope.ts';
import { bindWriteTarget } from './write-target.ts';

export function bindUpdateOrDelete(node: Update | Delete, outer: Scope, counted: boolean): BoundQuery {
  const target = bindWriteTarget(node, outer.binder);
  const others = node.kind === 'update' ? node.from : node.using;
  const shown = filtered(
    target.viewRows?.() ?? target.scan,
    target.conditions.map(({ condition }) => condition),
  );
  const { relation, ranges } = bindFrom(others, outer, { relation: shown, ranges: [target.range] });
  const scope = outer.inner({ ranges, clause: { name: 'UPDATE' } });
  const condition = node.currentOf
    ? bindCurrentOf(node.currentOf, target, outer.binder)
    : node.where && bindCondition(node.where, scope.in({ name: 'WHERE' }));
  const input = filtered(relation, conjunctsOf(condition));
  const shared = { rules: rulesFor(target, outer.binder), slots: target.scan.slots, counted };
  if (node.kind === 'delete') return withReturning(node, { kind: 'delete', ...shared, input }, target, ranges, outer);
  const { assignments, rows } = bindAssignments(node.assignments, target, scope);
  return withReturning(
    node,
    { kind: 'update', ...shared, input: projected(input, rows), assignments },
    target,
    ranges,
    outer,
  );
}
