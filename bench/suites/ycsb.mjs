/** YCSB's table under transactions of ten operations, alone and beside long readers. */
import assert from 'node:assert/strict';
import { setImmediate as pause } from 'node:timers/promises';
import { change, row, rows } from '../engines/statement.mjs';
import { Random } from '../harness/random.mjs';
import { clients, fill, growthOf, measure, times } from '../harness/workload.mjs';

const WRITERS = 16;
const FIELDS = 10;
const FIELD_LENGTH = 10;
const READER_ROWS = 10_000;
const READER_PAGE = 1000;
const WRITES_PER_READER = 250;
const HELD = 'one writer while a reader stays open';

const mixes = [10, 2].flatMap((writes) =>
  [0, 0.9].map((skew) => ({
    name: `${writes === 10 ? '10 RMW' : '2 RMW and 8 reads'}, ${skew === 0 ? 'uniform' : `Zipf ${skew}`}`,
    writes,
    skew,
  })),
);

export function jobs({ quick }) {
  const size = quick ? 10_000 : 100_000;
  return [{ title: `YCSB, ${size.toLocaleString('en')} rows, ${WRITERS} clients, full`, size }];
}

const updates = times(FIELDS, (field) => `update usertable set version = $1, field${field} = $2 where id = $3`);
const page = 'select id, version, field0 from usertable where id >= $1 and id < $2';

/** The key of rank n has the weight 1 / n^skew. Ranks are shuffled, so that hot keys are not neighbours. */
function keyChooser(size, skew) {
  const keys = new Random('ranks').shuffle(times(size, (key) => key));
  let total = 0;
  const cumulative = Float64Array.from(keys, (_, rank) => {
    total += (rank + 1) ** -skew;
    return total;
  });
  return (random) => {
    const point = random.fraction() * total;
    let low = 0;
    for (let high = size - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] <= point) low = middle + 1;
      else high = middle;
    }
    return keys[low];
  };
}

function draw(random, chooseKey, writes) {
  const keys = new Set();
  while (keys.size < 10) keys.add(chooseKey(random));
  const write = () => ({ sql: updates[random.integer(0, FIELDS - 1)], text: random.text(FIELD_LENGTH) });
  return random.shuffle([...keys]).map((key, index) => ({ key, write: index < writes ? write() : undefined }));
}

/** The version is counted up here and not in SQL, so that a lost update would show in its sum. */
function* readModifyWrite(operations) {
  for (const { key, write } of operations) {
    const { version } = yield row('select * from usertable where id = $1', key);
    if (write) yield change(write.sql, version + 1, write.text, key);
  }
}

function* longRead(first) {
  const pages = [];
  for (let start = first; start < first + READER_ROWS; start += READER_PAGE) {
    pages.push(yield rows(page, start, start + READER_PAGE));
  }
  const versions = (some) => some.reduce((sum, { version }) => sum + version, 0);
  assert.equal(pages.flat().length, READER_ROWS);
  assert.equal(versions(yield rows(page, first, first + READER_PAGE)), versions(pages[0]), 'a reader saw a change');
}

/** Gives the retries for each transaction. A pause lets readers in between a synchronous engine's writers. */
async function write(connection, writers, inputs, paused) {
  let runs = 0;
  const send = (operations) =>
    connection.transact(() => {
      runs++;
      return readModifyWrite(operations);
    });
  await clients(writers, inputs, paused ? (operations) => pause().then(() => send(operations)) : send);
  return (runs - inputs.length) / inputs.length;
}

/** Reads from each start in turn, awaiting `wait()` after every statement. None may have to run again. */
async function read(connection, starts, wait) {
  let runs = 0;
  const pace = (statements) => ({
    async rows(sql, params) {
      const result = statements.rows(sql, params);
      await wait();
      return result;
    },
  });
  for (const first of starts) {
    await connection.read(() => {
      runs++;
      return longRead(first);
    }, pace);
  }
  assert.equal(runs, starts.length, 'a reader was aborted');
}

async function besideReaders(connection, inputs, size) {
  const starts = times(Math.ceil(inputs.length / WRITES_PER_READER), (n) => (n * READER_ROWS) % size);
  const [retries] = await Promise.all([write(connection, WRITERS, inputs, true), read(connection, starts, pause)]);
  return { Retries: retries };
}

/** The reader goes on only when the writer is done, so a writer that waited for it would never finish. */
async function besideOpenReader(connection, inputs) {
  let writing;
  await read(connection, [0], () => {
    writing ??= write(connection, 1, inputs, false);
    return writing;
  });
  assert.equal(await writing, 0, 'a reader made the writer retry');
}

export async function* run(context) {
  const { create, engine, size } = context;
  const connection = await create('full');
  const random = new Random('usertable');
  await connection.script(
    `create table usertable (id int primary key, version int not null, ${times(FIELDS, (n) => `field${n} text`)})`,
  );
  await fill(
    connection,
    'usertable',
    times(size, (id) => [id, 0, ...times(FIELDS, () => random.text(FIELD_LENGTH))]),
  );
  await connection.analyze();
  const added = await growthOf(
    connection,
    'select sum(version) as writes, sum(version * (id % 97)) as spread from usertable',
  );
  const workload = ({ writes, skew }, name, run) => {
    const chooseKey = keyChooser(size, skew);
    const input = (random) => draw(random, chooseKey, writes);
    return {
      name,
      unit: 'transactions/s',
      operations: [750, 100],
      input,
      run,
      answer: added,
      counts: (counts) => counts,
    };
  };
  yield [];

  const alone = async (inputs) => ({ Retries: await write(connection, WRITERS, inputs, false) });
  yield* measure(
    context,
    mixes.map((mix) => workload(mix, mix.name, alone)),
  );
  // An engine that is in memory or exclusive has one connection, which cannot keep a reader open beside a writer.
  if (engine.durable && !engine.exclusive) {
    yield* measure(context, [
      ...mixes.map((mix) =>
        workload(mix, `${mix.name}, beside readers`, (inputs) => besideReaders(connection, inputs, size)),
      ),
      workload(mixes[0], HELD, (inputs) => besideOpenReader(connection, inputs)),
    ]);
  }
  await connection.close();
}
