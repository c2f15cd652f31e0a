/**
 * A store's locks: who holds each, and who waits for it. Apart from advisory ones they are only advice. Validation at
 * commit decides what is serializable, so a waiter may be let in beside a holder, and then both hold the lock.
 *
 * A lock that comes with a write is entered here only once somebody asks who is in the way. Until then its owner is
 * `unlisted`, so a writer that meets nobody pays for no entries.
 */
import { unmetered } from '../../common/meter.ts';
import type { SessionState } from '../session-state.ts';
import { covers, excludes, type Lock } from './lock.ts';

export interface Owner {
  /** Absent for a call of the library. */
  readonly session: SessionState | undefined;
  /** By `performance.now()`. Undefined while it runs a statement, waits for a row or a table, or commits. */
  readonly idleSinceMs: number | undefined;
  /** Enters the locks of its writes. */
  listWrites(): void;
}

export interface Hold {
  readonly owner: Owner;
  lock: Lock;
}

/** For how long a holder may be idle before a waiter goes on without its lock, by how it came by that lock. */
export interface Patience {
  readonly writeMs: number;
  readonly explicitMs: number;
}

export interface Request {
  readonly owner: Owner;
  readonly lock: Lock;
  readonly patience: Patience;
}

export interface Waiter extends Request {
  /** Must `add` a hold. */
  grant(): void;
}

/** It is `soft` if it may be passed at no cost: a waiter that came earlier, or an increment that is not yet committing. */
interface Obstacle {
  readonly owner: Owner;
  readonly soft: boolean;
}

interface Entry {
  readonly holds: Hold[];
  /** In order of arrival, except that those who hold it already come first. */
  readonly queue: Waiter[];
}

export const endless: Patience = { writeMs: Infinity, explicitMs: Infinity };

/** How long a hold may still keep a waiter out. If its owner is at work, that is the least that it may. */
function remainingMs({ owner, lock }: Hold, { writeMs, explicitMs }: Patience): number {
  if (lock.kind === 'advisory') return Infinity;
  const idleMs = owner.idleSinceMs === undefined ? 0 : performance.now() - owner.idleSinceMs;
  return (lock.explicit ? explicitMs : writeMs) - idleMs;
}

function isHolder({ holds }: Entry, owner: Owner): boolean {
  return holds.some((hold) => hold.owner === owner);
}

export class LockTable {
  readonly unlisted = new Set<Owner>();
  readonly #entries = new Map<Lock['name'], Entry>();
  readonly #waiters = new Map<Owner, Waiter>();
  #holdCount = 0;

  /** Whether nobody but this owner, which has so many holds, has any lock. */
  isAlone(owner: Owner, holdCount: number): boolean {
    const { unlisted } = this;
    return this.#holdCount === holdCount && unlisted.size === (unlisted.has(owner) ? 1 : 0);
  }

  /** Those that have been entered. */
  holdsOn({ name }: Lock): readonly Hold[] {
    return this.#entries.get(name)?.holds ?? [];
  }

  /** Enters a hold, whoever else has the lock. */
  add(hold: Hold): void {
    const entry = this.#entries.get(hold.lock.name);
    if (entry) entry.holds.push(hold);
    else this.#entries.set(hold.lock.name, { holds: [hold], queue: [] });
    this.#holdCount++;
  }

  /** Frees holds, and then lets in those who waited for them. */
  remove(holds: readonly Hold[]): void {
    const awaited = new Set<Entry>();
    for (const hold of holds) {
      const entry = this.#entries.get(hold.lock.name);
      if (!entry) continue;
      entry.holds.splice(entry.holds.indexOf(hold), 1);
      if (entry.queue.length > 0) awaited.add(entry);
      else if (entry.holds.length === 0) this.#entries.delete(hold.lock.name);
    }
    this.#holdCount -= holds.length;
    for (const entry of awaited) this.#serve(entry);
  }

  isFree(request: Request): boolean {
    this.#listWrites();
    return this.#entries.has(request.lock.name) ? this.#obstacles(request, 1).length === 0 : true;
  }

  /**
   * Grants the lock when its turn comes, which may be at once. In a deadlock some waiter is let in without waiting.
   * False, with nothing queued, if none can be, because all of them wait for advisory locks.
   */
  enqueue(waiter: Waiter): boolean {
    const entry = this.isFree(waiter) ? undefined : this.#entries.get(waiter.lock.name);
    if (!entry) {
      waiter.grant();
      return true;
    }
    const newcomer = isHolder(entry, waiter.owner) ? entry.queue.findIndex(({ owner }) => !isHolder(entry, owner)) : -1;
    entry.queue.splice(newcomer < 0 ? entry.queue.length : newcomer, 0, waiter);
    this.#waiters.set(waiter.owner, waiter);
    for (let cycle = this.#cycleThrough(waiter); cycle; cycle = this.#cycleThrough(waiter)) {
      const chosen =
        cycle.find((each) => this.#obstacles(each).every(({ soft }) => soft)) ??
        cycle.find(({ lock }) => lock.kind !== 'advisory');
      if (!chosen) {
        this.cancel(waiter);
        return false;
      }
      this.#grant(chosen);
    }
    return true;
  }

  /** Takes a waiter out of its queue, if it is still there. */
  cancel(waiter: Waiter): void {
    const entry = this.#dequeue(waiter);
    if (entry) this.#serve(entry);
  }

  /** Lets a waiter in if the holders have been idle for too long. Gives the time after which to ask again. */
  review({ owner, lock, patience }: Waiter): number {
    const entry = this.#entries.get(lock.name);
    const times = entry?.holds.filter((hold) => hold.owner !== owner).map((hold) => remainingMs(hold, patience)) ?? [];
    if (entry && times.some((time) => time <= 0)) this.#serve(entry);
    // The lock may also pass to another, which then falls idle.
    return [...times, patience.writeMs, patience.explicitMs].reduce((a, b) => (b > 0 && b < a ? b : a), Infinity);
  }

  waiterOf(owner: Owner): Waiter | undefined {
    return this.#waiters.get(owner);
  }

  /** Those that an owner is waiting for. */
  blockersOf(owner: Owner): Owner[] {
    const waiter = this.#waiters.get(owner);
    return waiter ? [...new Set(this.#obstacles(waiter).map((obstacle) => obstacle.owner))] : [];
  }

  /** Every lock that is held or awaited. */
  all(): (Hold & { readonly granted: boolean })[] {
    this.#listWrites();
    return [...this.#entries.values()].flatMap(({ holds, queue }) => [
      ...holds.map(({ owner, lock }) => ({ owner, lock, granted: true })),
      ...queue.map(({ owner, lock }) => ({ owner, lock, granted: false })),
    ]);
  }

  #listWrites(): void {
    // This is done in the time of whoever asks, so it must not meet that one's limits.
    if (this.unlisted.size > 0) for (const owner of this.unlisted) unmetered(() => owner.listWrites());
  }

  /** Up to `most` of those who keep a request out. */
  #obstacles(request: Request, most = Infinity): Obstacle[] {
    const { owner, lock, patience } = request;
    const entry = this.#entries.get(lock.name);
    const found: Obstacle[] = [];
    if (!entry || entry.holds.some((hold) => hold.owner === owner && covers(hold.lock.mode, lock.mode))) return found;
    const upgrades = isHolder(entry, owner);
    let passesHolder = false;
    for (const hold of entry.holds) {
      if (hold.owner === owner || !excludes(hold.lock.mode, lock.mode)) continue;
      const soft = hold.lock.mode === 'increment';
      // Those who share a row as increments take turns as they come to need it. Otherwise each would wait for all.
      if (soft && upgrades) continue;
      if (remainingMs(hold, patience) <= 0) passesHolder = true;
      else if (found.push({ owner: hold.owner, soft }) === most) return found;
    }
    // One that has given up on a holder must not stand behind another that is willing to wait longer for it.
    if (passesHolder && found.length === 0 && this.#waiters.get(owner) === request) return found;
    for (const earlier of entry.queue) {
      if (earlier.owner === owner || (upgrades && !isHolder(entry, earlier.owner))) break;
      if (excludes(lock.mode, earlier.lock.mode) && found.push({ owner: earlier.owner, soft: true }) === most) break;
    }
    return found;
  }

  #serve(entry: Entry): void {
    for (const waiter of [...entry.queue]) if (this.isFree(waiter)) this.#grant(waiter);
  }

  #grant(waiter: Waiter): void {
    waiter.grant();
    this.#dequeue(waiter);
  }

  #dequeue(waiter: Waiter): Entry | undefined {
    const entry = this.#waiters.get(waiter.owner) === waiter ? this.#entries.get(waiter.lock.name) : undefined;
    if (!entry) return undefined;
    this.#waiters.delete(waiter.owner);
    entry.queue.splice(entry.queue.indexOf(waiter), 1);
    if (entry.queue.length === 0 && entry.holds.length === 0) this.#entries.delete(waiter.lock.name);
    return entry;
  }

  /** Waiters that wait for one another in a circle, beginning with this one. */
  #cycleThrough(first: Waiter): Waiter[] | undefined {
    if (this.#waiters.get(first.owner) !== first || !this.#isAwaited(first.owner)) return undefined;
    const reachedFrom = new Map<Waiter, Waiter | undefined>([[first, undefined]]);
    for (const waiter of reachedFrom.keys()) {
      for (const { owner } of this.#obstacles(waiter)) {
        const next = this.#waiters.get(owner);
        if (next === first) {
          const cycle: Waiter[] = [];
          for (let each: Waiter | undefined = waiter; each; each = reachedFrom.get(each)) cycle.push(each);
          return cycle.reverse();
        }
        if (next && !reachedFrom.has(next)) reachedFrom.set(next, waiter);
      }
    }
    return undefined;
  }

  /** Whether another waits for something that this one holds. If not, a long queue need not be searched for a cycle. */
  #isAwaited(owner: Owner): boolean {
    for (const waiter of this.#waiters.values()) {
      if (waiter.owner !== owner && this.holdsOn(waiter.lock).some((hold) => hold.owner === owner)) return true;
    }
    return false;
  }
}
