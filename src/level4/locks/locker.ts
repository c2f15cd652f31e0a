/**
 * One session's side of the lock table. The engine never waits. A statement that meets a busy lock notes it as `blocked`
 * and runs on, and `session/turn.ts` then undoes the statement, waits, and runs it again.
 */

import { VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { spend } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { isTemporary } from '../../level2/definitions.ts';
import type { Effect } from '../../level3/draft.ts';
import type { SessionState } from '../session-state.ts';
import type { Settings } from '../settings.ts';
import { covers, excludes, type Lock, type LockMode, type UpdateMode } from './lock.ts';
import { endless, type Hold, type LockTable, type Owner, type Patience, type Waiter } from './table.ts';
import { locksOf } from './write-locks.ts';

/** A lock of scope `statement` is kept until the statement ends: a run that was undone took it, or one that may be has unlocked it. */
export type LockScope = 'session' | 'transaction' | 'statement';

/**
 * Only what is sure to end can keep a lock. A `Transaction` value may be dropped at any time, and keeps `nothing`. A call
 * such as `transact` keeps those on `data`, but no advisory lock, since it could not wait for another call's.
 */
export type Keeping = 'nothing' | 'data' | 'all';

interface OwnHold extends Hold {
  scope: LockScope;
  /** The value of `taken` when it was taken. */
  readonly place: number;
  /** Whether it was the session's until the statement under way unlocked it. */
  isUnlocked?: boolean;
}

interface UnlistedWrites {
  readonly effects: readonly Effect[];
  readonly place: number;
  updates: UpdateMode;
}

/** Stops a statement that cannot run on without a lock, as none can without an advisory one. For a transaction's lock the cure is a retry. */
export class LockBusyError extends VarveError {
  constructor(lock: Lock, scope: LockScope) {
    const code = scope === 'session' ? sqlState.lock_not_available : sqlState.serialization_failure;
    super(code, `${lock.kind === 'advisory' ? lock.name : `a ${lock.kind} lock`} is held by another session`, {
      hint: 'This statement cannot wait for a lock. Try again.',
    });
  }
}

const holdBytes = 256;

export class Locker implements Owner {
  readonly table: LockTable;
  session: SessionState | undefined;
  readonly keeps: Keeping;
  idleSinceMs: number | undefined = -Infinity;
  /** Present while a statement runs that can wait. Without it, locks are taken whoever else holds them. */
  patience: Patience | undefined;
  /** The first busy lock that the statement under way has met. It has taken none on data since. */
  blocked: Lock | undefined;
  settingsWhenBlocked: Settings | undefined;
  /** Whether that statement has asked for a lock that the session did not have. */
  asked = false;
  /** A lock that another had asked for, and still held when this one was let in. */
  overridden: Hold | undefined;
  /** Whose locks it counts as its own. */
  readonly #self: Owner;
  #holds: OwnHold[] = [];
  #unlisted: UnlistedWrites[] = [];
  #taken = 0;
  #statementStart = 0;
  /** How many writes of the transaction have had their locks. */
  #writeCount = 0;
  #observer: Locker | undefined;

  constructor(table: LockTable, keeps: Keeping, self?: Owner) {
    this.table = table;
    this.keeps = keeps;
    this.#self = self ?? this;
  }

  /** One that sees the table as this one does, and keeps nothing. */
  get observer(): Locker {
    if (this.keeps === 'nothing') return this;
    this.#observer ??= new Locker(this.table, 'nothing', this);
    return this.#observer;
  }

  /** Rises with each lock that is taken. */
  get taken(): number {
    return this.#taken;
  }

  /** Call it when a statement ends. */
  fallIdle(): void {
    this.idleSinceMs = this.#holds.length > 0 || this.#unlisted.length > 0 ? performance.now() : -Infinity;
  }

  /** Whether `takeForWrites` has anything to do. */
  get heedsWrites(): boolean {
    return this.keeps !== 'nothing' && !this.blocked && (this.#writeCount < limits.writeLocks || this.#meetsOthers);
  }

  /** Takes a lock on data, or else notes it as `blocked`. */
  take(lock: Lock): void {
    if (this.keeps === 'nothing' || this.blocked) return;
    // Sessions number their temporary tables alike, so a lock on one would hold up another's.
    if (typeof lock.subject === 'number' && isTemporary(lock.subject)) return;
    const { patience } = this;
    if (patience && !this.table.isFree({ owner: this, lock, patience })) this.block(lock);
    else if (lock.explicit || this.#writeCount < limits.writeLocks) this.#hold(lock, 'transaction');
  }

  block(lock: Lock): void {
    if (this.blocked) return;
    this.blocked = lock;
    this.settingsWhenBlocked = this.session?.settings;
  }

  /** Takes a lock only if nobody else holds it or waits for it, however long they have been idle. */
  tryTake(lock: Lock, scope: LockScope = 'transaction'): boolean {
    if (!this.isFree(lock)) return false;
    if (this.keeps === 'all' || (this.keeps === 'data' && lock.kind !== 'advisory')) this.#hold(lock, scope);
    return true;
  }

  isFree(lock: Lock): boolean {
    return this.table.isFree({ owner: this.#self, lock, patience: endless });
  }

  /** Writes beyond `limits.writeLocks` wait for the locks of others, but take none. */
  takeForWrites(effects: readonly Effect[], updates: UpdateMode): void {
    if (this.#meetsOthers) {
      for (const lock of locksOf(effects, updates)) {
        this.take(lock);
        if (this.blocked) return;
        if (lock.kind !== 'table') this.#writeCount++;
      }
      return;
    }
    const room = limits.writeLocks - this.#writeCount;
    this.#unlisted.push({
      effects: effects.length > room ? effects.slice(0, room) : effects,
      place: this.#taken++,
      updates,
    });
    this.#writeCount += effects.length;
    this.table.unlisted.add(this);
  }

  listWrites(): void {
    this.table.unlisted.delete(this);
    for (const { effects, place, updates } of this.#unlisted.splice(0)) {
      for (const lock of locksOf(effects, updates)) {
        if (!this.#has(lock)) this.#add({ owner: this, lock, scope: 'transaction', place });
      }
    }
  }

  /** Gives its shared updates a stronger mode, in the order in which they were made. It stops at a busy one, and gives that. */
  strengthenUpdates(mode: UpdateMode): Lock | undefined {
    if (this.#unlisted.length > 0 && this.#meetsOthers) this.listWrites();
    const isWeaker = (held: LockMode): boolean => held !== mode && (held === 'increment' || held === 'committing');
    for (const writes of this.#unlisted) if (isWeaker(writes.updates)) writes.updates = mode;
    for (const hold of this.#holds) {
      if (!isWeaker(hold.lock.mode)) continue;
      const lock = { ...hold.lock, mode };
      if (this.patience && !this.table.isFree({ owner: this, lock, patience: this.patience })) return lock;
      hold.lock = lock;
    }
    return undefined;
  }

  /** A place in a queue, for `LockTable.enqueue`. Once it is granted, the lock is kept until the statement ends. */
  waiterFor(lock: Lock, patience: Patience, onGrant: () => void): Waiter {
    const grant = (): void => {
      this.#hold(lock, 'statement');
      this.idleSinceMs = undefined;
      onGrant();
    };
    return { owner: this, lock, patience, grant };
  }

  /** For a statement that is undone, to run again: what it has taken since `taken` had this value keeps its turn. */
  keepTurn(taken: number): void {
    this.#dropUnlisted(taken);
    for (const hold of this.#holds) {
      if (hold.place >= taken) hold.scope = 'statement';
      else if (hold.isUnlocked) [hold.scope, hold.isUnlocked] = ['session', false];
    }
    this.blocked = undefined;
  }

  startStatement(patience: Patience | undefined): void {
    this.patience = patience;
    this.asked = false;
    this.#statementStart = this.#taken;
  }

  endStatement(): void {
    this.patience = undefined;
    this.blocked = undefined;
    this.overridden = undefined;
    this.releaseAll('statement');
  }

  /** Undoes one `tryTake` for the session. False if there was none. */
  unlock({ name, mode }: Lock): boolean {
    const held = this.#holds.findLast(
      ({ lock, scope }) => lock.name === name && lock.mode === mode && scope === 'session',
    );
    spend(this.#holds.length);
    if (held) this.#unlock([held]);
    return held !== undefined;
  }

  unlockAll(): void {
    this.#unlock(this.#holds.filter(({ scope }) => scope === 'session'));
  }

  /** Frees those of a scope, or only those of them that were taken since `taken` had the value `since`. */
  releaseAll(scope: LockScope, since = 0): void {
    if (scope === 'transaction') {
      this.#dropUnlisted(since);
      if (since === 0) this.#writeCount = 0;
    }
    if (this.#holds.length > 0) this.#release((hold) => hold.scope === scope && hold.place >= since);
  }

  /** For statements that are to run again unseen, and will take their advisory locks again. */
  releaseAdvisorySince(taken: number): void {
    if (this.#holds.length === 0) return;
    this.#release(({ lock, scope, place }) => lock.kind === 'advisory' && scope !== 'statement' && place >= taken);
  }

  /** A statement that can wait may yet be undone, so the locks that it found go only as it ends. */
  #unlock(holds: readonly OwnHold[]): void {
    const freed = new Set(holds.filter(({ place }) => !this.patience || place >= this.#statementStart));
    for (const hold of holds) [hold.scope, hold.isUnlocked] = ['statement', true];
    this.#release((hold) => freed.has(hold));
  }

  get #meetsOthers(): boolean {
    return this.patience !== undefined && !this.table.isAlone(this, this.#holds.length);
  }

  #has(lock: Lock): boolean {
    // Every hold here is one of this locker's, or it has another owner.
    const holds = this.table.holdsOn(lock) as readonly OwnHold[];
    return holds.some(
      (hold) =>
        hold.owner === this &&
        hold.scope !== 'statement' &&
        covers(hold.lock.mode, lock.mode) &&
        (hold.lock.explicit || !lock.explicit),
    );
  }

  /** An advisory lock must be released as often as it was taken, so each time gets a hold. */
  #hold(lock: Lock, scope: LockScope): void {
    const isNew = !this.#has(lock);
    if (!isNew && lock.kind !== 'advisory') return;
    // A grant comes in another session's time, and must not meet that one's limits.
    if (scope !== 'statement') spend(holdBytes);
    if (isNew && lock.explicit) this.asked = true;
    this.#noteOverridden(lock);
    this.#add({ owner: this, lock, scope, place: this.#taken++ });
  }

  #noteOverridden(lock: Lock): void {
    if (!this.patience?.explicitMs) return;
    this.overridden ??= this.table
      .holdsOn(lock)
      .find((hold) => hold.owner !== this && hold.lock.explicit && excludes(hold.lock.mode, lock.mode));
  }

  #add(hold: OwnHold): void {
    this.#holds.push(hold);
    this.table.add(hold);
  }

  #dropUnlisted(since: number): void {
    const unlisted = this.#unlisted;
    if (unlisted.length === 0) return;
    unlisted.length = unlisted.findLastIndex(({ place }) => place < since) + 1;
    if (unlisted.length === 0) this.table.unlisted.delete(this);
  }

  #release(which: (hold: OwnHold) => boolean): void {
    const freed = this.#holds.filter(which);
    if (freed.length === 0) return;
    this.#holds = freed.length === this.#holds.length ? [] : this.#holds.filter((hold) => !which(hold));
    this.table.remove(freed);
  }
}
