/**
 * One connection's side of a store's advisory locks. They exclude as PostgreSQL's do, but nobody waits for one.
 *
 * Only a session can keep a lock, because only a session is sure to end. A transaction of the library is a value that
 * may be dropped at any time: it respects the locks of sessions and keeps none.
 */

export type LockMode = 'exclusive' | 'shared';
export type LockScope = 'session' | 'transaction';

interface Hold {
  readonly key: string;
  readonly mode: LockMode;
  readonly scope: LockScope;
}

export class AdvisoryLocks {
  /** Whether a lock that is taken here stays taken. */
  readonly keeps: boolean;
  /** Shared by all the connections of a store: who holds each key, with one entry for each time it was taken. */
  readonly #holders: Map<string, Map<Hold, AdvisoryLocks>>;
  readonly #own = new Set<Hold>();

  constructor(store?: AdvisoryLocks) {
    this.keeps = store !== undefined;
    this.#holders = store ? store.#holders : new Map();
  }

  forSession(): AdvisoryLocks {
    return new AdvisoryLocks(this);
  }

  /** False if another session is in the way. */
  take(key: string, mode: LockMode, scope: LockScope): boolean {
    const holders = this.#holders.get(key) ?? new Map<Hold, AdvisoryLocks>();
    for (const [other, holder] of holders) {
      if (holder !== this && (mode === 'exclusive' || other.mode === 'exclusive')) return false;
    }
    if (!this.keeps) return true;
    const hold = { key, mode, scope };
    this.#holders.set(key, holders.set(hold, this));
    this.#own.add(hold);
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
    for (const hold of this.#own) if (hold.scope === scope) this.#drop(hold);
  }

  #drop(hold: Hold): void {
    const holders = this.#holders.get(hold.key);
    holders?.delete(hold);
    if (holders?.size === 0) this.#holders.delete(hold.key);
    this.#own.delete(hold);
  }
}
