/** `pg_cancel_backend` and `pg_terminate_backend`, which reach the other registered sessions of the same store. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type } from '../../../common/types/integer.ts';
import type { Execution } from '../../execution.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';
import { findSession } from '../../session-registry.ts';
import { rightsIn } from '../../session-role.ts';

function signal(deed: 'cancel' | 'terminate', processId: number, { txn }: Execution): boolean {
  const { session } = txn;
  const other = findSession(processId);
  // Roles mean nothing outside their own database.
  if (other?.state.home !== session.home) {
    const message = `PID ${processId} is not a PostgreSQL backend process`;
    session.notice({ severity: 'WARNING', code: sqlState.warning, message });
    return false;
  }
  if (other.state.defaults.identity.login !== session.settings.role && !rightsIn(txn).superuser) {
    throw new VarveError(
      sqlState.insufficient_privilege,
      `permission denied to ${deed === 'cancel' ? 'cancel query' : 'terminate process'}`,
      {
        detail: 'Only a superuser, or the role that it logged in as, may do so.',
      },
    );
  }
  other[deed]();
  return true;
}

export const signalFunctions: readonly Builtin[] = (['cancel', 'terminate'] as const).map((deed) => {
  // A re-execution does not signal again.
  const call = (processId: number, execution: Execution): boolean =>
    execution.txn.session.take(`${deed} ${processId}`, () => signal(deed, processId, execution));
  return scalar(`pg_${deed}_backend`, [int4Type], boolType, call, { volatility: 'volatile' });
});
