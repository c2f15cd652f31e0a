import { describe, expect, it, onTestFinished } from 'vitest';
import { limits } from '../../src/common/limits.ts';
import { open } from '../../src/index.ts';
import { newLineage, nextLineage } from '../../src/level1/header.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { withWaypoint } from '../../src/level3/history/waypoints.ts';
import { balances, bank, codeOf, column, failure, scratchFile } from '../api/fixtures.ts';
import { clocked, collect, commit, rows, storeOn } from './fixtures.ts';

const versions = 'select balance from account for system_time all where id = 1';

describe('at', () => {
  it('gives the last commit at or before a point', async () => {
    const store = await clocked();
    const first = await commit(store, 'create table t (a int)');
    const second = await commit(store, 'insert into t values (1)');
    const points = [48, first - 1, first, second - 1, second, new Date('2026-03-01T12:01:59Z'), new Date(2999, 0)];
    const found = await Promise.all(points.map(async (point) => (await store.at(point)).position));
    expect(found).toEqual([48, 48, first, first, second, first, second]);
    const range = `positions run from 48 to ${second}, and times from 2026-03-01T12:01:00.000Z to 2026-03-01T12:02:00.000Z`;
    for (const point of [47, second + 1, 50.5, Number.NaN, new Date(0), new Date('x'), undefined]) {
      expect((await failure(store.at(point))).message).toContain(range);
    }
  });

  it('refuses what may be a point from before a compaction', async () => {
    const store = await storeOn(MemoryStore.create(nextLineage(newLineage(), 1000)));
    const position = await commit(store, 'create table t (a int)');
    await store.execute('insert into t values (1)');
    expect((await store.at(position)).position).toBe(position);
    for (const action of [
      () => store.at(position + 7),
      () => store.at(1000),
      () => store.at(new Date(2020, 0)),
      () => store.execute(`select * from t for system_time as of ${position + 7}`),
      () => collect(store.changes({ after: position + 7 })),
    ]) {
      expect((await failure(action)).message).toContain('compacted');
    }
  });

  it('sees its own past and nothing later, also after the store has closed', async () => {
    const store = await bank(scratchFile());
    await store.execute('update account set balance = 1');
    const db = store.snapshot();
    await store.execute('delete from account');
    await store.close();
    expect(rows(db, versions.replace('balance', 'balance, _to is null'))).toEqual([
      [100, false],
      [1, true],
    ]);
    expect(column(db, 'select count(*) from _commits')).toEqual([2]);
  });

  it('lets a statement in a group of commits read those ahead of it', async () => {
    const store = await bank(scratchFile());
    await store.execute('create table seen (versions int, commits int)');
    await Promise.all([
      store.execute('update account set balance = 1 where id = 1'),
      store.execute('delete from account where id = 1'),
      store.execute(`insert into seen select count(*), (select count(*) from _commits) from (${versions}) v`),
    ]);
    expect(rows(store.snapshot(), 'table seen')).toEqual([[2, 4]]);
  });

  it('thins its waypoints evenly, by number and by the memory that they keep', async () => {
    const store = await bank();
    const { state } = store.ledger.head;
    const keep = (states) =>
      states.reduce(
        (kept, state, i) => withWaypoint(kept, { state, position: i + 1, time: 0 }),
        [{ version: { state, position: 0, time: 0 }, ownBytes: 0 }],
      );
    const positions = keep(Array(1000).fill(state)).map(({ version }) => version.position);
    expect(positions).toHaveLength(limits.waypoints);
    expect(Math.max(...positions.slice(1).map((position, i) => position - positions[i]))).toBeLessThanOrEqual(8);

    await store.execute('insert into account select n, $1 from generate_series(3, 200) n', ['x'.repeat(20_000)]);
    const rewritten = (where) =>
      Array.from(
        { length: 40 },
        () => store.snapshot().with(`update account set balance = 1 where ${where}`).contents.writes.state,
      );
    expect(keep(rewritten('id = 1'))).toHaveLength(41);
    expect(keep(rewritten('true')).length).toBeLessThan(20);
  });
});

describe('diff', () => {
  it('gives the net change, in either direction', async () => {
    const store = await bank();
    const before = store.snapshot();
    await store.execute(`update account set balance = 1; update account set balance = 100 where id = 1;
      insert into account values (3); update account set id = 4 where id = 3`);
    const [b, changed, added] = [50, 1]
      .map((balance) => ({ id: 2, owner: 'b', balance }))
      .concat({ id: 4, owner: null, balance: 0 });
    const diff = before.diff(store.snapshot());
    expect([...diff, ...diff]).toHaveLength(4);
    expect([...diff]).toStrictEqual([
      { table: 'account', kind: 'update', before: b, after: changed },
      { table: 'account', kind: 'insert', after: added },
    ]);
    expect([...store.snapshot().diff(before)].map(({ kind }) => kind)).toEqual(['update', 'delete']);
    expect(await codeOf(() => before.diff(store))).toBe('22023');
  });

  it('tells schema changes in words, and brings back the values of a dropped column', async () => {
    const before = (await bank()).snapshot();
    const after = before.with(
      'alter table account drop owner, add n int default 1 + 1; alter table account rename to a',
    );
    expect([...before.diff(after)]).toEqual([
      {
        table: 'a',
        kind: 'schema',
        description: expect.stringMatching(/rename to a, drop column owner, add column n .*n = 2$/),
      },
    ]);
    expect([...after.diff(before)].flatMap((change) => change.after?.owner ?? [])).toEqual(['a', 'b']);
  });

  it('reads the rows that it shows of a transaction', async () => {
    const store = await bank();
    const outcomeAfter = async (id) => {
      const tx = store.begin().with('update account set balance = balance + 1 where id = 1');
      expect([...store.snapshot().diff(tx)]).toHaveLength(1);
      await store.execute("update account set owner = owner || 'x' where id = $1", [id]);
      return store.commit(tx).then(
        () => 'committed',
        ({ code }) => code,
      );
    };
    expect([await outcomeAfter(2), await outcomeAfter(1)]).toEqual(['committed', '40001']);
  });
});

describe('fork', () => {
  it('shares the past and not the future', async () => {
    const store = await bank(scratchFile());
    await store.execute('update account set balance = 1');
    const db = store.snapshot();
    await store.execute('delete from account');
    const fork = db.fork();
    await store.close();
    await fork.execute('update account set balance = 2');
    await fork.execute('delete from account where id = 1');
    expect(column(fork.snapshot().fork().snapshot(), versions)).toEqual([100, 1, 2]);
    expect(balances(await fork.at(db.position))).toEqual([1, 1]);
    expect(await collect(fork.changes())).toHaveLength(4);
  });

  it('makes what is not committed its first commit, sequences and all', async () => {
    const store = await open();
    await store.execute('create table t (id serial unique deferrable initially deferred)');
    for (const start of [store.snapshot(), store.begin()]) {
      const fork = start.with('insert into t default values').with('update t set id = id').fork();
      await fork.execute('insert into t default values');
      expect(column(fork.snapshot(), 'select id from t for system_time all order by id')).toEqual([1, 2]);
      expect(await collect(fork.changes({ after: start.position }))).toHaveLength(2);
    }
    expect(await codeOf(() => store.begin().with('insert into t values (1), (1)').fork())).toBe('23505');
    expect(store.snapshot().query('table t')).toEqual([]);
  });
});

describe('changes', () => {
  it('gives commits with values, a TRUNCATE as deletes, and the schema in words', async () => {
    const store = await open(undefined, { user: 'ann' });
    const after = await commit(store, 'create table t (at timestamptz, "__proto__" jsonb)');
    const row = Object.fromEntries([
      ['at', new Date(5)],
      ['__proto__', { a: 1 }],
    ]);
    await store.execute('insert into t values ($1, $2)', Object.values(row));
    const position = await commit(store, 'truncate t; drop table t');
    const commits = await collect(store.changes({ after }));
    expect(commits[0].changes).toEqual([{ table: 't', kind: 'insert', after: row }]);
    expect(commits[1]).toEqual({
      position,
      time: store.snapshot().time,
      user: 'ann',
      changes: [
        { table: 't', kind: 'delete', before: row },
        { table: 't', kind: 'schema', description: 'drop table t' },
      ],
    });
    for (const options of [{ after: position + 8 }, { after: '48' }, { from: 48 }, 48]) {
      expect(await codeOf(collect(store.changes(options)))).toBe('22023');
    }
  });

  it('follows until the store closes, with the commits that were under way', async () => {
    const store = await bank(scratchFile());
    const following = collect(store.changes({ follow: true }));
    await store.execute('update account set balance = 1');
    await Promise.all([store.execute('update account set balance = 2'), store.close()]);
    expect(await following).toHaveLength(3);
  });

  it('follows until the signal aborts', async () => {
    const store = await bank();
    const controller = new AbortController();
    const feed = store.changes({ follow: true, signal: controller.signal })[Symbol.asyncIterator]();
    await feed.next();
    const waiting = feed.next();
    setTimeout(() => controller.abort());
    expect((await waiting).done).toBe(true);
  });

  it('works on a read-only store beside a writer', async () => {
    const path = scratchFile();
    const writer = await bank(path);
    const reader = await open(path, { readOnly: true });
    onTestFinished(() => reader.close());
    const position = await commit(writer, 'delete from account where id = 1');
    expect(balances(await reader.at(position))).toEqual([50]);
    expect(column(reader.snapshot(), versions)).toEqual([100]);
    const next = reader.changes({ after: position, follow: true })[Symbol.asyncIterator]().next();
    const later = await commit(writer, 'delete from account');
    expect((await next).value.position).toBe(later);
    const fork = reader.snapshot().fork();
    expect((await fork.execute('insert into account values (1)')).count).toBe(1);
  });
});
