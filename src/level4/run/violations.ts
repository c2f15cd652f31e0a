/** The errors for rows that break a table's constraints. They show no value that the role could not select. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Value } from '../../common/values/value.ts';
import type { Column, IndexDefinition, TableDefinition, TypeRef } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import { typeIn } from '../../level3/catalog-types.ts';
import { isUnderPolicies } from '../../level3/row-security.ts';
import type { Execution } from '../execution.ts';
import { audienceOf } from '../session-role.ts';

const longestShown = 64;

function printed(type: TypeRef, value: Value, execution: Execution): string {
  if (value === null) return 'null';
  const text = typeIn(execution.txn.writeSet.state.catalog, type.oid).print(value, execution);
  return text.length > longestShown ? `${text.slice(0, longestShown)}...` : text;
}

/** As in `(id, name)=(1, Ada)`. */
export function keyText(
  parts: readonly { name: string; type: TypeRef }[],
  values: readonly Value[],
  execution: Execution,
): string {
  return `(${parts.map(({ name }) => name).join(', ')})=(${parts.map(({ type }, i) => printed(type, values[i], execution)).join(', ')})`;
}

/** Where a slot is absent, as for an expression, it takes the right on the whole table. */
export function mayShow(table: TableDefinition, slots: readonly (number | undefined)[], execution: Execution): boolean {
  const rights = audienceOf(execution.txn);
  return !isUnderPolicies(rights, table) && slots.every((slot) => rights.has(table, 'select', slot));
}

export function columnsAt(table: TableDefinition, slots: readonly number[]): Column[] {
  return slots.flatMap((slot) => table.columns.find((column) => column.slot === slot) ?? []);
}

/** An update shows only the columns that it used, since showing another would be a read of it. */
export function failingRow(
  table: TableDefinition,
  row: Row,
  shown: ReadonlySet<number> | undefined,
  execution: Execution,
): string | undefined {
  const columns = table.columns.filter(({ slot }) => (!shown || shown.has(slot)) && mayShow(table, [slot], execution));
  if (columns.length === 0) return undefined;
  const names = columns.length < table.columns.length ? `(${columns.map(({ name }) => name).join(', ')}) = ` : '';
  return `Failing row contains ${names}(${columns.map(({ slot, type }) => printed(type, row[slot], execution)).join(', ')}).`;
}

export function notNullViolation(table: TableDefinition, column: Column, detail?: string): VarveError {
  const message = `null value in column "${column.name}" of relation "${table.name}" violates not-null constraint`;
  return new VarveError(sqlState.not_null_violation, message, { detail, table: table.name, column: column.name });
}

export function checkViolation(table: TableDefinition, constraint: string, detail?: string): VarveError {
  const message = `new row for relation "${table.name}" violates check constraint "${constraint}"`;
  return new VarveError(sqlState.check_violation, message, { detail, table: table.name, constraint });
}

export function boundViolation(table: TableDefinition, detail?: string): VarveError {
  const message = `new row for relation "${table.name}" violates partition constraint`;
  return new VarveError(sqlState.check_violation, message, { detail, table: table.name });
}

export function viewViolation(view: string, detail?: string): VarveError {
  return new VarveError(sqlState.with_check_option_violation, `new row violates check option for view "${view}"`, {
    detail,
  });
}

export function uniqueViolation(
  table: TableDefinition,
  index: IndexDefinition,
  values: readonly Value[],
  execution: Execution,
): VarveError {
  const parts = index.keys.map(({ slot = 0, expression, type }) => ({
    name: expression?.text ?? columnsAt(table, [slot])[0].name,
    type,
  }));
  const slots = index.keys.map(({ slot }) => slot);
  return new VarveError(sqlState.unique_violation, `duplicate key value violates unique constraint "${index.name}"`, {
    detail: mayShow(table, slots, execution) ? `Key ${keyText(parts, values, execution)} already exists.` : undefined,
    table: table.name,
    constraint: index.name,
  });
}
