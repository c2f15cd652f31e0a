/**
 * A program that calls each built-in with huge arguments: `huge-calls SEED FIRST STRIDE` takes the callables FIRST,
 * FIRST + STRIDE and so on. It writes a line of JSON before each statement and another after it.
 */
import { writeSync } from 'node:fs';
import { open } from '../../../src/index.ts';
import { Dice, rounds } from '../../differential/dice.ts';
import { hugeArgument, resolved, setUp, smallArgument } from './arguments.ts';
import { type Callable, callables } from './callables.ts';

const [seed, first, stride] = process.argv.slice(2).map(Number);
const store = await open();
for (const statement of setUp) await store.execute(statement);

const rowsOf = (count: number): string => `pool, generate_series(1, ${count}) n`;

function tell(message: object): void {
  writeSync(1, `${JSON.stringify(message)}\n`);
}

/** Gives the SQLSTATE, or an empty string for an answer. */
async function run(sql: string, timeoutMs: number, rows: 'text' | 'object' = 'object'): Promise<string> {
  const session = store.session();
  try {
    await session.execute(`BEGIN; SET statement_timeout = ${timeoutMs}`);
    await session.execute(sql, [], { rows });
    return '';
  } catch (error) {
    return error.code ?? `${error}`;
  } finally {
    await session.close();
  }
}

/** Small arguments that the call accepts, or failing that, some with which it at least runs. */
async function accepted(callable: Callable, dice: Dice): Promise<{ types: string[]; args: string[] } | undefined> {
  let fallback: { types: string[]; args: string[] } | undefined;
  for (let tries = 0; tries < 60; tries++) {
    const types = resolved(callable.params, dice);
    const args = types.map((type) => smallArgument(type, dice));
    const code = await run(callable.query(args, rowsOf(1)), 20);
    if (code === '') return { types, args };
    // The same query with no row to run on shows whether it binds.
    if (!fallback && (await run(callable.query(args, rowsOf(0)), 0)) !== '42883') fallback = { types, args };
  }
  return fallback;
}

async function measure(index: number, sql: string, timeoutMs: number, rows?: 'text' | 'object'): Promise<void> {
  tell({ index, sql, timeoutMs });
  const before = process.cpuUsage();
  const code = await run(sql, timeoutMs, rows);
  const { user, system } = process.cpuUsage(before);
  tell({ index, sql, timeoutMs, code, cpuMs: Math.round((user + system) / 1000) });
}

const all = callables();
for (let index = first; index < all.length; index += stride) {
  const callable = all[index];
  const dice = new Dice(seed * 100_003 + index);
  const found = await accepted(callable, dice);
  if (!found) {
    tell({ index, sql: callable.name, code: 'never called' });
    continue;
  }
  const { types, args } = found;
  const inflated = (): string[] => {
    const chosen = dice.below(args.length);
    return args.map((arg, i) => (i === chosen || dice.oneIn(3) ? hugeArgument(types[i], dice) : arg));
  };
  // Call after call, which only the timeout can end.
  await measure(index, `SELECT count(v) FROM (${callable.query(inflated(), rowsOf(2e9))}) calls`, 10);
  if (!types.some((type) => /^(_|any|text|.*char$|bytea|json|numeric|pair)/.test(type))) continue;
  // One call or a few, with the time to fill the heap, and their results handed over.
  const count = dice.pick([1, 1, 50]);
  await measure(index, callable.query(inflated(), rowsOf(count)), 300 * rounds, dice.pick(['text', 'object']));
}
tell({ done: true });
await store.close();
