/**
 * Clients that append to lists and read them through every door of the asynchronous API, and keep the record that
 * ./list-append.ts checks. It needs no test runner and its records are JSON, so several processes can run it on one
 * database: give each its own `firstValue`, and put their records together.
 */
import { ConflictError, type Database, type Store, VarveError } from '../../src/index.ts';
import type { Operation, RecordedTransaction } from './list-append.ts';

/** One way to keep a list in a database. */
interface List {
  readonly schema: string;
  append(value: number): string;
  /** A query whose values, row by row, are the list. */
  readonly read: string;
}

const inArray = (key: number): List => ({
  schema: 'create table list (key int primary key, items int[] not null)',
  append: (value) =>
    `insert into list values (${key}, array[${value}]) on conflict (key) do update set items = list.items || ${value}`,
  read: `select items from list where key = ${key}`,
});

const inRows = (key: number): List => ({
  schema: 'create table item (key int, place int, value int, ticket serial, primary key (key, place))',
  append: (value) => `insert into item select ${key}, count(*), ${value} from item where key = ${key}`,
  read: `select value from item where key = ${key} order by place`,
});

const inColumns: List = {
  schema: 'create table wide (); insert into wide default values',
  append: (value) => `alter table wide add column c${value} int default ${value}`,
  read: 'select * from wide',
};

const inNewTables: List = {
  schema: "create table latest (items int[]); insert into latest values ('{}')",
  append: (value) => `
    create table successor (items int[]); insert into successor select items || ${value} from latest;
    drop table latest; alter table successor rename to latest`,
  read: 'select items from latest',
};

const lists = [inArray(0), inArray(1), inArray(2), inRows(3), inRows(4), inRows(5), inColumns, inNewTables];
const listsOfRows = 6;
const asArrays = { rows: 'array' } as const;

export const listSchema = [...new Set(lists.map(({ schema }) => schema))].join('; ');

export function readLists(database: Database): Map<number, number[]> {
  return new Map(lists.map(({ read }, key) => [key, database.query(read, [], asArrays).flat(2)]));
}

/** Whole numbers below a bound, the same for the same seed. */
export function seededRandom(seed: number) {
  let state = Math.imul(seed, 0x2c1b3c6d);
  return (below: number) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) % below;
  };
}

/** Reads have no values until they are made. */
type Plan = readonly Operation[];
type Door = (store: Store, plan: Plan, pause: () => Promise<void>) => Promise<Plan>;

const sqlOf = (step: Operation) => (step.kind === 'read' ? lists[step.key].read : lists[step.key].append(step.value));
const isAppend = ({ kind }: Operation) => kind === 'append';

async function perform(plan: Plan, rowsOf, pause): Promise<Plan> {
  const made = [];
  for (const step of plan) {
    const rows = await rowsOf(sqlOf(step));
    made.push(step.kind === 'read' ? { ...step, values: rows.flat(2) } : step);
    await pause();
  }
  return made;
}

const doors: Door[] = [
  (store, plan, pause) =>
    store.transact((tx) => perform(plan, (sql) => tx.query(sql, [], asArrays), pause), { retries: 5 }),

  async (store, plan, pause) => {
    const session = store.session();
    try {
      await session.execute('begin');
      const made = await perform(plan, async (sql) => (await session.execute(sql, [], asArrays)).rows, pause);
      await session.execute('commit');
      return made;
    } finally {
      await session.close();
    }
  },

  async (store, plan, pause) => {
    // Where others write the log too, begin() may lag, and execute() does not.
    if (store.ledger.options.shared) await store.execute('select');
    let tx = store.begin();
    const rowsOf = (sql) => {
      tx = tx.with(sql);
      return tx.result.rows.map(Object.values);
    };
    const made = await perform(plan, rowsOf, pause);
    await store.commit(tx);
    return made;
  },

  // A script shows only its last result.
  async (store, plan) => {
    const { rows } = await store.execute(plan.map(sqlOf).join(';'), [], asArrays);
    const last = plan.at(-1);
    return [...plan.filter(isAppend), ...(isAppend(last) ? [] : [{ ...last, values: rows.flat(2) }])];
  },
];

export interface Workload {
  readonly seed: number;
  readonly clients: number;
  /** For each client. */
  readonly transactions: number;
  /** The appended values count up from here. */
  readonly firstValue?: number;
  /** The default is microseconds on a clock that all processes of a machine share. */
  readonly clock?: () => number;
  /** Is told of each transaction before it begins, as unknown, and again under the same `id` once that has changed. */
  readonly onRecord?: (id: number, transaction: RecordedTransaction) => void;
}

export interface WorkloadResult {
  readonly transactions: RecordedTransaction[];
  /** A client stops at its first error that is no conflict, and leaves that transaction unknown. */
  readonly errors: VarveError[];
}

export async function runListWorkload(store: Store, workload: Workload): Promise<WorkloadResult> {
  const { clock = () => Number(process.hrtime.bigint() / 1000n), onRecord } = workload;
  const random = seededRandom(workload.seed);
  const result: WorkloadResult = { transactions: [], errors: [] };
  let nextValue = workload.firstValue ?? 1;

  const pause = async () => (random(2) === 0 ? undefined : new Promise<void>(setImmediate));
  const step = (): Operation => {
    const key = random(random(3) === 0 ? lists.length : listsOfRows);
    return random(2) === 0 ? { kind: 'read', key, values: [] } : { kind: 'append', key, value: nextValue++ };
  };
  const record = (id: number, transaction: RecordedTransaction) => {
    result.transactions[id] = transaction;
    onRecord?.(id, transaction);
  };

  async function client() {
    for (let left = workload.transactions; left > 0; left--) {
      const plan = Array.from({ length: 1 + random(4) }, step);
      const [id, begin, appends] = [result.transactions.length, clock(), plan.filter(isAppend)];
      record(id, { begin, end: begin, outcome: 'unknown', operations: appends });
      try {
        const operations = await doors[random(doors.length)](store, plan, pause);
        record(id, { begin, end: clock(), outcome: 'ok', operations });
      } catch (error) {
        if (!(error instanceof VarveError)) throw error;
        // A transaction that only reads must never be refused.
        if (!(error instanceof ConflictError && appends.length > 0)) return void result.errors.push(error);
        record(id, { begin, end: clock(), outcome: 'failed', operations: appends });
      }
    }
  }

  await Promise.all(Array.from({ length: workload.clients }, client));
  return result;
}
