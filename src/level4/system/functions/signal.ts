/** `pg_cancel_backend` and `pg_terminate_backend`, which reach the other registered sessions of the same store. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type } from '../../../common/types/integer.ts';
import { predefinedRoles } from '../../../level3/predefined.ts';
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
  const rights = rightsIn(txn);
  const target = rights.of(other.state.defaults.identity.login);
  const reaches = rights.inherits(target.role) || rights.inherits(predefinedRoles.pg_signal_backend);
  if (!rights.superuser && (target.superuser || !reaches)) {
    throw new VarveError(
      sqlState.insufficient_privilege,
      `permission denied to ${deed === 'cancel' ? 'cancel query' : 'terminate process'}`,
      {
        detail:
          'It takes the privileges of its role or of pg_signal_backend, and only a superuser reaches a superuser.',
      },
    );
  }
  txn.requireTurn();
  other[deed]();
  return true;
}

export const signalFunctions: readonly Builtin[] = (['cancel', 'terminate'] as const).map((deed) => {
  // A re-execution does not signal again.
  const call = (processId: number, execution: Execution): boolean =>
    execution.txn.session.take(`${deed} ${processId}`, () => signal(deed, processId, execution));
  return scalar(`pg_${deed}_backend`, [int4Type], boolType, call, { volatility: 'volatile' });
});
