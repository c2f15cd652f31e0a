/** One phase of the storage benchmark, in a process of its own: ENGINE PHASE PATH ROWS. It prints its figures as JSON. */
import assert from 'node:assert/strict';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { engines } from '../engines/index.mjs';
import { change } from '../engines/statement.mjs';
import { Random } from '../harness/random.mjs';
import { centsOf, customerOf, keyOf, rowOf, schema } from './rows.mjs';

const [engine, phase, path] = process.argv.slice(2);
const rows = Number(process.argv[5]);
const batchRows = 10_000;
const insert = 'insert into sale values ($1, $2, $3, $4, $5)';
const byKey = 'select * from sale where id = $1';
const random = new Random(phase);

const driver = await engines[engine].load();
const opening = performance.now();
const connection = await driver.open(path, 'full');
if (engine !== 'varve') connection.script('pragma cache_size = -131072; pragma temp_store = file');
const { store } = connection;

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

function insertRows(from, to) {
  return connection.transact(function* () {
    for (let number = from; number < to; number++) yield change(insert, ...rowOf(number));
  });
}

function read(number) {
  assert.equal(connection.row(byKey, [keyOf(number)]).customer, customerOf(number));
}

/** Reads a second, after as many untimed reads. The keys are made beforehand. */
function readRate(count, numberOf) {
  let ms = 0;
  for (let done = -count; done < count; done += 1000) {
    const numbers = Array.from({ length: 1000 }, numberOf);
    const keys = numbers.map((number) => [keyOf(number)]);
    const start = performance.now();
    const found = keys.map((key) => connection.row(byKey, key).customer);
    if (done >= 0) ms += performance.now() - start;
    assert.deepEqual(found, numbers.map(customerOf));
  }
  return (1000 * count) / ms;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const phases = {
  async load() {
    await connection.script(
      engine === 'varve' ? schema : schema.replace(/(jsonb\))/, '$1 without rowid').replace(/uuid|jsonb/g, 'text'),
    );
    const tenthsMs = [];
    for (let tenth = 0; tenth < 10; tenth++) {
      const end = ((tenth + 1) * rows) / 10;
      const load = async () => {
        for (let from = (tenth * rows) / 10; from < end; from += batchRows)
          await insertRows(from, Math.min(from + batchRows, end));
      };
      tenthsMs.push(await timed(load));
    }
    return { tenthsMs, closeMs: await timed(() => connection.close()) };
  },

  open() {
    if (rows > 0) read(rows >> 1);
    else connection.row('select 1', []);
    return { ms: performance.now() - opening };
  },

  read() {
    const hot = rows / 100;
    return {
      uniform: readRate(Math.min(rows, 300_000), () => random.integer(0, rows - 1)),
      hot: readRate(10 * hot, () => 100 * random.integer(0, hot - 1)),
    };
  },

  async scan() {
    let expected = 0;
    for (let number = 0; number < rows; number++) if (centsOf(number) > 99_000) expected++;
    const times = [];
    const sql = 'select count(*) as n, max(note) from sale where amount > 990';
    for (let i = 0; i < 3; i++) times.push(await timed(() => assert.equal(connection.row(sql, []).n, expected)));
    return { ms: median(times) };
  },

  async past() {
    const { position } = store.snapshot();
    const atMs = [];
    for (let i = 0; i < 20; i++) {
      const visit = async () => {
        const past = await store.at(Math.floor(position * (0.01 + 0.99 * random.fraction())));
        assert.equal(past.query(byKey, [keyOf(0)])[0].customer, customerOf(0));
      };
      atMs.push(await timed(visit));
    }
    const database = store.snapshot();
    const forks = 10_000;
    const forkMs = await timed(() => Array.from({ length: forks }, () => database.fork().snapshot().position));
    return { medianMs: median(atMs), longestMs: Math.max(...atMs), forkMicros: (1000 * forkMs) / forks };
  },

  /** Commits of 100 new rows and 20 updates, one after another. It then dies, in the middle of one. */
  async steady() {
    const delay = monitorEventLoopDelay({ resolution: 1 });
    const commits = Math.min(rows / 1000, 5000);
    const commit = (i) =>
      connection.transact(function* () {
        for (let n = 0; n < 100; n++) yield change(insert, ...rowOf(2 ** 30 + 100 * i + n));
        const sql = 'update sale set note = $1 where id = $2';
        for (let n = 0; n < 20; n++) yield change(sql, `seen ${i}`, keyOf(random.integer(0, rows - 1)));
      });
    await commit(0);
    delay.enable();
    // The first commits load filters and compile code.
    const cold = Math.ceil(commits / 100);
    for (let i = 1; i < cold; i++) await commit(i);
    const coldMs = delay.max / 1e6;
    delay.reset();
    for (let i = cold; i < commits; i++) await commit(i);
    report({ coldMs, longestMs: delay.max / 1e6 });
    void commit(commits);
    process.kill(process.pid, 'SIGKILL');
  },

  /** Work on the whole table, of which only the memory is compared with a target. */
  async whole() {
    const figures = {};
    const statements = {
      sort: 'select max(id::text) from (select id from sale order by note, id offset 10) as sorted',
      group: 'select count(*) from (select note from sale group by note) as groups',
      join: 'select count(*) from sale a join sale b on a.note = b.note and a.amount = b.amount',
      index: 'create index sale_amount on sale (amount)',
    };
    for (const [name, sql] of Object.entries(statements)) {
      figures[name] = await timed(() =>
        connection.script(engine === 'varve' ? sql : sql.replace('::text', '').replace('offset', 'limit -1 offset')),
      );
    }
    return figures;
  },
};

function report(figures) {
  console.log(JSON.stringify({ ...figures, residentMB: process.resourceUsage().maxRSS / 1024 }));
}

const figures = await phases[phase]();
if (phase !== 'load') await connection.close();
report(figures);
