/**
 * One connection's side of a store's advisory locks. They exclude as PostgreSQL's do, but the engine waits for none.
 *
 * Only a session can keep a lock, because only a session is sure to end. A transaction of the library is a value that
 * may be dropped at any time: it respects the locks of sessions and keeps none.
 */
import { VarveError } from '../common/errors.ts';
import { spend } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';

export type LockMode = 'exclusive' | 'shared';
export type LockScope = 'session' | 'transaction';

interface Hold {
  readonly key: string;
  readonly mode: LockMode;
  readonly scope: LockScope;
}

/** For a transaction's lock it is 40001, since running the transaction again is the cure. */
export class LockBusyError extends VarveError {
  readonly key: string;
  readonly mode: LockMode;

  constructor({ key, mode, scope }: Hold) {
    super(
      scope === 'session' ? sqlState.lock_not_available : sqlState.serialization_failure,
      `advisory lock ${key} is held by another session`,
      {
        hint: 'This statement cannot wait for a lock. Try again.',
      },
    );
    this.key = key;
    this.mode = mode;
  }
}

export class AdvisoryLocks {
  /** Whether a lock that is taken here stays taken. */
  readonly keeps: boolean;
  /** Shared by all the connections of a store: who holds each key, with one entry for each time it was taken. */
  readonly #holders: Map<string, Map<Hold, AdvisoryLocks>>;
  /** Each with the value of `taken` before it. */
  readonly #own = new Map<Hold, number>();
  #taken = 0;
  #wanted: Omit<Hold, 'scope'> | undefined;

  constructor(store?: AdvisoryLocks) {
    this.keeps = store !== undefined;
    this.#holders = store ? store.#holders : new Map();
  }

  forSession(): AdvisoryLocks {
    return new AdvisoryLocks(this);
  }

  /** How many locks it has ever taken and kept. */
  get taken(): number {
    return this.#taken;
  }

  /** False if another session is in the way. */
  take(key: string, mode: LockMode, scope: LockScope): boolean {
    const holders = this.#holders.get(key) ?? new Map<Hold, AdvisoryLocks>();
    spend(256 * (holders.size + 1));
    if (this.#blockers(key, mode).length > 0) return false;
    if (!this.keeps) return true;
    const hold = { key, mode, scope };
    this.#holders.set(key, holders.set(hold, this));
    this.#own.set(hold, this.#taken++);
    return true;
  }

  /** Undoes one `take` for the session. False if there was none. */
  release(key: string, mode: LockMode): boolean {
    for (const [hold, holder] of this.#holders.get(key) ?? []) {
      if (holder !== this || hold.mode !== mode || hold.scope !== 'session') continue;
      this.#drop(hold);
      return true;
    }
    return false;
  }

  releaseAll(scope: LockScope): void {
    for (const hold of this.#own.keys()) if (hold.scope === scope) this.#drop(hold);
  }

  /** Frees what it has taken since `taken` had this value. */
  releaseSince(taken: number): void {
    for (const [hold, place] of this.#own) if (place >= taken) this.#drop(hold);
  }

  /** False if there is no need to. It counts as waiting until `stopWaiting`, and throws if that would be for ever. */
  waitFor(key: string, mode: LockMode): boolean {
    const awaited = new Set(this.#blockers(key, mode));
    for (const other of awaited) {
      if (other.#wanted) for (const next of other.#blockers(other.#wanted.key, other.#wanted.mode)) awaited.add(next);
    }
    if (awaited.has(this)) throw new VarveError(sqlState.deadlock_detected, 'deadlock detected');
    this.#wanted = { key, mode };
    return awaited.size > 0;
  }

  stopWaiting(): void {
    this.#wanted = undefined;
  }

  #blockers(key: string, mode: LockMode): AdvisoryLocks[] {
    return [...(this.#holders.get(key) ?? [])]
      .filter(([other, holder]) => holder !== this && (mode === 'exclusive' || other.mode === 'exclusive'))
      .map(([, holder]) => holder);
  }

  #drop(hold: Hold): void {
    const holders = this.#holders.get(hold.key);
    holders?.delete(hold);
    if (holders?.size === 0) this.#holders.delete(hold.key);
    this.#own.delete(hold);
  }
}
