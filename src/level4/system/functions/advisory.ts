/** Advisory locks. Where PostgreSQL would wait for one, the statement fails, and the server runs it again later. */
import { unsupported } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type, int8Type } from '../../../common/types/integer.ts';
import { voidType } from '../../../common/types/pseudo.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import type { Value } from '../../../common/values/value.ts';
import { LockBusyError, type LockMode, type LockScope } from '../../advisory-locks.ts';
import type { Builtin } from '../../functions/builtin.ts';
import type { SessionState } from '../../session-state.ts';
import type { Inspection } from '../inspection.ts';
import type { Reading } from './define.ts';

const volatility = 'volatile';

/** Locks stand outside transactions, so a re-execution would find them as the first run left them. */
function lockerIn({ execution: { txn } }: Inspection): SessionState {
  txn.reexecutable = false;
  return txn.session;
}

function tryLock({ locks }: SessionState, key: string, mode: LockMode, scope: LockScope): boolean {
  if (scope === 'session' && !locks.keeps) {
    throw unsupported("a session's advisory lock outside a session", { hint: 'Take it through store.session().' });
  }
  return locks.take(key, mode, scope);
}

function lock(session: SessionState, key: string, mode: LockMode, scope: LockScope): Value {
  if (tryLock(session, key, mode, scope)) return '';
  throw new LockBusyError({ key, mode, scope });
}

function unlock(session: SessionState, key: string, mode: LockMode): boolean {
  if (session.locks.release(key, mode)) return true;
  const message = `you don't own a lock of type ${mode === 'shared' ? 'ShareLock' : 'ExclusiveLock'}`;
  session.notice({ severity: 'WARNING', code: sqlState.warning, message });
  return false;
}

function unlockAll(at: Inspection): Value {
  lockerIn(at).locks.releaseAll('session');
  return '';
}

function functionsOf(mode: LockMode, reading: Reading): Builtin[] {
  const keyed = (name: string, returns: SqlType, act: (session: SessionState, key: string) => Value): Builtin[] =>
    [[int8Type], [int4Type, int4Type]].map((params) => {
      const call = (at: Inspection, ...parts: Value[]): Value => act(lockerIn(at), parts.join(', '));
      return reading(mode === 'shared' ? `${name}_shared` : name, params, returns, call, { volatility });
    });
  return [
    ...keyed('pg_advisory_lock', voidType, (session, key) => lock(session, key, mode, 'session')),
    ...keyed('pg_advisory_xact_lock', voidType, (session, key) => lock(session, key, mode, 'transaction')),
    ...keyed('pg_try_advisory_lock', boolType, (session, key) => tryLock(session, key, mode, 'session')),
    ...keyed('pg_try_advisory_xact_lock', boolType, (session, key) => tryLock(session, key, mode, 'transaction')),
    ...keyed('pg_advisory_unlock', boolType, (session, key) => unlock(session, key, mode)),
  ];
}

export function advisoryFunctions(reading: Reading): Builtin[] {
  return [
    ...functionsOf('exclusive', reading),
    ...functionsOf('shared', reading),
    reading('pg_advisory_unlock_all', [], voidType, unlockAll, { volatility }),
  ];
}
