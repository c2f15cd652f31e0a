/** Binds UPDATE and DELETE. Each is a query that finds the rows, under a node that changes them. */

import type { Delete, Update } from '../syntax/tree/write.ts';
import { replaceScans } from './analysis.ts';
import { bindAssignments, rulesFor, withReturning } from './assignment.ts';
import type { BoundQuery } from './binder.ts';
import { bindCurrentOf } from './current-of.ts';
import { conjunctsOf } from './expr.ts';
import { bindCondition } from './expression.ts';
import { bindFrom } from './from.ts';
import { restricted } from './policies.ts';
import { behindBarrier, filtered, projected, type Relation } from './relation.ts';
import type { Scope } from './scope.ts';
import { askedOf, bindWriteTarget, type WriteTarget } from './write-target.ts';
import type { Write } from './write-tree.ts';

/** The rows that the target's views show. */
function rowsOf({ scan, viewRows, conditions }: WriteTarget): Relation {
  return [...new Set(conditions.map(({ view }) => view))].reduce((below: Relation, view) => {
    const rows = filtered(
      below,
      conditions.flatMap((each) => (each.view === view ? each.condition : [])),
    );
    return view.securityBarrier ? behindBarrier(rows) : rows;
  }, viewRows?.() ?? scan);
}

function withPolicies(rows: Relation, target: WriteTarget, event: 'update' | 'delete'): Relation {
  const conditions = askedOf(target, event, (policies, command) => policies.filters(command));
  return conditions ? replaceScans(rows, (scan) => (scan === target.scan ? restricted(scan, conditions) : scan)) : rows;
}

export function bindUpdateOrDelete(node: Update | Delete, outer: Scope, counted: boolean): BoundQuery {
  const target = bindWriteTarget(node, outer.binder);
  const others = node.kind === 'update' ? node.from : node.using;
  const shown = rowsOf(target);
  const { relation, ranges } = bindFrom(others, outer, { relation: shown, ranges: [target.range] });
  const scope = outer.inner({ ranges, clause: { name: 'UPDATE' } });
  const condition = node.currentOf
    ? bindCurrentOf(node.currentOf, target, outer.binder)
    : node.where && bindCondition(node.where, scope.in({ name: 'WHERE' }));
  const rules = rulesFor(target, outer.binder);
  const set = node.kind === 'update' ? bindAssignments(node.assignments, target, scope) : undefined;
  const makeWrite = (): Write => {
    const input = filtered(withPolicies(relation, target, node.kind), conjunctsOf(condition));
    const shared = { slots: target.scan.slots, counted };
    if (!set) return { kind: 'delete', ...shared, rules, input };
    const policyChecks = askedOf(target, 'update', (policies, command) => policies.ofNewRow(command));
    const { assignments, rows } = set;
    return { kind: 'update', ...shared, rules: { ...rules, policyChecks }, input: projected(input, rows), assignments };
  };
  return withReturning(node, makeWrite, target, ranges, outer);
}
