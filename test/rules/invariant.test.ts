/**
 * Whatever commits passes `verify`, reopens, and survives `compact`, and `dump` with a reload. `VARVE_ROUNDS` and
 * `VARVE_SEED` give more and other databases. A failure prints the statements that were committed.
 */
import { expect, test } from 'vitest';
import { open, VarveError } from '../../src/index.ts';
import { Dice, firstSeed, rounds } from '../differential/dice.ts';
import { scratchPath, varve } from '../support/command.ts';
import { Author } from './author.ts';
import { menus, statementFrom } from './statements.ts';

const databases = 4 * rounds;

/** Any error but one of the engine's own making is a refusal. */
function refused(error) {
  if (!(error instanceof VarveError) || error.code.startsWith('XX')) throw error;
}

/** Lets the transactions begin together, and commit in turn. Each runs statements from its own list of menus. */
async function interleave(store, author, story, ...plans) {
  const begun = plans.map((plan) => {
    let tx = store.begin();
    const told = [];
    for (const menu of plan) {
      author.catalog = store.ledger.head.state.catalog;
      const [sql, params] = statementFrom(menu, author);
      story.push(`-- trying ${sql}`);
      try {
        tx = tx.with(sql, params);
        told.push(`${sql};${params ? ` -- ${JSON.stringify(params)}` : ''}`);
      } catch (error) {
        refused(error);
      }
      story.pop();
    }
    return { tx, told };
  });
  for (const [i, { tx, told }] of begun.entries()) {
    const lines = i > 0 && told.length > 0 ? ['-- begun beside the one before:', ...told] : told;
    story.push(...lines);
    await store.commit(tx).catch((error) => {
      refused(error);
      story.length -= lines.length;
    });
  }
}

async function live(store, dice, story) {
  const author = new Author(dice);
  const stages = [
    ['types', 5],
    ['tables', 3],
    ['rows', 12],
    ['rules', 40],
  ];
  for (const [stage, count] of stages)
    for (let i = 0; i < count; i++) await interleave(store, author, story, [menus[stage]]);
  for (let i = 0; i < 90; i++) {
    const plans = dice.either(
      () => [[menus.life]],
      () => [[menus.life]],
      () => [dice.some(2, 4, () => menus.life)],
      () => [[menus.changes], [menus.writes]],
      () => [[menus.writes], [menus.changes]],
      () => [[menus.life], [menus.life]],
    );
    await interleave(store, author, story, ...plans);
  }
}

/** The rows of every table. On the way, each row is looked up by each index with expressions, and by a scan. */
function contentsOf(store) {
  const rows = (sql) => store.snapshot().query(sql, [], { rows: 'text' });
  const computed = `SELECT indrelid::regclass, pg_get_indexdef(indexrelid, 1, false), coalesce(pg_get_expr(indpred, indrelid), 'true')
    FROM pg_index WHERE indexprs IS NOT NULL OR indpred IS NOT NULL`;
  for (const [table, key, where] of rows(computed)) {
    const held = `SELECT CASE WHEN ${where} THEN ${key} END AS k FROM ${table}`;
    const byIndex = `SELECT count(*) FROM (${held}) o, LATERAL (SELECT FROM ${table} WHERE ${where} AND ${key} = o.k OFFSET 0) i`;
    const byScan = `SET varve.optimizer = off; SELECT count(*) FROM (${held}) o JOIN (${held}) i ON i.k = o.k`;
    expect([byIndex, rows(byIndex)]).toEqual([byIndex, rows(byScan)]);
  }
  const tables = rows(
    "SELECT relname FROM pg_class WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace",
  ).flat();
  return Object.fromEntries(tables.map((name) => [name, rows(`SELECT t::text FROM ${name} t`).flat().sort()]));
}

async function requireSame(file, contents) {
  expect(await varve(['verify', file])).toMatchObject({ status: 0, err: '' });
  const store = await open(file, { readOnly: true });
  try {
    expect(contentsOf(store)).toEqual(contents);
  } finally {
    await store.close();
  }
}

async function judge(seed, story) {
  const file = scratchPath();
  const store = await open(file, { durability: 'relaxed' });
  const contents = await live(store, new Dice(seed), story)
    .then(() => contentsOf(store))
    .finally(() => store.close());
  await requireSame(file, contents);
  expect(await varve(['compact', file, `${file}.small`])).toMatchObject({ status: 0, err: '' });
  await requireSame(`${file}.small`, contents);
  const dump = await varve(['dump', file, ...(seed % 2 ? ['--copy'] : [])]);
  expect(dump).toMatchObject({ status: 0, err: '' });
  expect(await varve(['sql', `${file}.loaded`], { stdin: dump.out })).toMatchObject({ status: 0, err: '' });
  await requireSame(`${file}.loaded`, contents);
}

test.each(Array.from({ length: databases }, (_, i) => firstSeed + i))(
  'database %i holds to its rules',
  async (seed) => {
    const story = [];
    await judge(seed, story).catch((error) => {
      error.message += `\n${story.join('\n')}`;
      throw error;
    });
    // A generator whose statements were all refused would prove nothing.
    expect(story.filter((line) => !line.startsWith('SELECT')).length).toBeGreaterThan(20);
  },
);
