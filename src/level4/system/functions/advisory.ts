/** Advisory locks. One that is busy fails its statement, which the driver may then undo and run again after a wait. */
import { unsupported } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type, int8Type } from '../../../common/types/integer.ts';
import { voidType } from '../../../common/types/pseudo.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import type { Int64, Value } from '../../../common/values/value.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { advisoryLock, type Lock, modeName } from '../../locks/lock.ts';
import { LockBusyError, type LockScope } from '../../locks/locker.ts';
import type { SessionState } from '../../session-state.ts';
import type { Inspection } from '../inspection.ts';
import type { Reading } from './define.ts';

const volatility = 'volatile';

/** Locks stand outside transactions, so a re-execution would find them as the first run left them. */
function lockerIn({ execution: { txn } }: Inspection): SessionState {
  txn.reexecutable = false;
  txn.lockWrites();
  return txn.session;
}

function tryLock({ locks }: SessionState, lock: Lock, scope: LockScope): boolean {
  if (scope === 'session' && locks.keeps !== 'all') {
    throw unsupported("a session's advisory lock outside a session", { hint: 'Take it through store.session().' });
  }
  return locks.tryTake(lock, scope);
}

function takeLock(session: SessionState, lock: Lock, scope: LockScope): Value {
  const { locks } = session;
  if (tryLock(session, lock, scope)) return '';
  if (locks.patience?.explicitMs) locks.block(lock);
  throw new LockBusyError(lock, scope);
}

function unlock(session: SessionState, lock: Lock): boolean {
  if (session.locks.unlock(lock)) return true;
  const message = `you don't own a lock of type ${modeName(lock.mode)}`;
  session.notice({ severity: 'WARNING', code: sqlState.warning, message });
  return false;
}

function unlockAll(at: Inspection): Value {
  lockerIn(at).locks.unlockAll();
  return '';
}

function functionsOf(mode: 'exclusive' | 'share', reading: Reading): Builtin[] {
  const keyed = (name: string, returns: SqlType, act: (session: SessionState, lock: Lock) => Value): Builtin[] =>
    [[int8Type], [int4Type, int4Type]].map((params) => {
      const call = (at: Inspection, ...key: Int64[]): Value => act(lockerIn(at), advisoryLock(key, mode));
      return reading(mode === 'share' ? `${name}_shared` : name, params, returns, call, { volatility });
    });
  return [
    ...keyed('pg_advisory_lock', voidType, (session, lock) => takeLock(session, lock, 'session')),
    ...keyed('pg_advisory_xact_lock', voidType, (session, lock) => takeLock(session, lock, 'transaction')),
    ...keyed('pg_try_advisory_lock', boolType, (session, lock) => tryLock(session, lock, 'session')),
    ...keyed('pg_try_advisory_xact_lock', boolType, (session, lock) => tryLock(session, lock, 'transaction')),
    ...keyed('pg_advisory_unlock', boolType, unlock),
  ];
}

export function advisoryFunctions(reading: Reading): Builtin[] {
  return [
    ...functionsOf('exclusive', reading),
    ...functionsOf('share', reading),
    reading('pg_advisory_unlock_all', [], voidType, unlockAll, { volatility }),
  ];
}
