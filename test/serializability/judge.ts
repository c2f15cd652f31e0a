/**
 * Plays a history on the engine and judges it by the model. Every transaction, committed or not, must have seen what
 * the model gives on its snapshot. One that commits a write must also have seen what the model gives when it runs
 * alone, after all those that committed before it.
 */
import { BTree } from '../../src/common/btree/btree.ts';
import { checkInvariants } from '../../src/common/btree/invariants.ts';
import { sameValue } from '../../src/common/values/same-value.ts';
import { ConflictError, type Database, type Store } from '../../src/index.ts';
import { InvertedKey } from '../../src/level3/inverted/inverted-key.ts';
import { type Answer, agree, answerOf, ask, refusalOf, showAnswer, showStatement } from './answer.ts';
import { type Client, type Driver, query } from './driver.ts';
import type { History, Statement, Step } from './history.ts';
import { enforce, type Model } from './model.ts';
import { catalog } from './operations/commands.ts';
import { contents } from './operations/reads.ts';

/** The engine did something that the model does not allow. */
export class Anomaly extends Error {}

export class Tally {
  histories = 0;
  /** Writers that committed. */
  commits = 0;
  /** Those of them that passed validation against another commit. */
  overlapping = 0;
  conflicts = 0;
  readers = 0;
  failedStatements = 0;
  /** Statements and commits that were found waiting for a lock. */
  waits = 0;
  /** Those of them that went on without it. */
  lapses = 0;
  /** Statements that moved their transaction to a newer snapshot. */
  refreshes = 0;
}

export interface Event {
  readonly who: string;
  readonly step: Step | 'commit';
  readonly seen: Answer;
}

interface Running {
  readonly name: string;
  readonly client: Client;
  readonly snapshot: Model;
  readonly events: Event[];
}

export function demand(condition: boolean, complaint: string): void {
  if (!condition) throw new Anomaly(complaint);
}

function compare(statement: Statement, seen: Answer, expected: Answer, when: string): void {
  if (agree(seen, expected)) return;
  const isAmong = (row: string) => row === '' || String(expected).split(' ').includes(row);
  if (statement.operation.skips && typeof seen === 'string' && seen.split(' ').every(isAmong)) return;
  throw new Anomaly(
    `${showStatement(statement)} gave ${showAnswer(seen)}, but ${when} it gives ${showAnswer(expected)}`,
  );
}

/** Runs a transaction alone on the model. `failure` is that of its deferred constraints. */
export function replay(events: readonly Event[], from: Model, when: string) {
  const start = { db: from, wrote: false };
  const savepoints = [];
  let now = start;
  for (const { step, seen } of events) {
    if (step === 'savepoint') savepoints.push(now);
    else if (step === 'rollback') now = savepoints.pop() ?? start;
    else if (step !== 'commit' && !awaitsChecks(step, seen, now) && !metLock(step, seen)) {
      const [expected, db] = ask(now.db, step);
      compare(step, seen, expected, when);
      const changedRows = expected !== 'count 0' && expected !== '';
      now = { db, wrote: now.wrote || (db !== now.db && (changedRows || step.operation.kind === 'command')) };
    }
  }
  try {
    enforce(now.db, true);
    return { ...now, failure: undefined };
  } catch (error) {
    return { ...now, failure: refusalOf(error) };
  }
}

/** A table with deferred checks outstanding cannot be altered. The model keeps no queue of them, so it allows this. */
function awaitsChecks({ operation }: Statement, seen: Answer, { db, wrote }: { db: Model; wrote: boolean }): boolean {
  if (typeof seen === 'string' || seen.codes[0] !== '55006') return false;
  return wrote && operation.kind === 'command' && Object.values(db.rules).some((rule) => rule.deferred);
}

/** A statement that asks for a lock may be refused it, and has then shown nothing of the data. */
function metLock({ operation }: Statement, seen: Answer): boolean {
  return typeof seen !== 'string' && ['40001', '55P03'].includes(seen.codes[0]) && operation.locks === true;
}

function checkIndexes(database: Database): void {
  for (const { shape, trees, rows } of database.contents.version.state.tables.values()) {
    if (trees.length === 1) continue;
    const all = [...rows];
    shape.indexes.forEach(({ key }, i) => {
      if (trees[i] instanceof BTree) checkInvariants(trees[i]);
      const expected = all.flatMap((row) => key.entriesOf(row)).sort((a, b) => key.compare(a, b));
      const held = [...trees[i]];
      // Rows that are read from disk are new objects each time, and so are the entries of an inverted index.
      const isSame =
        trees[i] instanceof BTree && rows instanceof BTree && !(key instanceof InvertedKey) ? Object.is : sameValue;
      const same =
        held.length === expected.length &&
        trees[i].size === held.length &&
        held.every((row, n) => isSame(row, expected[n]));
      demand(same, 'an index does not match its table');
    });
  }
}

export class Judge {
  protected readonly store: Store;
  readonly #driver: Driver;
  protected readonly history: History;
  protected readonly tally: Tally;
  protected readonly events: Event[] = [];
  protected readonly snapshots: [Database, Model][] = [];
  protected newest: Model;

  /** The store has the history's schema, and no rows. */
  constructor(store: Store, driver: Driver, history: History, tally: Tally) {
    this.store = store;
    this.#driver = driver;
    this.history = history;
    this.tally = tally;
    this.newest = history.schema.empty;
  }

  async play(): Promise<void> {
    try {
      await this.#setUp();
      await this.interleave();
      this.#checkSnapshots();
      this.tally.histories++;
    } catch (error) {
      const lines = this.events.map(({ who, step, seen }) =>
        typeof step === 'string' && seen === ''
          ? `${who}: ${step}`
          : `${who}: ${typeof step === 'string' ? step : showStatement(step)} -> ${showAnswer(seen)}`,
      );
      error.message = [error.message, '', this.history.schema.sql, '', ...lines].join('\n');
      throw error;
    }
  }

  /** Loads those of the first rows that the model accepts. */
  async #setUp(): Promise<void> {
    let db = { ...this.newest, immediate: true };
    await this.store.transact((tx) => {
      for (const step of this.history.setup) {
        const [seen, after] = ask(db, step);
        if (after === db) continue;
        db = after;
        this.events.push({ who: 'setup', step, seen });
        tx.execute(step.operation.sql, step.params);
      }
    });
    this.publish(db);
  }

  protected async interleave(): Promise<void> {
    const { transactions, turns } = this.history;
    const running: Running[] = [];
    const taken = transactions.map(() => 0);
    for (let turn = 0, left = transactions.length; left > 0; turn++) {
      const i = (turns[turn] ?? turn) % transactions.length;
      if (taken[i] > transactions[i].length) continue;
      running[i] ??= { name: `t${i + 1}`, client: await this.#driver(this.store), snapshot: this.newest, events: [] };
      const step = transactions[i][taken[i]++];
      await (step ? this.take(running[i], step) : this.#commit(running[i]));
      if (!step) left--;
    }
  }

  protected async take({ name, client, events }: Omit<Running, 'snapshot'>, step: Step): Promise<void> {
    const event = { who: name, step, seen: '' as Answer };
    events.push(event);
    this.events.push(event);
    if (step === 'savepoint') return client.savepoint();
    if (step === 'rollback') return client.rollBack();
    try {
      event.seen = answerOf(step, await client.run(step));
    } catch (error) {
      event.seen = refusalOf(error);
      this.tally.failedStatements++;
    }
  }

  async #commit({ name, client, snapshot, events }: Running): Promise<void> {
    const own = replay(events, snapshot, `on the snapshot of ${name}`);
    const { position } = this.store.snapshot();
    const error = await client.commit().then(
      () => undefined,
      (reason) => reason,
    );
    const seen = error ? refusalOf(error) : '';
    this.events.push({ who: name, step: 'commit', seen });
    const logged = this.store.snapshot().position > position;
    demand(!logged || (own.wrote && !error), `${name} must leave the log as it was`);
    if (error instanceof ConflictError) {
      demand(own.wrote, `${name} wrote nothing, and must not be refused`);
      demand(snapshot !== this.newest, `${name} had no commit to conflict with`);
      this.tally.conflicts++;
      return;
    }
    // A session that meets a conflict runs again inside its commit, where its deferred checks may fail after all.
    const failure = own.failure ?? (error && replay(events, this.newest, `with ${name} run at its commit`).failure);
    demand(agree(seen, failure ?? ''), `the deferred checks of ${name} disagree with the model`);
    if (logged) {
      const serial = snapshot === this.newest ? own : replay(events, this.newest, `with ${name} run at its commit`);
      demand(!serial.failure, `${name} committed, and broke a deferred constraint`);
      this.tally.commits++;
      if (serial !== own) this.tally.overlapping++;
      this.publish(serial.db);
    } else if (!error) {
      const plain = (db: Model) => JSON.stringify({ ...db, immediate: false, rules: Object.keys(db.rules).sort() });
      if (own.wrote && plain(own.db) !== plain(snapshot)) {
        // Run again inside its commit, it may show the same and yet find nothing for its triggers to change.
        const serial = replay(events, this.newest, `with ${name} run at its commit`);
        demand(plain(serial.db) === plain(this.newest), `the writes of ${name} were lost`);
      }
      this.tally.readers++;
    }
  }

  protected publish(db: Model): void {
    const past = [...(this.newest.past ?? []), { position: this.store.snapshot().position, item: db.item }];
    this.newest = { ...db, immediate: false, past };
    this.snapshots.push([this.store.snapshot(), this.newest]);
  }

  /** Each is read only now, after all the commits that could have disturbed it. */
  #checkSnapshots(): void {
    const check = ([database, db]: [Database, Model], operations: Statement['operation'][], when: string) => {
      for (const operation of operations) {
        const statement = { operation, params: [] };
        compare(statement, answerOf(statement, query(database, statement)), ask(db, statement)[0], when);
      }
    };
    for (const [i, pair] of this.snapshots.entries()) check(pair, contents, `after ${i} commits`);
    if (this.history.changesSchema) check(this.snapshots.at(-1), catalog, 'at the end');
    checkIndexes(this.store.snapshot());
  }
}
