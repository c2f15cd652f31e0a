/**
 * The columns that PostgreSQL gives every table. A name is looked for here only when it means nothing else, so that none
 * of them hides a variable or a column of an outer query.
 */

import { sqlState } from '../../common/sql-state.ts';
import { oidType, xidType } from '../../common/types/integer.ts';
import type { ColumnReference } from '../syntax/tree/expression.ts';
import { constant, type Expr, isNull } from './expr.ts';
import { mistake } from './mistake.ts';
import type { Range, Scope } from './scope.ts';

const absent = ['xmin', 'cmin', 'cmax', 'ctid'];

export function tableNamed(node: ColumnReference, scope: Scope): Range | undefined {
  const qualifier = node.qualifiers.at(-1);
  if (qualifier !== undefined) return scope.range(qualifier, node);
  for (const { ranges } of scope.outward()) {
    const [first, second] = ranges.filter((range) => range.table && !range.qualifiedOnly);
    if (second) throw mistake(sqlState.ambiguous_column, `column reference "${node.name}" is ambiguous`, node);
    if (first) return first;
  }
  return undefined;
}

export function systemColumn(node: ColumnReference, scope: Scope): Expr | undefined {
  const { name } = node;
  if (name !== 'xmax' && name !== 'tableoid' && !absent.includes(name)) return undefined;
  const { table, id, locked, columns } = tableNamed(node, scope) ?? {};
  // Stored expressions see none of a table's hidden columns, and the rest take the same right to read.
  const version = columns?.find((column) => column.hidden && column.name === '_version');
  if (!table || !id || !version) return undefined;
  if (absent.includes(name)) {
    const hint = 'The column _version changes with each commit that changes its row.';
    throw mistake(sqlState.feature_not_supported, `system column "${name}" is not supported`, node, { hint });
  }
  version.guard?.();
  const type = name === 'xmax' ? xidType : oidType;
  // Transactions have no numbers, so `xmax` is only ever 0 or 1.
  const ifLocked = type === xidType && locked ? [locked, constant(type, 1)] : [];
  const otherwise = constant(type, type === xidType ? 0 : table.id);
  return { kind: 'case', type, args: [isNull(id), constant(type, null), ...ifLocked, otherwise] };
}
