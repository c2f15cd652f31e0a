/** CHECKPOINT. The statement itself only checks the right; the driver then waits for the ledger to write one. */
import { unsupported, VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { Rights } from '../level3/rights.ts';
import type { Prepared } from '../level4/prepared.ts';
import type { Txn } from '../level4/txn.ts';
import type { ClientStatement } from './statement.ts';
import { action } from './utility.ts';

export function isCheckpoint({ command }: ClientStatement): boolean {
  return command.statement.kind === 'checkpoint';
}

export function checkMayCheckpoint({ writeSet, session }: Txn): void {
  if (new Rights(writeSet.catalog, session.settings.role).superuser) return;
  throw new VarveError(sqlState.insufficient_privilege, 'permission denied to execute CHECKPOINT command', {
    detail: 'Only a superuser may execute this command.',
  });
}

export function prepareCheckpoint(txn: Txn): Prepared {
  return action('CHECKPOINT', () => checkMayCheckpoint(txn));
}

/** For the calls that cannot wait. */
export function refuseCheckpoint(statement: ClientStatement): void {
  if (!isCheckpoint(statement)) return;
  throw unsupported('CHECKPOINT in a synchronous call', { hint: 'Use store.execute() or a session.' });
}
