/**
 * What `session_replication_role` does. As a replica, a session fires other triggers, and foreign keys neither refuse
 * its rows nor act on them. A valid key must hold all the same, so one that such a transaction leaves broken becomes
 * NOT VALID as it commits.
 */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { databaseId, type ForeignKeyDefinition, type TriggerDefinition } from '../../level2/definitions.ts';
import { invalidate } from '../../level3/partitions.ts';
import type { Execution } from '../execution.ts';

export function isReplica({ txn }: Execution): boolean {
  return txn.session.settings.replica;
}

export function firesIn({ firing }: TriggerDefinition, execution: Execution): boolean {
  return firing === 'always' || (firing === 'replica') === isReplica(execution);
}

/** Whether a test of a foreign key passes. If not, it warns that the key is no longer valid. */
export function stillHolds(key: ForeignKeyDefinition, { txn }: Execution, test: () => void): boolean {
  try {
    test();
    return true;
  } catch (error) {
    if (!(error instanceof VarveError && error.code === sqlState.foreign_key_violation)) throw error;
    const table = txn.writeSet.catalog.get(key.parent, 'table').name;
    const message = `foreign key "${key.name}" is now NOT VALID, since rows of table "${table}" violate it`;
    txn.session.notice({ severity: 'WARNING', code: error.code, message });
    return false;
  }
}

/** Puts off to the commit a check that a replica has passed over. */
export function reviewLater(key: ForeignKeyDefinition, { txn }: Execution, check: (later: Execution) => void): void {
  if (!key.validated) return;
  const review = (later: Execution): void => {
    const { writeSet } = later.txn;
    const now = writeSet.catalog.find(key.id);
    // A key whose columns have been converted since was tested as a whole then.
    if (now?.kind !== 'foreignKey' || `${[now.slots, now.targetSlots]}` !== `${[key.slots, key.targetSlots]}`) return;
    if (now.validated && !stillHolds(now, later, () => check(later))) invalidate(writeSet, now);
  };
  // Not under the key's id: a table with pending checks cannot be altered or truncated, and PostgreSQL has none here.
  txn.writeSet.deferred = { constraint: databaseId, check: review, earlier: txn.writeSet.deferred };
}
