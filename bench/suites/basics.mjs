/** Single operations on a table of four small columns with a primary key and one more index. */
import { change } from '../engines/statement.mjs';
import { firstQuery } from '../harness/fresh.mjs';
import { clients, digest, fill, measure, secondsFor, times } from '../harness/workload.mjs';
import { CUSTOMERS, insertSales, sales, schema, totals, update, updateOf } from './sales.mjs';

export const jobs = ({ sizes }) => sizes.map((size) => ({ title: `Basics, ${size.toLocaleString('en')} rows`, size }));

const SLOW_LOAD = 2000;

async function* load({ engine, create, rounds, size }) {
  let connection;
  for (let round = 0; round <= rounds; round++) {
    // PGlite takes seconds to start, so it keeps its database and drops the tables.
    if (!engine.slow) await connection?.close();
    if (!engine.slow || round === 0) connection = await create('relaxed');
    await connection.script(schema);
    const operations = Math.min(size, engine.slow ? SLOW_LOAD : round === 0 ? 100_000 : size);
    const [seconds] = await secondsFor(() => insertSales(connection, operations));
    const answer = await connection.row(totals, []);
    yield [{ name: 'load in one transaction', unit: 'rows/s', round, operations, value: operations / seconds, answer }];
  }
  if (engine.slow && size > SLOW_LOAD) await fill(connection, 'sale', [...sales(size)].slice(SLOW_LOAD));
  await fill(
    connection,
    'customer',
    times(CUSTOMERS, (id) => [id, id % 25]),
  );
  await connection.script('create index sale_customer on sale (customer, id)');
  await connection.analyze();
  return connection;
}

function reads(connection, size) {
  const weigh = ({ id, customer, amount, note }) => id + customer * 3 + amount * 7 + note.length;
  const summed = (send, sumOf) => async (inputs) => {
    let sum = 0;
    for (const input of inputs) {
      const result = send(input);
      sum += sumOf(result instanceof Promise ? await result : result);
    }
    return sum;
  };
  const wholeTable = (name, sql) => ({
    name,
    unit: 'rows/s',
    weight: size,
    operations: [Math.ceil(1_000_000 / size), 1],
    async run(inputs) {
      let result;
      for (const _ of inputs) result = await connection.rows(sql, []);
      return result;
    },
    answer: digest,
  });
  const range = 'select * from sale where customer >= $1 order by customer, id limit 100';
  return [
    {
      name: 'read by key',
      operations: [100_000, 2000],
      input: (random) => random.integer(0, size - 1),
      run: summed((id) => connection.row('select * from sale where id = $1', [id]), weigh),
    },
    {
      name: 'index range of 100 rows',
      operations: [2000, 200],
      input: (random) => random.integer(0, CUSTOMERS - 1),
      run: summed(
        (customer) => connection.rows(range, [customer]),
        (rows) => rows.reduce((sum, row, place) => sum + weigh(row) * (place + 1), 0),
      ),
    },
    wholeTable('filtered sum', 'select sum(amount) as total from sale where amount > 500'),
    // SQLite groups by sorting, so this measures its sorter more than its scan.
    wholeTable(
      'scan and group',
      'select amount % 16 as bucket, count(*) as sales, sum(amount) as total from sale group by 1 order by 1',
    ),
    wholeTable(
      'join and group',
      `select region, count(*) as sales, sum(amount) as total
       from sale join customer on customer.id = sale.customer group by region order by region`,
    ),
  ];
}

function writes(connection, size, durability) {
  const shared = {
    input: (random) => updateOf(random, size),
    answer: () => connection.row(totals, []),
  };
  const commits = [1, 64].map((writers) => ({
    ...shared,
    name: `one-row commits, ${durability}, ${writers} writer${writers === 1 ? '' : 's'}`,
    operations: durability === 'full' ? [writers === 1 ? 1500 : 4000, 200] : [10_000, 500],
    run: (inputs) => clients(writers, inputs, (params) => connection.change(update, params)),
  }));
  if (durability === 'full') return commits;
  const updates = {
    ...shared,
    name: 'update by key in one transaction',
    operations: [30_000, 1000],
    run: (inputs) =>
      connection.transact(function* () {
        for (const params of inputs) yield change(update, ...params);
      }),
  };
  return [updates, ...commits];
}

function* reopen({ engine, path, rounds, size }) {
  for (let round = 1; round <= rounds; round++) {
    const { openMs, answer } = firstQuery(engine, `select * from sale where id = ${size - 1}`, path);
    yield [{ name: 'reopen and read a row', unit: 'ms', round, value: openMs, answer }];
  }
}

export async function* run(context) {
  const { engine, size } = context;
  let connection = yield* load(context);
  yield [];
  yield* measure(context, reads(connection, size));
  yield* measure(context, writes(connection, size, 'relaxed'));
  await connection.close();
  if (!engine.durable) return;
  yield* reopen(context);
  connection = await context.open('full');
  const again = reads(connection, size).map((each) => ({ ...each, name: `${each.name}, reopened` }));
  yield* measure(context, again);
  yield* measure(context, writes(connection, size, 'full'));
  await connection.close();
}
