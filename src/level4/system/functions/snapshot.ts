/** `pg_export_snapshot`. The other half, SET TRANSACTION SNAPSHOT, is in `session/transaction-block.ts`. */

import { unsupported } from '../../../common/errors.ts';
import { textType } from '../../../common/types/text.ts';
import type { Execution } from '../../execution.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';
import { findSession } from '../../session-registry.ts';

let exported = 0;

function exportSnapshot({ txn }: Execution): string {
  const { session } = txn;
  if (findSession(session.processId)?.state !== session)
    throw unsupported('pg_export_snapshot outside the server and varve/pg');
  txn.pinSnapshot();
  if (session.exported?.txn !== txn) session.exported = { id: `${session.processId}-${++exported}`, txn };
  return session.exported.id;
}

export const snapshotFunction: Builtin = scalar('pg_export_snapshot', [], textType, exportSnapshot, {
  volatility: 'volatile',
});
