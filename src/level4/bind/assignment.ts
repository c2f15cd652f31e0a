/** What INSERT and UPDATE share: their rules, the values given to columns or parts of them, and RETURNING. */

import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import type { Expression } from '../syntax/tree/expression.ts';
import type { Assignment, Write as WriteSyntax } from '../syntax/tree/write.ts';
import type { Binder, BoundQuery } from './binder.ts';
import { bindFields, fieldOf } from './containers.ts';
import { constant, type Expr, isNull, newVariable, not, read } from './expr.ts';
import { mistake } from './mistake.ts';
import { noDefaultForPart, type PartAssignment, withParts } from './part-assignment.ts';
import type { Computed } from './relation.ts';
import { rulesOf } from './row-expression.ts';
import type { Range, Scope } from './scope.ts';
import { bindTargets, withOutputs } from './select-list.ts';
import { rowSubquery } from './subquery.ts';
import { claimPlace, storedValue, type WriteTarget } from './write-target.ts';
import type { SlotValue, TableRules, Write } from './write-tree.ts';

/** The rules of the target's table, with the check options of the views that it is written through. */
export function rulesFor({ table, scan, conditions, viewRows }: WriteTarget, binder: Binder): TableRules {
  const viewChecks = conditions.flatMap(({ view, condition, checked }) =>
    checked ? { view: view.name, condition, slots: scan.slots } : [],
  );
  return { ...rulesOf(binder, table), viewChecks, instead: viewRows !== undefined };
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
  const assigned = new Map<number, { parts: PartAssignment[]; reset(): Expr; whole: boolean }>();
  for (const node of nodes) {
    const places = node.kind === 'single' ? [node.target] : node.targets;
    const values = valuesOf(node);
    if (values.length !== places.length)
      throw mistake(sqlState.syntax_error, 'number of columns does not match number of values', node);
    places.forEach((place, i) => {
      const { column, reset } = claimPlace(target, place, 'update');
      const [value, earlier, whole] = [values[i], assigned.get(column.slot), place.path.length === 0];
      if (earlier && (earlier.whole || whole))
        throw mistake(sqlState.syntax_error, `multiple assignments to same column "${place.name}"`, place);
      if (value && (column.generated || column.identity === 'always')) {
        throw mistake(sqlState.generated_always, `column "${place.name}" can only be updated to DEFAULT`, place);
      }
      if (!value && !whole) throw noDefaultForPart(place);
      assigned.set(column.slot, { parts: value ? [...(earlier?.parts ?? []), { place, value }] : [], reset, whole });
    });
  }
  const assignments = [...assigned].map(([slot, { parts, reset }]) => {
    const old = storedValue(target, slot);
    return { slot, expr: old && parts.length > 0 ? withParts(old, parts, scope) : reset() };
  });
  return { assignments, rows };
}

function isExternal(name: string, { start, end }: WriteSyntax, binder: Binder): boolean {
  return binder.external?.value({ kind: 'column', qualifiers: [], name, start, end }) !== undefined;
}

/** Where there is no row, what a view computes from it is NULL too. */
function orAbsent({ range, stored: { id } }: WriteTarget): Range {
  const ifPresent = (expr: Expr): Expr =>
    !id || expr.kind === 'variable'
      ? expr
      : { kind: 'case', type: expr.type, typmod: expr.typmod, args: [isNull(id), constant(expr.type, null), expr] };
  return { ...range, id, columns: range.columns.map((column) => ({ ...column, expr: ifPresent(column.expr) })) };
}

/**
 * RETURNING also sees the row as `old` and `new`, unless the statement has other uses for those names. The write is made
 * afterwards, since the policies that it must meet depend on whether any column is read.
 */
export function withReturning(
  node: WriteSyntax,
  makeWrite: () => Write,
  target: WriteTarget,
  ranges: readonly Range[],
  outer: Scope,
): BoundQuery {
  if (!node.returning) return { relation: makeWrite(), columns: [] };
  const other = target.again('old');
  const before = node.kind === 'delete' ? target.range : orAbsent(other);
  const old = { ...before, locked: constant(boolType, true) };
  const now =
    node.kind === 'delete'
      ? orAbsent(other)
      : { ...target.range, locked: node.kind === 'insert' && before.id ? not(isNull(before.id)) : undefined };
  const own = ranges.map((range) => (range !== target.range ? range : node.kind === 'delete' ? old : now));
  const versions = [
    { ...old, name: 'old', qualifiedOnly: true },
    { ...now, name: 'new', qualifiedOnly: true },
  ].filter(({ name }) => !ranges.some((range) => range.name === name) && !isExternal(name, node, outer.binder));
  const scope = outer.inner({ ranges: [...own, ...versions], clause: { name: 'RETURNING' } });
  const outputs = bindTargets(node.returning, scope);
  return withOutputs({ ...makeWrite(), otherVersion: other.scan.slots }, outputs, scope);
}
