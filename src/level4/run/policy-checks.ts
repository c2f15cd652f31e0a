/** The errors of row security. They show nothing of the row. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Row } from '../../level2/row.ts';
import { variablesOf } from '../bind/analysis.ts';
import type { PolicyCheck } from '../bind/write-tree.ts';
import type { Execution } from '../execution.ts';
import type { Compiler, Outer } from './operator.ts';
import { slotsOf } from './scan.ts';

/** Throws for a row that fails. */
export type RowCheck = (row: Row, execution: Execution) => void;

export function slotsChecked(checks: readonly PolicyCheck[] = []): number[] {
  return checks.flatMap(({ condition, slots }) => slotsOf(variablesOf([condition]), slots));
}

/** An `old` row is the one that ON CONFLICT DO UPDATE has met. */
export function compilePolicyChecks(
  checks: readonly PolicyCheck[] | undefined,
  version: 'old' | 'new',
  outer: Outer,
  compiler: Compiler,
): RowCheck[] {
  return (checks ?? []).map(({ table, policy, condition, slots }) => {
    const evaluate = compiler.expression(condition, slots, outer);
    const which = `${policy === undefined ? '' : ` "${policy}"`}${version === 'old' ? ' (USING expression)' : ''}`;
    const message = `new row violates row-level security policy${which} for table "${table}"`;
    return (row, execution) => {
      if (evaluate(row, execution) !== true) throw new VarveError(sqlState.insufficient_privilege, message);
    };
  });
}
