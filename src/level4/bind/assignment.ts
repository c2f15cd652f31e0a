/** What INSERT and UPDATE share: their target, the values given to its columns or parts of them, and RETURNING. */
import { jsonbType } from '../../common/types/json.ts';
import { baseOf } from '../../common/types/user.ts';
import type { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import type { Column, TableDefinition } from '../../level2/definitions.ts';
import { withElement, withSlice } from '../functions/array/subscript.ts';
import type { Expression } from '../syntax/tree/expression.ts';
import type { Assignment, AssignmentTarget, Write as WriteSyntax } from '../syntax/tree/write.ts';
import type { Binder, BoundQuery } from './binder.ts';
import { bindFields, bindSubscripts, fieldOf, namedField, rowOf } from './containers.ts';
import { call, constant, type Expr, newVariable, read } from './expr.ts';
import { mistake } from './mistake.ts';
import type { Computed, Relation, Scan } from './relation.ts';
import { assignable, defaultOf } from './row-expression.ts';
import type { Range, Scope } from './scope.ts';
import { bindTargets, withOutputs } from './select-list.ts';
import { rowSubquery } from './subquery.ts';
import { scanOf } from './table-source.ts';
import type { SlotValue } from './write-tree.ts';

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
  if (table.kind !== 'table') throw mistake('42809', `cannot change ${table.kind} "${table.name}"`, node.table);
  return { table, ...scanOf(binder, table, node.table, node.alias ?? node.table.name) };
}

export function targetColumn({ table, range }: WriteTarget, node: AssignmentTarget): Column {
  const slot = range.columns.find((column) => column.name === node.name && !column.hidden)?.slot;
  const column = table.columns.find((each) => each.slot === slot);
  if (!column) throw mistake('42703', `column "${node.name}" of relation "${table.name}" does not exist`, node);
  return column;
}

/** `whole` with `value` put at the end of a path of fields and subscripts. */
export function withPart(
  whole: Expr,
  path: AssignmentTarget['path'],
  value: Expr,
  node: AssignmentTarget,
  scope: Scope,
): Expr {
  const type = baseOf(whole.type);
  const stored = (expr: Expr, like: Expr): Expr => assignable(scope.binder, expr, newVariable(node.name, like), node);
  const [step] = path;
  if (!step) return stored(value, whole);
  if (step.kind === 'field') {
    const part = withPart(namedField(whole, step.name, step), path.slice(1), value, node, scope);
    const fields = (type.fields ?? []).map(({ name }, i) => ({
      name,
      expr: name === step.name ? part : fieldOf(whole, i),
    }));
    return stored(rowOf(fields, type), whole);
  }
  const subscripts = path.filter((each) => each.kind !== 'field');
  if (type === jsonbType || subscripts.length < path.length) {
    throw mistake('0A000', 'assignment to a part of a jsonb value or of an array element is not supported', node);
  }
  if (!type.element)
    throw mistake('42804', `cannot subscript type ${type.label} because it does not support subscripting`, node);
  const { slice, args, bounds } = bindSubscripts(subscripts, scope);
  const part = stored(value, { ...constant(slice ? type : type.element, null), typmod: whole.typmod });
  const put = (array: SqlArray | null, given: Value, values: (number | null)[]): Value => {
    const indexes = values.filter((index) => index !== null);
    if (indexes.length < values.length)
      throw mistake('22004', 'array subscript in assignment must not be null', undefined);
    return slice ? withSlice(array, bounds(indexes), given as SqlArray | null) : withElement(array, indexes, given);
  };
  return stored(
    call('[]=', type, [whole, part, ...args], put, { strict: false, rest: 2, typmod: whole.typmod }),
    whole,
  );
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
      const old = earlier?.expr ?? target.range.columns.find((each) => each.slot === column.slot)?.expr;
      assigned.set(column.slot, {
        expr: value && old ? withPart(old, place.path, value, place, scope) : defaultOf(binder, column),
        whole,
      });
    });
  }
  return { assignments: [...assigned].map(([slot, { expr }]) => ({ slot, expr })), rows };
}

export function withReturning(node: WriteSyntax, write: Relation, ranges: readonly Range[], outer: Scope): BoundQuery {
  const scope = outer.inner({ ranges, clause: { name: 'RETURNING' } });
  return withOutputs(write, bindTargets(node.returning ?? [], scope), scope);
}
