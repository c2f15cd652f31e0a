/** What INSERT and UPDATE share: their target, the values given to its columns or parts of them, and RETURNING. */

import type { Column, TableDefinition } from '../../level2/definitions.ts';
import type { Expression } from '../syntax/tree/expression.ts';
import type { Assignment, AssignmentTarget, Write as WriteSyntax } from '../syntax/tree/write.ts';
import type { Binder, BoundQuery } from './binder.ts';
import { bindFields, fieldOf } from './containers.ts';
import { type Expr, newVariable, read } from './expr.ts';
import { mistake } from './mistake.ts';
import { withPart } from './part-assignment.ts';
import type { Computed, Scan } from './relation.ts';
import { defaultOf } from './row-expression.ts';
import type { Range, Scope } from './scope.ts';
import { bindTargets, withOutputs } from './select-list.ts';
import { rowSubquery } from './subquery.ts';
import { scanOf } from './table-source.ts';
import type { SlotValue, Write } from './write-tree.ts';

export interface WriteTarget {
  readonly table: TableDefinition;
  readonly scan: Scan;
  readonly range: Range;
}

export function bindWriteTarget(node: WriteSyntax, binder: Binder): WriteTarget {
  binder.findings.writes = true;
  if (!binder.names.findRelation(node.table) && binder.library.table(node.table)) {
    throw mistake('42501', `permission denied: "${node.table.name}" is a system table`, node.table);
  }
  const table = binder.names.relation(node.table);
  if (table.kind === 'view')
    throw mistake('0A000', `writing through view "${table.name}" is not supported`, node.table);
  if (table.kind !== 'table') throw mistake('42809', `cannot change ${table.kind} "${table.name}"`, node.table);
  return { table, ...scanOf(binder, table, node.table, node.alias ?? node.table.name) };
}

export function targetColumn({ table, range }: WriteTarget, node: AssignmentTarget): Column {
  const slot = range.columns.find((column) => column.name === node.name && !column.hidden)?.slot;
  const column = table.columns.find((each) => each.slot === slot);
  if (!column) throw mistake('42703', `column "${node.name}" of relation "${table.name}" does not exist`, node);
  return column;
}

/** `rows` are the subqueries of `SET (a, b) = (SELECT …)`, which must be computed before the assignments. */
export function bindAssignments(
  nodes: readonly Assignment[],
  target: WriteTarget,
  scope: Scope,
): { assignments: SlotValue[]; rows: Computed[] } {
  const { binder } = scope;
  const rows: Computed[] = [];
  const fieldValues = (node: Expression): (Expr | undefined)[] =>
    node.kind === 'default' ? [undefined] : bindFields([node], scope);
  const valuesOf = ({ kind, value }: Assignment): (Expr | undefined)[] => {
    if (kind === 'single') return [value.kind === 'default' ? undefined : binder.expression(value, scope)];
    if (value.kind !== 'subquery') return value.kind === 'row' ? value.fields.flatMap(fieldValues) : [];
    const expr = rowSubquery(value, scope);
    const variable = newVariable('row', expr);
    rows.push({ variable, expr });
    return (expr.type.fields ?? []).map((_, i) => fieldOf(read(variable), i));
  };
  const assigned = new Map<number, { expr: Expr; whole: boolean }>();
  for (const node of nodes) {
    const places = node.kind === 'single' ? [node.target] : node.targets;
    const values = valuesOf(node);
    if (values.length !== places.length)
      throw mistake('42601', 'number of columns does not match number of values', node);
    places.forEach((place, i) => {
      const column = targetColumn(target, place);
      const [value, earlier, whole] = [values[i], assigned.get(column.slot), place.path.length === 0];
      if (earlier && (earlier.whole || whole))
        throw mistake('42601', `multiple assignments to same column "${place.name}"`, place);
      if (value && (column.generated || column.identity === 'always')) {
        throw mistake('428C9', `column "${place.name}" can only be updated to DEFAULT`, place);
      }
      if (!value && !whole) throw mistake('0A000', 'cannot set a part of a column to DEFAULT', place);
      const old = earlier?.expr ?? target.range.columns.find((each) => each.slot === column.slot)?.expr;
      assigned.set(column.slot, {
        expr: value && old ? withPart(old, place.path, value, place, scope) : defaultOf(binder, column),
        whole,
      });
    });
  }
  return { assignments: [...assigned].map(([slot, { expr }]) => ({ slot, expr })), rows };
}

function isExternal(name: string, { start, end }: WriteSyntax, binder: Binder): boolean {
  return binder.external?.({ kind: 'column', qualifiers: [], name, start, end }) !== undefined;
}

/** RETURNING also sees the row as `old` and `new`, unless the statement has other uses for those names. */
export function withReturning(node: WriteSyntax, write: Write, ranges: readonly Range[], outer: Scope): BoundQuery {
  if (!node.returning) return { relation: write, columns: [] };
  const [target] = ranges;
  const other = scanOf(outer.binder, write.rules.table);
  const [old, now] = write.kind === 'delete' ? [target, other.range] : [other.range, target];
  const versions = [
    { ...old, name: 'old', qualifiedOnly: true },
    { ...now, name: 'new', qualifiedOnly: true },
  ].filter(({ name }) => !ranges.some((range) => range.name === name) && !isExternal(name, node, outer.binder));
  const scope = outer.inner({ ranges: [...ranges, ...versions], clause: { name: 'RETURNING' } });
  return withOutputs({ ...write, otherVersion: other.scan.slots }, bindTargets(node.returning, scope), scope);
}
