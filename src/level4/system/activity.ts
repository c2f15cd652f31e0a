/** The sessions of a store and their locks. These stand outside the database, so reading them leaves no read constraint. */
import { arrayOf } from '../../common/types/array.ts';
import { int4Type, xidType } from '../../common/types/integer.ts';
import { inetType } from '../../common/types/network.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import { databaseId } from '../../level2/definitions.ts';
import type { Builtin } from '../functions/builtin.ts';
import { type Lock, modeName } from '../locks/lock.ts';
import { sessionsOf } from '../session-registry.ts';
import type { SessionState } from '../session-state.ts';
import {
  bool,
  int2,
  int4,
  int8,
  type Listing,
  listing,
  name,
  oid,
  type SystemColumn,
  text,
  timestamptz,
} from './define-table.ts';
import type { Reading } from './functions/define.ts';
import type { Inspection } from './inspection.ts';

const lockTypes = { row: 'tuple', key: 'key', table: 'relation', advisory: 'advisory' };
const noXid: SystemColumn<unknown> = { type: xidType, value: () => null };

/** PostgreSQL shows an advisory lock's key as two halves, and says whether it was given as one number or two. */
function advisoryParts({ subject }: Lock): readonly number[] {
  if (typeof subject === 'number') return [];
  const halves = subject.length === 1 ? [BigInt(subject[0]) >> 32n, subject[0]] : subject;
  return [...halves.map((half) => Number(BigInt.asUintN(32, BigInt(half)))), subject.length];
}

const pgLocks = (): Listing =>
  listing('pg_locks', ({ session }: Inspection) => session.locks.table.all(), {
    locktype: text(({ lock }) => lockTypes[lock.kind]),
    database: oid(databaseId),
    relation: oid(({ lock }) => (typeof lock.subject === 'number' ? lock.subject : undefined)),
    // A row is named by its id, in two parts.
    page: int4(({ lock }) => (typeof lock.name === 'number' ? Math.floor(lock.name / 2 ** 15) % 2 ** 31 : undefined)),
    tuple: int2(({ lock }) => (typeof lock.name === 'number' ? lock.name % 2 ** 15 : undefined)),
    virtualxid: text(),
    transactionid: noXid,
    classid: oid(({ lock }) => advisoryParts(lock)[0]),
    objid: oid(({ lock }) => advisoryParts(lock)[1]),
    objsubid: int2(({ lock }) => advisoryParts(lock)[2]),
    virtualtransaction: text(({ owner }) => `${owner.session?.processId ?? 0}/0`),
    pid: int4(({ owner }) => owner.session?.processId),
    mode: text(({ lock }) => modeName(lock.mode)),
    granted: bool(({ granted }) => granted),
    fastpath: bool(false),
    waitstart: timestamptz(({ owner, granted }) => (granted ? undefined : owner.session?.activity?.waitStart)),
  });

/** A session of the library may be dropped without a word, so it is known only to itself, or while it has a lock. */
function sessions({ session }: Inspection): SessionState[] {
  const lockers = session.locks.table.all().flatMap(({ owner }) => owner.session ?? []);
  const all = new Set([...sessionsOf(session.home), ...lockers, ...(session.activity ? [session] : [])]);
  return [...all].sort((a, b) => a.processId - b.processId);
}

function stateOf({ activity }: SessionState): string {
  if (activity?.isRunning) return 'active';
  if (!activity?.transaction) return 'idle';
  return activity.transaction.failed ? 'idle in transaction (aborted)' : 'idle in transaction';
}

function waitOf({ locks, activity }: SessionState): readonly string[] {
  const lock = locks.table.waiterOf(locks)?.lock;
  if (lock) return ['Lock', lockTypes[lock.kind]];
  return activity?.isRunning ? [] : ['Client', 'ClientRead'];
}

function mayWatch(other: SessionState, { rights }: Inspection): boolean {
  return rights.inherits(other.defaults.identity.login);
}

/** What a session is doing is shown only to a superuser and to its own role. */
function guarded<V>(
  cell: (other: SessionState) => V | undefined,
): (other: SessionState, at: Inspection) => V | undefined {
  return (other, at) => (mayWatch(other, at) ? cell(other) : undefined);
}

const pgStatActivity = (): Listing =>
  listing('pg_stat_activity', sessions, {
    datid: oid(databaseId),
    datname: name((s) => s.database),
    pid: int4((s) => s.processId),
    leader_pid: int4(),
    usesysid: oid((s) => s.defaults.identity.login),
    usename: name((s) => s.user),
    application_name: text((s) => s.settings.get('application_name')),
    client_addr: { type: inetType, value: () => null },
    client_hostname: text(),
    client_port: int4(),
    backend_start: timestamptz(guarded((s) => s.activity?.connectedAt)),
    xact_start: timestamptz(guarded((s) => s.activity?.transaction?.startedAt)),
    query_start: timestamptz(guarded((s) => s.activity?.queryStart)),
    state_change: timestamptz(guarded((s) => s.activity?.changedAt)),
    wait_event_type: text(guarded((s) => waitOf(s)[0])),
    wait_event: text(guarded((s) => waitOf(s)[1])),
    state: text(guarded(stateOf)),
    backend_xid: noXid,
    backend_xmin: noXid,
    query_id: int8(),
    query: text((s, at) => (mayWatch(s, at) ? s.activity?.query : '<insufficient privilege>')),
    backend_type: text(guarded(() => 'client backend')),
  });

export const activityTables = [pgLocks, pgStatActivity];

/** A call of the library counts as process 0. */
function blockingPids(at: Inspection, processId: number): SqlArray {
  const waiter = sessions(at).find((each) => each.processId === processId);
  const blockers = waiter ? at.session.locks.table.blockersOf(waiter.locks) : [];
  return new SqlArray(blockers.map(({ session }) => session?.processId ?? 0));
}

export function activityFunctions(reading: Reading): Builtin[] {
  return [reading('pg_blocking_pids', [int4Type], arrayOf(int4Type), blockingPids, { volatility: 'volatile' })];
}
