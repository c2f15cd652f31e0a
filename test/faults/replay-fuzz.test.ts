/** Damage that no checksum shows, as a faulty writer would leave it: the frames are sound, and their bodies are not. */
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { open, VarveError } from '../../src/index.ts';
import { Log } from '../../src/level1/log.ts';
import { ByteReader } from '../../src/level1/reader.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { ByteWriter } from '../../src/level1/writer.ts';
import { slot } from '../../src/level2/codec.ts';
import { readRecord, recordTypes, writeRecord } from '../../src/level2/records.ts';
import { Draft } from '../../src/level3/draft.ts';
import { replayFrame } from '../../src/level3/history/replay.ts';
import { emptyState } from '../../src/level3/state.ts';
import { compileKey } from '../../src/level4/engine.ts';
import { seededRandom } from '../support/list-workload.ts';

const runs = Number(process.env.VARVE_FUZZ_RUNS ?? 600);
const hugeBytes = 2 ** 27;

const commits = [
  "create schema s; create type mood as enum ('sad', 'glad'); create domain age as int check (value >= 0)",
  `create table s.p (id serial primary key, name text unique, m mood, a age, n numeric, j jsonb, tags text[], i interval);
   create index on s.p (lower(name), m desc) where a > 1; create index on s.p (a, n, tags)`,
  `insert into s.p values (default, 'Ann', 'sad', 3, 1.5, '{"a": [1, null]}', '{x,y}', '1 day'),
     (default, 'Bé', 'glad', 9, 1e30, '[]', '{{a},{b}}', null)`,
  'create table c (p int references s.p on delete cascade, b bytea, f float8, t timestamptz)',
  "insert into c values (1, 'ab', 0.5, '2020-01-01'), (2, null, 'nan', null); create view v as select p from c",
  "alter table c add d int default 7; update c set f = 2; update s.p set name = 'Cy', a = 0 where id = 2",
  'create index on c (d, f); delete from s.p where id = 1',
  'drop view v; truncate c; alter table s.p drop column j',
];

async function soundLog() {
  const store = await open(undefined, { user: 'ann' });
  for (const sql of commits) await store.execute(sql);
  const frames = [...store.ledger.log.frames()];
  return { head: frames[0], bodies: frames.map(({ bytes, bodyStart, bodyEnd }) => bytes.slice(bodyStart, bodyEnd)) };
}

function encoded(write) {
  const writer = new ByteWriter();
  write(writer);
  return writer.view().slice();
}

function recordsIn(body) {
  const records = [];
  for (const reader = new ByteReader(body); !reader.done; ) records.push(readRecord(reader));
  return records;
}

/** Every place in a record that holds a number. */
function numbersIn(holder) {
  return Object.entries(holder).flatMap(([key, value]) => {
    if (typeof value === 'number') return [{ holder, key }];
    return Array.isArray(value) || value?.constructor === Object ? numbersIn(value) : [];
  });
}

function damageBytes(body, random) {
  const at = random(body.length);
  const noise = [
    [random(256)],
    [],
    [...encoded((writer) => writer.uint(2 ** random(53)))],
    body.slice(random(at + 1), at),
  ];
  return Uint8Array.from([...body.subarray(0, at), ...noise[random(4)], ...body.subarray(at + random(3))]);
}

/** Records that decode well and make no sense: they refer to the wrong thing, or come in the wrong order. */
function damageRecords(body, random) {
  const records = recordsIn(body);
  const places = numbersIn(records);
  const [place, other] = [places[random(places.length)], places[random(places.length)]];
  const near = records[random(records.length)].definition?.id ?? Math.abs(Math.trunc(other.holder[other.key] || 0));
  const wrong = [near, near, random(12), 2 ** random(34)][random(4)];
  // A writer refuses some numbers, so they are swapped in as it writes.
  return encoded((writer) => {
    const uint = writer.uint.bind(writer);
    const mark = 1234;
    writer.uint = (n) => uint(Math.abs(n - mark) <= 2 ? wrong : n);
    if (random(4) === 0) records.splice(random(records.length), random(2), records[random(records.length)]);
    else place.holder[place.key] = mark;
    for (const record of records) writeRecord(writer, record);
  });
}

/** Records refer to each other by position, so the frames' heads must be as long as they were. */
function replay({ time, user, role }, bodies) {
  const bytes = MemoryStore.create();
  const log = new Log(bytes);
  const batch = log.startBatch();
  for (const body of bodies) {
    batch.begin(time, user, role);
    for (const byte of body) batch.body.byte(byte);
    batch.finish();
  }
  log.append(batch);
  const draft = new Draft(emptyState(compileKey));
  try {
    new Log(bytes).catchUp((frame) => replayFrame(frame, draft, 'log'));
    return 'opens';
  } catch (error) {
    // Replay words any error as corruption, even an allocation that was too large to be tried.
    const tooLarge = error.cause instanceof RangeError && !error.cause.message.includes('call stack');
    if (!(error instanceof VarveError) || tooLarge) throw error;
    return error.code;
  }
}

/** A script's timeout stops even a loop that never yields. */
function unlessItHangs(work) {
  return runInNewContext('work()', { work }, { timeout: 60_000 + 20 * runs });
}

test.each([
  ['bytes', damageBytes],
  ['records', damageRecords],
])('damaged %s give a database or a VarveError, soon and in little room', async (_, damage) => {
  const { head, bodies } = await soundLog();
  expect(replay(head, bodies)).toBe('opens');
  expect(new Set(bodies.flatMap(recordsIn).map(({ type }) => type))).toEqual(new Set(recordTypes));
  const outcomes = new Set();
  unlessItHangs(() => {
    for (let seed = 0; seed < runs; seed++) {
      const random = seededRandom(seed);
      const at = random(bodies.length);
      const peakKb = process.resourceUsage().maxRSS;
      outcomes.add(replay(head, bodies.with(at, damage(bodies[at], random))));
      expect(1024 * (process.resourceUsage().maxRSS - peakKb), `seed ${seed}`).toBeLessThan(hugeBytes);
    }
  });
  expect([...outcomes].filter((outcome) => outcome !== '0A000').sort()).toEqual(['XX001', 'opens']);
});

test('a column number that no table can have is neither read nor written', () => {
  const reader = new ByteReader(encoded((writer) => writer.uint(2 ** 24)));
  expect(() => slot.read(reader)).toThrow('a column numbered 16777216');
  expect(() => slot.write(new ByteWriter(), 2 ** 24)).toThrow('out of range');
});
