/** What applications written for PostgreSQL do: ten clients, each inside BEGIN, and none of them retries. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { open } from '../../src/index.ts';
import { Client } from '../../src/pg/index.ts';
import { serve } from '../../src/server/index.ts';

const clientCount = 10;
const rounds = 20;
const total = clientCount * rounds;

const schema = `
  CREATE TABLE account (id int PRIMARY KEY, n int NOT NULL, version int NOT NULL DEFAULT 0);
  INSERT INTO account SELECT id, 0 FROM generate_series(1, 5) id;
  CREATE TABLE owner (id int PRIMARY KEY, account int REFERENCES account);
  INSERT INTO owner VALUES (1, 1);
  CREATE TABLE note (id serial PRIMARY KEY, text text);
  CREATE TABLE tag (name text PRIMARY KEY, n int NOT NULL DEFAULT 1);
  CREATE TABLE job (id serial PRIMARY KEY, priority int NOT NULL DEFAULT 0, state text NOT NULL DEFAULT 'new')`;

/** On a file, so that each commit holds its locks through a flush. */
async function openStore() {
  const folder = mkdtempSync(join(tmpdir(), 'varve-waiting-'));
  const store = await open(join(folder, 'shop.varve'));
  onTestFinished(() => store.close().then(() => rmSync(folder, { recursive: true })));
  await store.execute(schema);
  return store;
}

const doors = {
  'the server': async (store) => {
    const server = await serve(store, { port: 0 });
    onTestFinished(() => server.close());
    return () => new pg.Client({ host: '127.0.0.1', port: server.port, user: 'ann', database: 'shop' });
  },
  'varve/pg': async (store) => () => new Client(store),
};

describe.each(Object.keys(doors))('through %s', (door) => {
  async function setUp() {
    const store = await openStore();
    const make = await doors[door](store);
    const clients = Array.from({ length: clientCount }, make);
    await Promise.all(clients.map((client) => client.connect()));
    onTestFinished(() => Promise.all(clients.map((client) => client.end())));
    const value = (sql) => Object.values(store.snapshot().query(sql)[0])[0];
    return { store, clients, value };
  }

  /** Gives what the work gives, or the code of its error. The work gets a function that gives a statement's rows. */
  async function transaction(client, work) {
    const query = async (sql, ...params) => {
      const { rows, rowCount } = await client.query(sql, params);
      return Object.assign(rows, { count: rowCount });
    };
    await client.query('BEGIN');
    try {
      const result = await work(query);
      await client.query('COMMIT');
      return result;
    } catch (error) {
      await client.query('ROLLBACK');
      return error.code ?? Promise.reject(error);
    }
  }

  async function race(clients, work, times = rounds) {
    const results = [];
    const run = async (client, who) => {
      for (let round = 0; round < times; round++)
        results.push(await transaction(client, (query) => work(query, round, who)));
    };
    await Promise.all(clients.map(run));
    return results;
  }

  const oneToTotal = Array.from({ length: total }, (_, i) => i + 1);
  const sorted = (numbers) => numbers.toSorted((a, b) => a - b);

  async function readThenWrite(query, read = 'SELECT n FROM account WHERE id = 1') {
    const [{ n }] = await query(read);
    await query('UPDATE account SET n = $1 WHERE id = 1', n + 1);
    return n + 1;
  }

  const behind =
    (...statements) =>
    async (query) => {
      for (const sql of statements) await query(sql);
      return readThenWrite(query);
    };

  const counting = {
    'FOR UPDATE': (query) => readThenWrite(query, 'SELECT * FROM account WHERE id = 1 FOR UPDATE'),
    'FOR NO KEY UPDATE': (query) => readThenWrite(query, 'SELECT n FROM account WHERE id = 1 FOR NO KEY UPDATE'),
    'FOR UPDATE OF': (query) =>
      readThenWrite(query, 'SELECT a.n FROM owner o JOIN account a ON a.id = o.account WHERE o.id = 1 FOR UPDATE OF a'),
    'FOR UPDATE in a subquery': (query) =>
      readThenWrite(query, 'SELECT n FROM (SELECT * FROM account FOR UPDATE) a WHERE id = 1'),
    'a lock on a row that guards another': behind('SELECT 1', 'SELECT FROM owner WHERE id = 1 FOR UPDATE'),
    'an increment that guards another row': behind('UPDATE account SET n = n + 1 WHERE id = 2'),
    'LOCK TABLE': behind('LOCK TABLE account'),
    'LOCK TABLE after a read': behind('SELECT * FROM owner', 'LOCK account IN SHARE ROW EXCLUSIVE MODE'),
    'an advisory lock after a read': behind('SELECT * FROM owner', 'SELECT pg_advisory_xact_lock(7)'),
    'an advisory lock after a write': behind("INSERT INTO note (text) VALUES ('a')", 'SELECT pg_advisory_xact_lock(7)'),
    RETURNING: async (query) => (await query('UPDATE account SET n = n + 1 WHERE id = 1 RETURNING n'))[0].n,
    'an increment and then a read': async (query) => {
      await query('UPDATE account SET n = n + 1 WHERE id = 1');
      return (await query('SELECT n FROM account WHERE id = 1'))[0].n;
    },
    'ON CONFLICT DO UPDATE': async (query) =>
      (await query("INSERT INTO tag VALUES ('a') ON CONFLICT (name) DO UPDATE SET n = tag.n + 1 RETURNING n"))[0].n,
  };

  test.each(Object.keys(counting))('%s counts to the end, and each number is seen once', async (name) => {
    const { clients } = await setUp();
    expect(sorted(await race(clients, counting[name]))).toEqual(oneToTotal);
  });

  test('all those ways, and statements outside BEGIN, can share a row', async () => {
    const { clients, value } = await setUp();
    const ways = ['FOR UPDATE', 'FOR NO KEY UPDATE', 'RETURNING', 'an increment and then a read', 'LOCK TABLE'].map(
      (name) => counting[name],
    );
    ways.push(async (query) => (await query('UPDATE account SET n = n + 1 WHERE id = 1')).count);
    const outside = async (client) => {
      for (let i = 0; i < rounds; i++) await client.query('UPDATE account SET n = n + 1 WHERE id = 1 RETURNING n');
    };
    const [results] = await Promise.all([
      race(clients.slice(2), (query, round, who) => ways[(round + who) % ways.length](query)),
      ...clients.slice(0, 2).map(outside),
    ]);
    expect(results.filter((result) => typeof result !== 'number')).toEqual([]);
    expect(value('SELECT n FROM account WHERE id = 1')).toBe(total);
  });

  test('slow statements outside BEGIN that take an advisory lock all end, beside quick ones on their row', async () => {
    const { store, clients, value } = await setUp();
    const add = 'UPDATE account SET n = n + 1 WHERE id = 1';
    await store.execute(`CREATE FUNCTION slow() RETURNS void LANGUAGE plpgsql AS $$ BEGIN
      PERFORM pg_advisory_xact_lock(1); ${add}; PERFORM pg_sleep(0.012); END $$`);
    const run = async (client, who) => {
      for (let i = 0; i < rounds; i++)
        await client.query(who % 2 ? 'SELECT slow()' : add).then(() => sleep(who % 2 ? 0 : 10));
    };
    await Promise.all(clients.map(run));
    expect(value('SELECT n FROM account WHERE id = 1')).toBe(total);
  });

  test('FOR UPDATE on many rows', async () => {
    const { clients, value } = await setUp();
    const results = await race(clients, async (query, round, who) => {
      const ids = [1 + (who % 5), 1 + ((who + 1 + (round % 4)) % 5)];
      const rows = await query('SELECT id, n FROM account WHERE id = ANY ($1) ORDER BY id FOR UPDATE', ids);
      for (const { id, n } of rows) await query('UPDATE account SET n = $1 WHERE id = $2', n + 1, id);
      return rows.length;
    });
    expect(results).toEqual(Array(total).fill(2));
    expect(value('SELECT sum(n)::int FROM account')).toBe(2 * total);
  });

  test('FOR SHARE keeps a row as it was read, while others update it', async () => {
    const { clients, value } = await setUp();
    const results = await race(clients, async (query, round, who) => {
      if ((round + who) % 3 === 0) return (await query('UPDATE account SET n = n + 1 WHERE id = 1')).count;
      const [{ n }] = await query('SELECT n FROM account WHERE id = 1 FOR SHARE');
      return (await query('UPDATE account SET n = $1 WHERE id = $2', n, 2 + (who % 4))).count;
    });
    expect(results).toEqual(Array(total).fill(1));
    expect(value('SELECT n FROM account WHERE id = 1')).toBeGreaterThan(rounds);
  });

  test('FOR KEY SHARE lets the row be updated', async () => {
    const { clients } = await setUp();
    const results = await race(clients, async (query) => {
      await query('SELECT id FROM account WHERE id = 1 FOR KEY SHARE');
      return counting.RETURNING(query);
    });
    expect(sorted(results)).toEqual(oneToTotal);
  });

  const tally = (results) =>
    Object.fromEntries([...new Set(results)].map((a) => [a, results.filter((b) => a === b).length]));

  test('ON CONFLICT DO NOTHING inserts each key once, and all then find it', async () => {
    const { clients } = await setUp();
    const results = await race(clients, async (query, round) => {
      const { count } = await query('INSERT INTO tag VALUES ($1) ON CONFLICT DO NOTHING', round);
      return `${count} inserted, ${(await query('SELECT * FROM tag WHERE name = $1', round)).length} found`;
    });
    expect(tally(results)).toEqual({ '1 inserted, 1 found': rounds, '0 inserted, 1 found': total - rounds });
  });

  test('a race for a unique key gives 23505', async () => {
    const { clients } = await setUp();
    const results = await race(clients, async (query, round) => {
      await query('SELECT * FROM owner');
      return (await query('INSERT INTO tag VALUES ($1)', round)).count;
    });
    expect(tally(results)).toEqual({ 1: rounds, 23505: total - rounds });
  });

  test('a lost version check gives 0 rows', async () => {
    const { clients } = await setUp();
    const results = await race(clients, async (query, round, who) => {
      const sql = 'UPDATE account SET n = $1, version = version + 1 WHERE id = 1 AND version = $2';
      return (await query(sql, who, round)).count;
    });
    expect(tally(results)).toEqual({ 1: rounds, 0: total - rounds });
  });

  test('NOWAIT lets one in, and gives the others 55P03', async () => {
    const { clients } = await setUp();
    let refused = 0;
    const results = await Promise.all(
      clients.map((client) =>
        transaction(client, async (query) => {
          await query('SELECT * FROM account WHERE id = 1 FOR UPDATE NOWAIT').catch((error) => {
            refused++;
            throw error;
          });
          while (refused < clientCount - 1) await sleep(1);
          return 'in';
        }),
      ),
    );
    expect(tally(results)).toEqual({ in: 1, '55P03': clientCount - 1 });
  });

  const next = "SELECT id FROM job WHERE state = 'new' ORDER BY priority, id LIMIT 1 FOR UPDATE SKIP LOCKED";
  const queues = {
    'select and update': [next, "UPDATE job SET state = 'done' WHERE id = $1"],
    'select and delete': [
      'SELECT id FROM job ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED',
      'DELETE FROM job WHERE id = $1',
    ],
    'update of a subquery': [`UPDATE job SET state = 'done' WHERE id = (${next}) RETURNING id`],
    'delete with IN': [`DELETE FROM job WHERE id IN (${next}) RETURNING id`],
    'update from WITH': [
      `WITH n AS (${next}) UPDATE job SET state = 'done' FROM n WHERE job.id = n.id RETURNING job.id`,
    ],
  };

  test.each(Object.keys(queues))('a queue by %s runs each job once, and ten at a time', async (name) => {
    const { store, clients } = await setUp();
    const [take, finish] = queues[name];
    await store.execute('INSERT INTO job (priority) SELECT n % 3 FROM generate_series(1, 100) n');
    const handled = [];
    let arrived = 0;
    // No handler ends until all ten workers are in one, so this would hang if any waited for another.
    const results = await race(
      clients,
      async (query, round) => {
        const [{ id }] = await query(take);
        handled.push(id);
        arrived++;
        // Urgent jobs keep coming, which the others' queries would have chosen.
        await store.execute('INSERT INTO job (priority) VALUES (-1)');
        while (arrived < clientCount * (round + 1)) await sleep(1);
        if (finish) await query(finish, id);
        return 'done';
      },
      10,
    );
    expect(tally(results)).toEqual({ done: 100 });
    expect(new Set(handled).size).toBe(100);
  });

  test('a notification reaches a client that is idle', async () => {
    const { clients } = await setUp();
    const heard = [];
    clients[0].on('notification', ({ channel, payload }) => heard.push(`${channel} ${payload}`));
    await clients[0].query('LISTEN counted');
    await race(clients.slice(1), async (query) => {
      await query('UPDATE account SET n = n + 1 WHERE id = 1');
      await query("DO $$ BEGIN PERFORM pg_notify('counted', n::text) FROM account WHERE id = 1; END $$");
    });
    await expect.poll(() => heard).toEqual(oneToTotal.slice(0, -rounds).map((n) => `counted ${n}`));
  });
});

test('a queue in transact runs each job once, and ten at a time', async () => {
  const store = await openStore();
  await store.execute('INSERT INTO job (priority) SELECT n % 3 FROM generate_series(1, 100) n');
  const handled = [];
  const work = async (who) => {
    for (let round = 0; round < 10; round++) {
      await store.transact(async (tx) => {
        // Others commit meanwhile, so this snapshot is old by the time of the query.
        await sleep(who);
        const [{ id }] = tx.query(
          "SELECT id FROM job WHERE state = 'new' ORDER BY priority LIMIT 1 FOR UPDATE SKIP LOCKED",
        );
        handled.push(id);
        while (round === 0 && handled.length < clientCount) await sleep(1);
        tx.execute("UPDATE job SET state = 'done' WHERE id = $1", [id]);
      });
    }
  };
  await Promise.all(Array.from({ length: clientCount }, (_, who) => work(who)));
  expect(handled.toSorted((a, b) => a - b)).toEqual(Array.from({ length: 100 }, (_, i) => i + 1));
});
