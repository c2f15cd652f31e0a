/**
 * Plays a history through sessions that wait for locks. A step may then end during another transaction's turn, and a
 * snapshot may move. So every transaction must have seen what the model gives on some one database of its lifetime, and
 * one that commits a write what the model gives after all those that committed before it.
 *
 * No time passes. A holder lapses when the history gives a turn to a transaction that is waiting for it.
 */
import { setImmediate } from 'node:timers/promises';
import { QueuedSession } from '../../src/api/session.ts';
import { ConflictError } from '../../src/index.ts';
import type { Backend } from '../../src/session/backend.ts';
import { agree, refusalOf } from './answer.ts';
import { type Client, clientOf } from './driver.ts';
import type { Step } from './history.ts';
import { Anomaly, demand, type Event, Judge, replay } from './judge.ts';
import type { Model } from './model.ts';

const waiting = "set varve.write_wait = '1h'; set varve.lock_wait = '1h'";
/** The third takes its snapshot at its first step, and the fourth waits for nobody. */
const openings = [`${waiting}; select 1`, `${waiting}; select 1`, waiting, 'select 1'];

interface Running {
  readonly name: string;
  readonly backend: Backend;
  readonly client: Client;
  readonly events: Event[];
  /** How many commits there had been when it began. */
  readonly began: number;
  taken: number;
  busy: boolean;
  logged: boolean;
}

const waiterOf = ({ backend: { session } }: Running) => session.locks.table.waiterOf(session.locks);
const plain = (db: Model) => JSON.stringify({ ...db, immediate: false, rules: Object.keys(db.rules).sort() });

export class WaitingJudge extends Judge {
  readonly #running: Running[] = [];
  readonly #waited = new Set<Running>();
  readonly #failures: unknown[] = [];

  protected override async interleave(): Promise<void> {
    const { transactions, turns } = this.history;
    const stopListening = this.store.ledger.onCommit((_, { user }) => this.#committed(user));
    const isOver = (i: number) => this.#running[i]?.taken > transactions[i].length && !this.#running[i].busy;
    try {
      for (let turn = 0; !transactions.every((_, i) => isOver(i)); turn++) {
        const i = (turns[turn] ?? turn) % transactions.length;
        if (isOver(i)) continue;
        this.#running[i] ??= await this.#begin(i);
        const running = this.#running[i];
        if (!running.busy) this.#start(running, transactions[i][running.taken++]);
        else if (turn < turns.length) this.#lapse(running);
        await this.#settle();
        if (this.#failures.length > 0) throw this.#failures[0];
        const canGoOn = (_, j: number) => !isOver(j) && !this.#running[j]?.busy;
        demand(transactions.some(canGoOn) || !this.#running.some(({ busy }) => busy), 'all wait for one another');
      }
      demand(this.store.ledger.home.locks.table.all().length === 0, 'a lock has outlived its transaction');
    } catch (error) {
      // This ends the waits that are left.
      await this.store.close();
      throw error;
    } finally {
      stopListening();
    }
  }

  async #begin(i: number): Promise<Running> {
    const name = `t${i + 1}`;
    const backend = this.store.connect({ user: name });
    const client = await clientOf(new QueuedSession(backend), openings[i]);
    return {
      name,
      backend,
      client,
      events: [],
      began: this.snapshots.length - 1,
      taken: 0,
      busy: false,
      logged: false,
    };
  }

  #start(running: Running, step: Step | undefined): void {
    const { backend } = running;
    const since = backend.txn?.since;
    running.busy = true;
    (step ? this.take(running, step) : this.#commit(running))
      .catch((error) => this.#failures.push(error))
      .then(() => {
        running.busy = false;
        if (since && backend.txn && backend.txn.since !== since) this.tally.refreshes++;
        if (this.#waited.delete(running)) this.tally.waits++;
      });
  }

  /** Until each step under way has ended or is waiting for a lock. */
  async #settle(): Promise<void> {
    do await setImmediate();
    while (this.#running.some((running) => running.busy && !waiterOf(running)));
    for (const running of this.#running) if (running?.busy) this.#waited.add(running);
  }

  #lapse(running: Running): void {
    const { locks } = running.backend.session;
    for (const holder of locks.table.blockersOf(locks)) holder.idleSinceMs &&= -Infinity;
    const waiter = waiterOf(running);
    locks.table.review(waiter);
    if (waiterOf(running) !== waiter) this.tally.lapses++;
  }

  /** It runs inside the commit, where nothing may throw. */
  #committed(name: string): void {
    const running = this.#running.find((each) => each?.name === name);
    try {
      const serial = replay(running.events, this.newest, `with ${name} run at its commit`);
      demand(serial.wrote, `${name} must leave the log as it was`);
      demand(!serial.failure, `${name} committed, and broke a deferred constraint`);
      running.logged = true;
      this.tally.commits++;
      if (running.began < this.snapshots.length - 1) this.tally.overlapping++;
      this.publish(serial.db);
    } catch (error) {
      this.#failures.push(error);
    }
  }

  async #commit(running: Running): Promise<void> {
    const { name, client, events, began } = running;
    const error = await client.commit().then(
      () => undefined,
      (reason) => reason,
    );
    const seen = error ? refusalOf(error) : '';
    this.events.push({ who: name, step: 'commit', seen });
    demand(!(running.logged && error), `${name} failed, and must leave the log as it was`);
    if (running.logged) return;
    let anomaly: unknown;
    const runs = this.snapshots.slice(began).flatMap(([, db]) => {
      try {
        return { from: db, ...replay(events, db, `on the last database of ${name}, and on none before,`) };
      } catch (cause) {
        if (!(cause instanceof Anomaly)) throw cause;
        anomaly = cause;
        return [];
      }
    });
    if (runs.length === 0) throw anomaly;
    if (error instanceof ConflictError) {
      demand(
        runs.some(({ wrote }) => wrote),
        `${name} wrote nothing, and must not be refused`,
      );
      demand(began < this.snapshots.length - 1, `${name} had no commit to conflict with`);
      this.tally.conflicts++;
    } else if (error) {
      demand(
        runs.some(({ failure }) => failure && agree(seen, failure)),
        `the deferred checks of ${name} disagree with the model`,
      );
    } else {
      demand(
        runs.some(({ from, db, wrote, failure }) => !failure && (!wrote || plain(db) === plain(from))),
        `the writes of ${name} were lost`,
      );
      this.tally.readers++;
    }
  }
}
