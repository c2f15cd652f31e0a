import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { ByteReader } from '../../src/level1/reader.ts';
import { ByteWriter } from '../../src/level1/writer.ts';
import { readRecord, writeRecord } from '../../src/level2/records.ts';
import { jsonLines, scratchPath, startVarve, varve } from '../support/command.ts';

const history = [
  ['ann', 'create table a (id int primary key, note text); create table b (a int references a on delete cascade)'],
  ['ann', "insert into a values (1, 'one'); insert into b values (1)"],
  ['bob', "update a set note = 'two'"],
  ['bob', "update a set note = E'\\x1b[2J'"],
  ['ann', 'delete from a'],
];

async function sample() {
  const file = scratchPath();
  const positions = [];
  for (const [user, script] of history) {
    const store = await open(file, { user });
    await store.execute(script);
    positions.push(store.snapshot().position);
    await store.close();
  }
  const commits = async (...args) => jsonLines((await varve(['log', file, '--json', ...args.map(String)])).out);
  const picked = async (...args) => (await commits(...args)).map(({ position }) => positions.indexOf(position));
  return { file, positions, commits, picked };
}

function flip(file, position) {
  const bytes = readFileSync(file);
  bytes[position] ^= 1;
  writeFileSync(file, bytes);
}

test('records are told in words, with old values and their origin', async () => {
  const { file, positions } = await sample();
  const { status, out, err } = await varve(['log', file]);
  expect([status, err]).toEqual([0, '']);
  expect(out).toMatch(
    new RegExp(`commit ${positions[2]}  \\S+Z  bob\n +\\d+  update a where id = 1: note 'one' → 'two'\n`),
  );
  expect(out).toContain('create table a (id integer not null, note text)');
  expect(out).toContain("'two' → '\\u001b[2J'");
  expect(out).toContain('was (a = 1) (by a cascade)');
});

test('JSON has a line for each commit', async () => {
  const { positions, commits } = await sample();
  const all = await commits();
  expect(all.map(({ position }) => position)).toEqual(positions);
  expect(all[2]).toEqual({
    position: positions[2],
    time: expect.stringMatching(/^\d{4}-.*Z$/),
    user: 'bob',
    records: [
      {
        position: expect.any(Number),
        type: 'update',
        table: 'a',
        origin: 'statement',
        key: { id: 1 },
        previous: all[1].records[0].position,
        set: { note: 'two' },
        before: { id: 1, note: 'one' },
        after: { id: 1, note: 'two' },
      },
    ],
  });
  expect(new Set(all[0].records.map(({ type, table }) => `${type} ${table}`))).toEqual(
    new Set(['define a', 'define b']),
  );
});

test('filters combine', async () => {
  const { positions, commits, picked } = await sample();
  expect(await picked('--user', 'bob')).toEqual([2, 3]);
  expect(await picked('--table', 'public.B')).toEqual([0, 1, 4]);
  expect(await picked('--type', 'insert,delete', '--type', 'drop')).toEqual([1, 4]);
  expect(await picked('--from', positions[1], '--to', positions[3])).toEqual([1, 2, 3]);
  expect(await picked('--from', 0, '--user', 'ann', '-n', 2)).toEqual([1, 4]);
  expect(await picked('-n', 1)).toEqual([4]);
  expect(await picked('-n', 0)).toEqual([]);
  expect((await commits('--table', 'b', '--type', 'delete'))[0].records).toMatchObject([{ origin: 'cascade' }]);
  const all = await commits();
  const { time } = all[2];
  expect(await commits('--from', time, '--to', time)).toEqual(all.filter((commit) => commit.time === time));
});

test('a bad point is refused with the range, and an unknown table by name', async () => {
  const { file, positions } = await sample();
  for (const option of ['--from=soon', '--from=99999', '--to=1', '--to=1999-01-01']) {
    const { status, err } = await varve(['log', file, option]);
    expect([status, err]).toEqual([1, expect.stringContaining(`from 48 to ${positions[4]}, and times from 20`)]);
  }
  expect(await varve(['log', file, '--table', 'c'])).toMatchObject({ status: 1, err: expect.stringContaining('"c"') });
});

test('one record comes with its bytes', async () => {
  const { file, commits } = await sample();
  const { position } = (await commits())[2].records[0];
  const [{ length, bytes }] = (await commits('--record', position))[0].records;
  expect(bytes).toBe(readFileSync(file).toString('hex', position, position + length));
  expect(bytes).toMatch(/^02.*8374776f$/);
  expect((await varve(['log', file, '--record', `${position}`])).out).toMatch(new RegExp(`${position}  02 80 80 01 `));
  expect((await varve(['log', file, '--record', `${position + 1}`])).status).toBe(1);
});

test('a damaged file shows all else, and no old value that is in doubt', async () => {
  const { file, positions, commits, picked } = await sample();
  flip(file, positions[2] - 10);
  const damaged = readFileSync(file);
  const { status, err } = await varve(['log', file]);
  expect([status, err]).toEqual([1, expect.stringContaining(`from position ${positions[1]} are corrupt`)]);
  expect(await picked()).toEqual([0, 1, 3, 4]);
  expect((await commits())[2].records[0]).not.toHaveProperty('before');
  expect(readFileSync(file)).toEqual(damaged);
  expect((await varve(['sql', file, '--at', `${positions[1]}`, '-c', 'table a'])).out).toContain('one');
  expect((await varve(['sql', file, '--at', `${positions[3]}`, '-c', 'table a'])).err).toContain('XX001');
  flip(file, positions[0] - 10);
  expect((await varve(['log', file])).out).toContain('whose definition is lost: {"after":{"#1":1,"#2":"one"}}');
});

test('a torn tail is only a warning', async () => {
  const { file } = await sample();
  appendFileSync(file, 'half a commit');
  expect(await varve(['log', file])).toMatchObject({ status: 0, err: expect.stringContaining('the 13 bytes') });
});

test('it follows a writer, and waits for a commit that is half written', async () => {
  const { file } = await sample();
  const whole = readFileSync(file);
  writeFileSync(file, whole.subarray(0, -5));
  const { seen, ended, interrupt } = startVarve(['log', file, '--follow', '--json', '-n', '1']);
  const shows = (count) => vi.waitFor(() => expect(jsonLines(seen.out)).toHaveLength(count), { timeout: 30_000 });
  await shows(1);
  appendFileSync(file, whole.subarray(-5));
  await shows(2);
  const store = await open(file);
  await store.execute("insert into a values (2, 'new')");
  await shows(3);
  await store.close();
  interrupt();
  expect(await ended).toMatchObject({ status: 0, err: '', out: expect.stringContaining('"new"') });
});

test('the records in docs/format.md are what the page says', () => {
  const page = readFileSync(new URL('../../docs/format.md', import.meta.url), 'utf8');
  const hex = page
    .split('```records\n')[1]
    .split('```')[0]
    .replace(/#.*|\s/g, '');
  const reader = new ByteReader(Buffer.from(hex, 'hex'));
  const records = [];
  while (!reader.done) records.push(readRecord(reader));
  expect(records).toMatchObject([
    { definition: { kind: 'table', id: 16384, name: 't', columns: [{ name: 'a', type: { oid: 23, typmod: -1 } }] } },
    { type: 'insert', table: 16384, row: [null, null, null, 7] },
    { type: 'update', key: [100], previous: 100, values: [null] },
    { type: 'delete', origin: 'cascade', previous: 106 },
  ]);
  const writer = new ByteWriter();
  for (const record of records) writeRecord(writer, record);
  expect(Buffer.from(writer.view()).toString('hex')).toBe(hex);
});
