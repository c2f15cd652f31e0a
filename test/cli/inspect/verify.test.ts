import { createHash } from 'node:crypto';
import { appendFileSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkDatabase } from '../../../src/admin/verify/database.ts';
import { Verdict } from '../../../src/admin/verify/verdict.ts';
import { FrameBatch } from '../../../src/level1/batch.ts';
import { firstColumnSlot, recordSlot } from '../../../src/level2/row.ts';
import { varve } from '../../support/command.ts';
import { appendCommits, flipBit, insertOf, logOf } from '../../support/logs.ts';

const sample = () =>
  logOf(
    `create domain small as int not null check (value < 10);
     create table parent (id int primary key, name text not null unique, n small check (n > 0));
     create table child (id int references parent, k int primary key deferrable);
     create index on parent (n) where id < 100;
     create unique index on parent (lower(name));
     create table loose (n int)`,
    "insert into parent values (1, 'a', 1), (2, 'b', 2), (100, 'c', 3); insert into child values (1, 1), (null, 2)",
    'insert into loose values (5), (5); alter table loose add check (n < 0) not valid, add foreign key (n) references parent not valid',
    'update parent set n = 4 where id = 1',
  );

test('a sound log verifies, with constraints that are NOT VALID left alone', async () => {
  const { file, positions } = await sample();
  const { status, out, err } = await varve(['verify', file]);
  expect([status, err]).toEqual([0, '']);
  expect(out).toMatch(new RegExp(`Read 4 commits with \\d+ records, up to position ${positions[3]}`));
  expect(out).toContain(`Checked 7 rows in 3 tables, 5 indexes and the constraints.\n"${file}" is sound.\n`);
});

const forgeries = [
  ['NOT NULL', (o) => insertOf(o('parent'), 3, null, 1), 'column "name" of relation "parent" contains null'],
  ['CHECK', (o) => insertOf(o('parent'), 3, 'd', -1), 'check constraint "parent_n_check"'],
  ["a domain's CHECK", (o) => insertOf(o('parent'), 3, 'd', 11), 'small_check on small: column "n"'],
  ["a domain's NOT NULL", (o) => insertOf(o('parent'), 3, 'd', null), 'domain small: column "n"'],
  ["a column's type", (o) => insertOf(o('parent'), 3, 'd', 1.5), 'not of its type, in the row of parent with id = 3'],
  ['the kind of a value', (o) => insertOf(o('loose'), '5'), 'column "n" of relation "loose" holds a value that is not'],
  ['UNIQUE', (o) => insertOf(o('parent'), 3, 'a', 1), 'parent_name_key on parent: two rows have one key'],
  ['a unique expression', (o) => insertOf(o('parent'), 3, 'A', 1), 'Key (lower(name))=(a)'],
  ['a deferrable key', (o) => insertOf(o('child'), 1, 1), 'child_pkey on child: two rows have one key'],
  ['a foreign key', (o) => insertOf(o('child'), 9, 3), 'Key (id)=(9) is not present in table "parent"'],
  ['the primary key', (o) => insertOf(o('parent'), 1, 'd', 1), 'two rows with one key'],
  ['the replay', (o) => insertOf(o('parent'), 3), 'a row that does not fit'],
  ['the encoding', () => 0x3f, 'cannot be read'],
  ['the catalog', (o) => ({ type: 'drop', id: o('parent_pkey').id }), 'child_id_fkey on child: it needs object'],
  [
    'a new primary key',
    (o) => {
      const definition = { ...o('parent_pkey'), id: 20000, name: 'loose_pkey', table: o('loose').id };
      return { type: 'define', definition };
    },
    'not ascending',
  ],
  ['the order of a tree', (o) => insertOf(o('parent'), Number.NaN, 'd', 1), 'the rank of a B-tree item is NaN'],
  [
    'the chain of a row',
    (o) => ({ type: 'delete', origin: 'statement', table: o('parent').id, key: [2], previous: 77 }),
    'says that its row was last changed at 77',
  ],
];

test.each(forgeries)('a record that breaks %s is found', async (_, forge, message) => {
  const { file, object } = await sample();
  await appendCommits(file, [[forge(object)]]);
  const { status, out, err } = await varve(['verify', file]);
  expect(err).toContain(message);
  expect([status, out]).toEqual([1, expect.stringMatching(/has \d problems?\.\n$/)]);
});

test("an update onto another row's key is found, and so is the row that it leaves in an index", async () => {
  const { file, object, store } = await sample();
  const { id } = object('parent');
  const previous = [...store.ledger.head.state.tables.get(id).rows][1][recordSlot];
  await appendCommits(file, [
    [{ type: 'update', origin: 'statement', table: id, key: [2], previous, slots: [3], values: [1] }],
  ]);
  const { err } = await varve(['verify', file]);
  expect(err).toContain('gives two rows of table "parent" one primary key');
  expect(err).toContain('parent_name_key on parent: it lacks 0 rows of its table, and holds 1 that it should not');
});

test('a row that an index lacks is found', async () => {
  const { object, store } = await sample();
  const { state } = store.ledger.head;
  const { trees, rows } = state.tables.get(object('parent').id);
  trees[1] = trees[1].remove([...rows][0]);
  const verdict = new Verdict();
  checkDatabase(state, verdict);
  expect(verdict.shown.map(({ message }) => message)).toEqual([expect.stringContaining('it lacks 1 row of its table')]);
});

// A tree refuses most disorder as it is built, so only a fault in memory can bring this about.
test('trees that are out of order are found', async () => {
  const { object, store } = await sample();
  const { state } = store.ledger.head;
  const [row] = state.tables.get(object('parent').id).rows;
  row.splice(firstColumnSlot, 2, 50, 'z');
  const verdict = new Verdict();
  checkDatabase(state, verdict);
  expect(verdict.shown.map(({ message }) => message)).toEqual(
    expect.arrayContaining(
      [/^table parent: .*B-tree/, /parent_name_key .*B-tree/].map((each) => expect.stringMatching(each)),
    ),
  );
});

test('a commit that is older than the one before it is found', async () => {
  const { file, store } = await sample();
  const bytes = readFileSync(file);
  const tip = { position: bytes.length, time: 0, checksum: bytes.readUInt32LE(bytes.length - 4) };
  const batch = new FrameBatch(store.ledger.log.header.checksum, tip, bytes.length);
  batch.begin(1, 'eve', '');
  batch.finish();
  appendFileSync(file, batch.bytes());
  expect(await varve(['verify', file])).toMatchObject({ status: 1, err: expect.stringContaining('is older than') });
});

test('a flipped bit fails wherever it is, and a commit that is cut short only warns', async () => {
  const { file, positions } = await logOf('create table t (n int)', 'insert into t values (1)');
  for (let position = 0; position < positions[1]; position += 3) {
    flipBit(file, position);
    expect([position, (await varve(['verify', file])).status]).toEqual([position, 1]);
    flipBit(file, position);
  }
  for (const length of [positions[1] - 1, positions[0] + 17, positions[0] + 1]) {
    truncateSync(file, length);
    expect(await varve(['verify', file])).toMatchObject({
      status: 0,
      err: expect.stringMatching(/^WARNING.*unfinished/),
    });
  }
});

test('a digest is the SHA-256 of a prefix, and holds while the log only grows', async () => {
  const { file, positions } = await sample();
  const bytes = readFileSync(file);
  const sha256 = (length) => createHash('sha256').update(bytes.subarray(0, length)).digest('hex');
  expect((await varve(['digest', file])).out).toBe(`${positions[3]}:${sha256(positions[3])}\n`);
  const digest = (await varve(['digest', file, '--at', `${positions[2] + 1}`])).out;
  expect(digest).toBe(`${positions[2]}:${sha256(positions[2])}\n`);
  const verify = () => varve(['verify', file, '--digest', digest]);
  expect(await verify()).toMatchObject({ status: 0, out: expect.stringContaining('starts with the') });

  writeFileSync(file, bytes.subarray(0, positions[1]));
  expect(await verify()).toMatchObject({ status: 1, err: expect.stringContaining(`has only ${positions[1]}`) });
  await varve(['sql', file, '-c', 'insert into loose select generate_series(1, 100)']);
  expect((await varve(['verify', file])).status).toBe(0);
  expect(await verify()).toMatchObject({ status: 1, err: expect.stringContaining('not those that were digested') });
  expect((await varve(['verify', file, '--digest', 'abc'])).status).toBe(2);
});
