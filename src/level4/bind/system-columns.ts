/**
 * The columns that PostgreSQL gives every table. A name is looked for here only when it means nothing else, so that none
 * of them hides a variable or a column of an outer query.
 */

import { sqlState } from '../../common/sql-state.ts';
import { oidType, xidType } from '../../common/types/integer.ts';
import type { Value } from '../../common/values/value.ts';
import { crc32, crc32OfInteger } from '../../level1/crc32.ts';
import { firstColumnSlot } from '../../level2/row.ts';
import type { Origin } from '../prepared.ts';
import type { ColumnReference, Expression } from '../syntax/tree/expression.ts';
import { rangeMeant } from './containers.ts';
import { ctidOf, primaryOf } from './ctid.ts';
import { anyLocale, call, constant, type Expr, isNull, read, type Variable } from './expr.ts';
import { mistake } from './mistake.ts';
import { partitionVariable } from './partitions.ts';
import { policyClause } from './policy-condition.ts';
import type { Range, Scope } from './scope.ts';
import { standardDomain } from './standard-domains.ts';

/** PostgreSQL's `attnum` of each. */
const systemColumnNumbers = new Map(
  ['ctid', 'xmin', 'cmin', 'xmax', 'cmax', 'tableoid'].map((name, i) => [name, -1 - i]),
);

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

const encoder = new TextEncoder();

/**
 * Transactions have no numbers, and a commit has no position until it is made. What an optimistic check needs is a value
 * that RETURNING can give and later reads repeat, so `xmin` is a checksum of the row. It reads every column.
 */
function xminOf(id: Expr, slots: ReadonlyMap<Variable, number>): Expr {
  const columns = [...slots].filter(([, slot]) => slot >= firstColumnSlot).sort(([, a], [, b]) => a - b);
  const checksum = ([own, ...values]: readonly Value[]): Value => {
    let sum = 1;
    for (const [i, value] of values.entries()) {
      if (value === null) continue;
      const [{ type }, slot] = columns[i];
      const bytes = encoder.encode(type.print(value, anyLocale));
      sum = crc32(crc32OfInteger(sum, slot * 2 ** 32 + bytes.length), bytes, 0, bytes.length);
    }
    return own === null ? null : sum;
  };
  const args = [id, ...columns.map(([variable]) => read(variable))];
  return call('xmin', xidType, args, checksum, { strict: false, rest: 0 });
}

export function systemColumn(node: ColumnReference, scope: Scope): Expr | undefined {
  const { name } = node;
  if (!systemColumnNumbers.has(name)) return undefined;
  const { table, id, slots, locked, columns } = tableNamed(node, scope) ?? {};
  if (!table && [...scope.outward()].some(({ clause }) => clause === policyClause))
    throw mistake(sqlState.feature_not_supported, `system column "${name}" in a policy is not supported`, node);
  // Stored expressions see none of a table's hidden columns, and the rest take the same right to read.
  const version = columns?.find((column) => column.hidden && column.name === '_version');
  if (!table || !id || !slots || !version) return undefined;
  if (name === 'cmin' || name === 'cmax') {
    throw mistake(sqlState.feature_not_supported, `system column "${name}" is not supported`, node);
  }
  version.guard?.();
  if (name === 'xmin') return xminOf(id, slots);
  if (name === 'ctid') return ctidOf(slots, primaryOf(table.id, scope.binder.names.catalog));
  const type = name === 'xmax' ? xidType : oidType;
  // `xmax` is only ever 0 or 1.
  const ifLocked = type === xidType && locked ? [locked, constant(type, 1)] : [];
  const partition = type === oidType ? partitionVariable({ table, slots }) : undefined;
  const otherwise = partition ? read(partition) : constant(type, type === xidType ? 0 : table.id);
  return { kind: 'case', type, args: [isNull(id), constant(type, null), ...ifLocked, otherwise] };
}

/** Of an expression that has been bound. A cast that changes nothing leaves a column a column. */
export function originOf(node: Expression, scope: Scope): Origin | undefined {
  if (node.kind === 'field')
    return rangeMeant(node.operand, scope)?.columns.find(({ name }) => name === node.name)?.origin;
  if (node.kind === 'cast' && node.operand.kind === 'column' && !standardDomain(node.type)) {
    const column = scope.column(node.operand);
    const { type, typmod } = scope.binder.names.type(node.type);
    return column?.expr.type.oid === type.oid && column.expr.typmod === typmod ? column.origin : undefined;
  }
  if (node.kind !== 'column' || scope.binder.external) return undefined;
  const column = scope.column(node);
  if (column) return column.origin;
  const number = systemColumnNumbers.get(node.name);
  const isRange = node.qualifiers.length === 0 && scope.range(node.name, node);
  const table = number === undefined || isRange ? undefined : tableNamed(node, scope)?.table;
  return table && number !== undefined ? { relation: table.id, number } : undefined;
}
