/** Random histories, checked against the snapshots that were taken as they were made. */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { open } from '../../src/index.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { collect, rows, storeOn } from './fixtures.ts';

const small = fc.nat(3);
const template = (sql) => fc.tuple(small, small).map(([a, b]) => sql.replaceAll('$1', a).replaceAll('$2', b));
const anyOf = (...texts) => fc.oneof(...texts.map(template));

const writes = anyOf(
  'insert into t (id, v) values ($1, $2)',
  'insert into t (id, v) values ($1, $2), ($1 + 1, 0) on conflict do nothing',
  'update t set v = $2 where id = $1',
  'update t set v = v + 1',
  'update t set id = $2 where id = $1',
  'delete from t where id = $1',
  'insert into bag values ($1), ($2)',
  'update bag set n = $2 where n = $1',
  'delete from bag where n = $1',
);
const upheavals = anyOf(
  'truncate t',
  'truncate bag',
  'alter table t add extra int default $1',
  'alter table t drop extra',
  'update t set extra = $2 where id = $1',
  'alter table t alter extra type numeric',
  'alter table t drop constraint t_pkey',
  'alter table t add primary key (id)',
  'alter table t drop constraint t_pkey, add primary key (v)',
  'delete from bag; alter table bag add primary key (n)',
  'drop table bag; create table bag (n int)',
  // Long enough for a waypoint, and for an entry in the index of positions.
  "insert into filler values (repeat('x', 270000))",
  "insert into filler values (repeat('x', 4000))",
);
const commits = fc.array(
  fc.array(fc.oneof({ weight: 4, arbitrary: writes }, { weight: 1, arbitrary: upheavals }), {
    minLength: 1,
    maxLength: 3,
  }),
  { minLength: 6, maxLength: 16 },
);
const schema = 'create table t (id int primary key, v int); create table bag (n int); create table filler (x text)';
const tables = ['t', 'bag'];

async function play(store, scripts) {
  const snapshots = [store.snapshot()];
  for (const script of scripts) {
    await store.execute(script.join('; ')).catch((error) => expect(error.code).toMatch(/^(23|42)/));
    if (store.snapshot().position > snapshots.at(-1).position) snapshots.push(store.snapshot());
  }
  return snapshots;
}

async function started() {
  const store = await open();
  await store.execute(schema);
  return store;
}

const canonical = (list) =>
  list.map((row) => JSON.stringify(Array.isArray(row) ? row : Object.entries(row).sort())).sort();
const contentsOf = (db) => Object.fromEntries(tables.map((table) => [table, db.query(`table ${table}`)]));
const comparable = (contents) => tables.map((table) => canonical(contents[table]));

/** Applies changes to plain arrays, knowing nothing but what the changes say. */
function apply(contents, changes) {
  for (const { table, kind, before, after, description } of changes) {
    if (!tables.includes(table)) continue;
    if (kind === 'schema') {
      if (description.startsWith('drop table')) contents[table] = [];
      const added = /add column extra \w+(?: default (\d))?(?:.*extra = (\w+))?/.exec(description);
      for (const row of contents[table]) {
        if (description.includes('drop column extra')) delete row.extra;
        if (added) row.extra = JSON.parse(added[2] ?? added[1] ?? 'null');
      }
      continue;
    }
    if (before) {
      // The row before may have columns of the earlier schema, which the words have already changed.
      const fits = (row) => Object.keys(row).every((name) => name === 'extra' || row[name] === before[name]);
      const candidates = contents[table].filter(fits);
      expect(candidates).not.toEqual([]);
      const found = candidates.find((row) => row.extra === before.extra) ?? candidates[0];
      contents[table].splice(contents[table].indexOf(found), 1);
    }
    if (after) contents[table].push(after);
  }
  return comparable(contents);
}

/** Set HISTORY_EFFORT to run each property so many times as long. */
const effort = Number(process.env.HISTORY_EFFORT ?? 1);
const holds = (seed, numRuns, ...args) => fc.assert(fc.asyncProperty(...args), { seed, numRuns: numRuns * effort });

it('gives at each position the snapshot that was taken there, also after a reload', () =>
  holds(1, 12, commits, async (scripts) => {
    const store = await started();
    const snapshots = await play(store, scripts);
    const { log } = store.ledger;
    for (const each of [store, await storeOn(MemoryStore.from(log.read(0, log.position)))]) {
      for (const snapshot of snapshots.toReversed()) {
        const past = await each.at(snapshot.position);
        expect([past.position, past.time]).toEqual([snapshot.position, snapshot.time]);
        expect([...past.diff(snapshot)]).toEqual([]);
        expect(contentsOf(past)).toEqual(contentsOf(snapshot));
        const asOf = each.snapshot().query('select _version, * from t for system_time as of $1', [snapshot.position]);
        expect(asOf).toEqual(snapshot.query('select _version, * from t'));
      }
    }
  }));

it('turns any database into any other by their diff, across forks too', () =>
  holds(2, 12, commits, commits, async (scripts, others) => {
    const trunk = await play(await started(), scripts);
    const branch = await play(trunk[trunk.length >> 1].fork(), others);
    const some = [trunk[0], trunk[trunk.length >> 1], trunk.at(-1), branch[branch.length >> 1], branch.at(-1)];
    for (const from of some) {
      for (const to of some) expect(apply(contentsOf(from), from.diff(to))).toEqual(comparable(contentsOf(to)));
    }
  }));

it('turns each database into the next by the feed, from wherever it resumes', () =>
  holds(3, 15, commits, fc.nat(), async (scripts, skip) => {
    const store = await started();
    const all = await play(store, scripts);
    const [first, ...rest] = all.slice(skip % all.length);
    const fed = await collect(store.changes({ after: first.position }));
    expect(fed.map(({ position }) => position)).toEqual(rest.map(({ position }) => position));
    const contents = contentsOf(first);
    for (const [i, { changes }] of fed.entries())
      expect(apply(contents, changes)).toEqual(comparable(contentsOf(rest[i])));
  }));

it('lists as versions just the rows that the snapshots held, by key as by replay', () =>
  holds(4, 15, commits, commits, fc.nat(), fc.nat(), async (scripts, others, a, b) => {
    const trunk = (await play(await started(), scripts)).slice(0, 6);
    const snapshots = [...trunk.slice(0, -1), ...(await play(trunk.at(-1).fork(), others))];
    const [from, to] = [a, b].map((n) => n % snapshots.length).sort((x, y) => x - y);
    const held = snapshots.map((db) => rows(db, 'select id, v, _version from t'));
    const hasRow = (list, row) => list.some((each) => each.join() === row.join());
    const endOf = (row, i) => snapshots.find((_, later) => later > i && !hasRow(held[later], row))?.position ?? null;
    const expected = held.flatMap((list, i) =>
      i < from || i > to
        ? []
        : list.filter((row) => i === from || row[2] === snapshots[i].position).map((row) => [...row, endOf(row, i)]),
    );
    // Equal rows, which a table without a key can hold, may end at different commits.
    const hasTwins = held.some((list) => new Set(canonical(list)).size < list.length);
    for (const [columns, width] of hasTwins
      ? [['', 3]]
      : [
          ['', 3],
          [', _to_version', 4],
        ]) {
      const sql = `select id, v, _version ${columns} from t for system_time between $1 and $2`;
      for (const where of ['', 'where id = any ($3)', 'where v = any ($3)']) {
        const params = [
          snapshots[from].position,
          snapshots[to].position,
          ...(where ? [[...new Set(held.flat().flatMap((row) => row.slice(0, 2)))]] : []),
        ];
        expect(canonical(rows(snapshots.at(-1), `${sql} ${where}`, params))).toEqual(
          canonical(expected.map((row) => row.slice(0, width))),
        );
      }
    }
  }));
