/**
 * Runs an interleaving of steps through sessions, and judges it by its result: some serial order of the committed
 * transactions must give the same answers and the same final state. Which transactions commit is left open, since
 * outside cases expect PostgreSQL's locks. A step that waits holds up only its own session's later steps.
 */
import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { type Database, open, type Session, type Store } from '../src/index.ts';

export interface Step {
  readonly session: string;
  readonly sql: string;
}

export interface Scene {
  readonly start: Database;
  readonly tables: readonly string[];
}

interface Answered {
  readonly sql: string;
  readonly answer: unknown;
}

export interface History {
  readonly committed: readonly (readonly Answered[])[];
  readonly final: unknown;
}

export type Connect = (store: Store) => Pick<Session, 'execute' | 'close'>;

function waitingFor(time: string): Connect {
  return (store) => {
    const session = store.session();
    void session.execute(`SET varve.write_wait = '${time}'; SET varve.lock_wait = '${time}'`);
    return session;
  };
}

export const waitingModes = { off: waitingFor('0'), on: waitingFor('-1'), 'soon given up': waitingFor('1ms') };

const opens = /^\s*begin\b/i;
const closes = /^\s*(commit|abort|rollback)\b/i;
/** How a step may fail. Any other error would abort a transaction, and so pass a case that never ran. */
const refusals = ['40001', '23503', '23505', '25P02'];

export async function sceneOf(setup: readonly string[]): Promise<Scene> {
  const store = await open();
  for (const sql of setup) await store.execute(sql);
  const tables = [...setup.join().matchAll(/create table (\w+)/gi)].map(([, name]) => name);
  return { start: store.snapshot(), tables };
}

/** An engine with no isolation at all, for the judge to find fault with: each statement commits by itself. */
export const withoutIsolation: Connect = (store) => ({
  execute: async (sql: string, params, options) =>
    opens.test(sql) || closes.test(sql)
      ? { command: /commit/i.test(sql) ? 'COMMIT' : '', count: 0, columns: [], rows: [] }
      : store.execute(sql, params, options),
  close: async () => undefined,
});

async function answerTo(session: ReturnType<Connect>, sql: string) {
  try {
    const { command, count, rows } = await session.execute(sql, [], { rows: 'text' });
    const lines = rows.map((row) => JSON.stringify(row));
    return { command, count, rows: /order by/i.test(sql) ? lines : lines.sort() };
  } catch (error) {
    if (!refusals.includes(error.code)) throw error;
    return { command: undefined, code: error.code };
  }
}

async function turns(count: number): Promise<void> {
  for (let i = 0; i < count; i++) await setImmediate();
}

function stateOf(store: Store, { tables }: Scene) {
  const rowsOf = (table) => store.snapshot().query(`select * from ${table}`, [], { rows: 'text' });
  return tables.map((table) =>
    rowsOf(table)
      .map((row) => JSON.stringify(row))
      .sort(),
  );
}

export async function run(scene: Scene, steps: readonly Step[], connect: Connect = (store) => store.session()) {
  const store = scene.start.fork();
  const sessions = new Map(steps.map(({ session }) => [session, connect(store)]));
  const answering = [];
  for (const { session, sql } of steps) {
    const answer = answerTo(sessions.get(session), sql);
    answering.push(answer);
    // A commit in memory takes a turn of the event loop at most, so a step that outlasts a few is waiting.
    await Promise.race([answer, turns(4)]);
  }
  await Promise.all([...sessions.values()].map((session) => session.close()));
  const answers = await Promise.all(answering);
  const blocks = new Map<string, Answered[]>();
  const committed: Answered[][] = [];
  for (const [i, { session, sql }] of steps.entries()) {
    const answer = answers[i];
    if (opens.test(sql)) blocks.set(session, []);
    const block = blocks.get(session);
    if (!block) {
      if (answer.command) committed.push([{ sql, answer }]);
      continue;
    }
    block.push({ sql, answer });
    if (closes.test(sql)) blocks.delete(session);
    if (answer.command === 'COMMIT') committed.push(block);
  }
  return { committed, final: stateOf(store, scene) } satisfies History;
}

/** Every merge of the lists that keeps the order within each. */
export function* interleavings<T>(lists: readonly (readonly T[])[]): Generator<T[]> {
  if (lists.every((list) => list.length === 0)) yield [];
  for (const [i, list] of lists.entries()) {
    if (list.length === 0) continue;
    for (const rest of interleavings(lists.with(i, list.slice(1)))) yield [list[0], ...rest];
  }
}

export async function isSerializable(scene: Scene, { committed, final }: History): Promise<boolean> {
  for (const order of interleavings(committed.map((transaction) => [transaction]))) {
    const serial = await run(
      scene,
      order.flat().map(({ sql }) => ({ session: 'serial', sql })),
    );
    if (isDeepStrictEqual(serial, { committed: order, final })) return true;
  }
  return false;
}
