/**
 * Takes one database through a run of lives on the simulated disk. In each, a process opens it, clients work on it,
 * a fault strikes at some step, and the process dies. What the next process finds must be the final state of a
 * strictly serializable history of all that the clients were told: so nothing acknowledged or seen is lost, nothing
 * refused is there, and nothing is there in part.
 *
 * In most lives the cache is so small that checkpoints and merges are under way when the fault strikes. A crash alone
 * must never leave side files that the next process has to refuse.
 */
import assert from 'node:assert/strict';
import { type Store, VarveError } from '../../src/index.ts';
import { Cache } from '../../src/level3/storage/cache.ts';
import { checkListAppend, type RecordedTransaction } from '../support/list-append.ts';
import { listSchema, readLists, runListWorkload, seededRandom } from '../support/list-workload.ts';
import { faults, SimulatedDisk } from '../support/simulated-disk.ts';
import { SimulatedFolder } from './simulated-folder.ts';
import { nextTurn, openSimulated } from './simulated-store.ts';

export const livesPerSeed = 5;

const never = Number.MAX_SAFE_INTEGER;
const drawTicket = "select nextval('item_ticket_seq')";

/** What a client was told, and where the log ended then. */
interface Told<T> {
  readonly what: T;
  readonly position: number;
}

function isDiskError(error: unknown) {
  return error instanceof VarveError && ['53100', '58030'].includes(error.code);
}

function unlessDiskError(error: unknown): undefined {
  if (!isDiskError(error)) throw error;
}

/** A sight of all the lists, or their making, with no claim as to when. */
function timeless(lists: Map<number, number[]>, kind: 'read' | 'append'): RecordedTransaction {
  const operations = [...lists].flatMap(([key, values]) =>
    kind === 'read' ? [{ kind, key, values }] : values.map((value) => ({ kind, key, value })),
  );
  return { begin: -1, end: kind === 'read' ? never : -1, outcome: 'ok', operations };
}

export class CrashSimulation {
  /** How often each thing of interest happened, to show that a clean run has tested something. */
  readonly tally: Record<string, number>;
  readonly #disk: SimulatedDisk;
  readonly #random: (below: number) => number;
  #ticks = 0;
  #transactions: Told<RecordedTransaction>[] = [];
  #tickets: Told<number>[] = [];
  /** A power cut may take back what was told beyond this position. */
  #durable = never;
  #powerWasCut = false;

  constructor(seed: number, tally: Record<string, number> = {}, disk = new SimulatedDisk(seed)) {
    this.tally = tally;
    this.#disk = disk;
    this.#random = seededRandom(seed);
    const powerCut = disk.powerCut.bind(disk);
    disk.powerCut = () => {
      this.#powerWasCut = true;
      powerCut();
    };
  }

  async run() {
    const disk = this.#disk;
    for (let life = 0; life < livesPerSeed; life++) {
      disk.flushMs = this.#pick([0, 20]);
      disk.pause = this.#pick([nextTurn, () => undefined]);
      disk.inject(this.#pick(faults), this.#random(this.#pick([8, 24, 24, 100, 300])));
      await this.#live(life).catch(unlessDiskError);
      if (this.#random(2) === 0) disk.powerCut();
      disk.restart();
      this.#count('crashes');
    }
    this.#check(await this.#open('full'));
  }

  async #open(mode: 'full' | 'relaxed' | 'read') {
    const folder = new SimulatedFolder(this.#disk, mode !== 'read', (event) => this.#count(event));
    const cache = new Cache(this.#pick([2 ** 10, 2 ** 13, 2 ** 15, 2 ** 30]));
    const store = await openSimulated(this.#disk, mode, { folder, cache, writes: mode !== 'read' });
    const refusals = folder.warnings.filter((warning) => warning.includes('cannot be used'));
    if (!this.#disk.down) assert.deepEqual(refusals, []);
    return store;
  }

  async #live(life: number) {
    const durability = this.#pick(['full', 'relaxed'] as const);
    const store = await this.#open(durability).catch((error) => {
      this.#count('failed recoveries');
      throw error;
    });
    this.#check(store);
    if (this.#transactions.length === 0) await store.execute(listSchema);
    const follower = this.#random(4) === 0 ? await this.#open('read') : undefined;
    const { errors } = await this.#work(store, follower, life);
    this.#durable = durability === 'full' ? never : store.ledger.log.durable;
    errors.forEach(unlessDiskError);
    if (errors.length > 0) await this.#checkRefusal(store);
  }

  async #work(store: Store, follower: Store | undefined, life: number) {
    const told = <T>(what: T) => ({ what, position: store.snapshot().position });
    const transactions = [];
    let working = true;
    const watch = async () => {
      for (; working; await nextTurn()) {
        this.#disk.advance(this.#pick([1, 200, 1000]));
        try {
          if (this.#random(6) === 0) transactions.push(told(timeless(readLists(store.snapshot()), 'read')));
        } catch (error) {
          // Stored rows cannot be read once the disk is gone.
          if (!this.#disk.down) throw error;
        }
      }
    };
    const draw = async () => {
      await nextTurn();
      this.#tickets.push(told((await store.execute(drawTicket)).rows[0].nextval));
    };
    const records = [];
    const work = runListWorkload(store, {
      seed: this.#random(2 ** 31),
      clients: 3,
      transactions: 3,
      firstValue: 1000 * life,
      clock: () => this.#ticks++,
      onRecord: (id, transaction) => {
        records[id] = told(transaction);
      },
    }).finally(() => {
      working = false;
    });
    const [result] = await Promise.all([work, watch(), draw().catch(unlessDiskError)]);
    this.#transactions.push(...records, ...transactions);
    if (follower) this.#noteFollower(follower);
    return result;
  }

  /** A follower shows only what is on disk, whatever the writer's durability. */
  #noteFollower(follower: Store) {
    try {
      const database = follower.snapshot();
      if (hasSchema(follower)) this.#transactions.push({ what: timeless(readLists(database), 'read'), position: 0 });
      this.#count('sights by followers');
    } catch (error) {
      unlessDiskError(error);
    }
  }

  async #checkRefusal(store: Store) {
    this.#disk.mend();
    const before = [this.#disk.contents('db'), store.snapshot().position];
    await assert.rejects(store.execute("insert into list values (-1, '{}')"), isDiskError);
    assert.deepEqual([this.#disk.contents('db'), store.snapshot().position], before);
    this.#count('failed stores');
  }

  /** Judges what a new process finds, and makes that the start of the next history. */
  #check(store: Store) {
    const durable = this.#powerWasCut ? this.#durable : never;
    const final = hasSchema(store) ? readLists(store.snapshot()) : new Map();
    const transactions = this.#transactions.map(({ what, position }) => {
      const survived = what.operations.some(({ key, value }) => final.get(key)?.includes(value));
      if (what.outcome === 'unknown' && survived) this.#count('survivors without an answer');
      if (what.outcome !== 'ok' || position <= durable || survived) return what;
      this.#count('relaxed answers taken back');
      return { ...what, outcome: 'unknown', operations: what.operations.filter(({ kind }) => kind === 'append') };
    });
    const verdict = checkListAppend({ transactions, final });
    assert.equal(verdict.kind, 'order', verdict.kind === 'order' ? '' : JSON.stringify(verdict));
    this.#count('transactions', transactions.length);

    this.#tickets = this.#tickets.flatMap(({ what, position }) => (position <= durable ? { what, position: 0 } : []));
    if (final.size > 0) this.#checkTickets(store);
    this.#transactions = final.size > 0 ? [{ what: timeless(final, 'append'), position: 0 }] : [];
    this.#durable = never;
    this.#powerWasCut = false;
  }

  #checkTickets(store: Store) {
    const stored = store.snapshot().query('select ticket from item');
    const given = [...stored.map(({ ticket }) => ticket), ...this.#tickets.map(({ what }) => what)];
    assert.equal(new Set(given).size, given.length, 'a committed value of the sequence was given twice');
    const [{ nextval }] = store.begin().with(drawTicket).result.rows;
    assert.ok(nextval > Math.max(...given), 'the sequence has gone back');
  }

  #pick<T>(choices: readonly T[]) {
    return choices[this.#random(choices.length)];
  }

  #count(event: string, times = 1) {
    this.tally[event] = (this.tally[event] ?? 0) + times;
  }
}

function hasSchema({ ledger }: Store) {
  return ledger.head.position > ledger.log.header.length;
}
