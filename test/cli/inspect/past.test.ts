import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { jsonLines, varve } from '../../support/command.ts';
import { flipBit, logOf } from '../../support/logs.ts';

const sample = () =>
  logOf(
    'create table a (id int primary key, note text, extra int); create table plain (n int)',
    "insert into a values (1, 'one', 5), (2, 'two', 6); insert into plain values (7)",
    ['bob', "update a set note = E'\\x1b[2J' where id = 1; update plain set n = 8"],
    'alter table a drop column extra; alter table a rename column note to remark',
    ['cy', 'delete from a where id = 1; delete from plain'],
    "insert into a values (1, 'again')",
  );

const changes = (out) => out.split('\n').filter((line) => line.startsWith('  '));

test('history says who changed a row, when and from what, in the names of the time', async () => {
  const { file, positions } = await sample();
  const { status, out, err } = await varve(['history', file, 'A', '1']);
  expect([status, err]).toEqual([0, '']);
  expect(changes(out)).toEqual([
    "  insert into a (id = 1, note = 'one', extra = 5)",
    "  update a where id = 1: note 'one' → '\\u001b[2J'",
    "  delete from a where id = 1: was (id = 1, remark = '\\u001b[2J')",
    "  insert into a (id = 1, remark = 'again')",
  ]);
  expect(out).toContain(`commit ${positions[2]}  2026-03-01T12:02:00.000Z  bob\n`);
  expect(jsonLines((await varve(['history', file, 'a', '1', '--json'])).out)[2]).toEqual({
    position: positions[4],
    time: '2026-03-01T12:04:00.000Z',
    user: 'cy',
    table: 'a',
    kind: 'delete',
    before: { id: 1, remark: '\x1b[2J' },
  });
});

test('history finds a row without a key by its insert, and one of a dropped table by a point', async () => {
  const { file } = await sample();
  const [{ records }] = jsonLines((await varve(['log', file, '--json', '--table', 'plain', '--type', 'insert'])).out);
  const found = jsonLines((await varve(['history', file, 'plain', `${records[0].position}`, '--json'])).out);
  expect(found.map(({ kind, after }) => [kind, after?.n])).toEqual([
    ['insert', 7],
    ['update', 8],
    ['delete', undefined],
  ]);

  const gone = await logOf(
    "create table t (a text, b date, n int, primary key (a, b) deferrable); insert into t values ('x', '2020-01-02', 1)",
    'alter table t alter n type text',
    'truncate t',
    'drop table t',
  );
  const args = ['history', gone.file, 't', 'x', '2020-01-02'];
  expect(await varve(args)).toMatchObject({ status: 1, err: expect.stringMatching(/42P01.*--at/s) });
  expect(changes((await varve([...args, '--at', `${gone.positions[2]}`])).out)).toEqual([
    "  insert into t (a = 'x', b = '2020-01-02', n = 1)",
    expect.stringContaining(": n 1 → '1'"),
    expect.stringMatching(/delete from t .* n = '1'\)/),
  ]);
  expect((await varve(['log', gone.file, '-n', '1'])).out).toContain('drop primary key t_pkey on t\n');
  expect((await varve(['log', gone.file, '--table', 't', '--type', 'drop'])).out).toContain('t_pkey');
});

test('history refuses a key that does not fit, and says when no row had it', async () => {
  const { file } = await sample();
  expect((await varve(['history', file, 'a', '1', '2'])).err).toContain('has the primary key (id)');
  expect(await varve(['history', file, 'a', 'x'])).toMatchObject({ status: 1, err: expect.stringContaining('22P02') });
  expect(await varve(['history', file, 'a', '9'])).toEqual({
    status: 0,
    out: '',
    err: expect.stringContaining('no row'),
  });
});

test('diff shows the net change, either way, as the library does', async () => {
  const { file, positions, store } = await sample();
  const diff = async (...args) => (await varve(['diff', file, ...args.map(String)])).out;
  expect((await diff(positions[1])).split('\n')).toEqual([
    'alter table a: drop column extra, rename column note to remark',
    "update a where id = 1: remark 'one' → 'again'",
    expect.stringMatching(/^delete from plain where the row inserted at \d+: was \(n = 7\)$/),
    '',
  ]);
  expect(await diff('2026-03-01 12:02', '2026-03-01 12:01:30', '--table', 'a')).toBe(
    "update a where id = 1: note '\\u001b[2J' → 'one'\n",
  );
  const earlier = await store.at(positions[1]);
  expect(jsonLines(await diff(positions[1], '--json'))).toEqual([...earlier.diff(store.snapshot())]);
  expect(await diff(positions[1], '--summary')).toMatch(
    / a +\| +0 \| +1 \| +0 \| +1\n plain \| +0 \| +0 \| +1 \| +0\n/,
  );
  expect(await diff(positions[5])).toBe('');
  expect((await varve(['diff', file, '48', '--table', 'b'])).err).toContain('42P01');
});

test.each(['soon', '1', '999999', '1999-01-01', ''])('the point "%s" is refused with the range', async (point) => {
  const { file, positions, out } = await logOf('create table a ()', 'create table b ()');
  const range = `from 48 to ${positions[1]}, and times from 2026-03-01T12:00:00.000Z to 2026-03-01T12:01:00.000Z`;
  const commands = [
    ['diff'],
    ['digest', '--at'],
    ['backup', out, '--at'],
    ['history', 'a', '1', '--at'],
    ['sql', '--at'],
  ];
  for (const [command, ...args] of commands) {
    expect(await varve([command, file, ...args, point])).toEqual({
      status: 1,
      out: '',
      err: expect.stringContaining(range),
    });
  }
});

test('the past can be read up to damage, and not beyond', async () => {
  const { file, positions } = await sample();
  flipBit(file, positions[2] + 20);
  expect(await varve(['diff', file, `${positions[1]}`, `${positions[2]}`])).toMatchObject({ status: 0, err: '' });
  for (const args of [[`${positions[1]}`], ['48', `${positions[4]}`], ['48', '2026-03-02']]) {
    expect((await varve(['diff', file, ...args])).err).toContain(
      `XX001: "${file}" is corrupt at position ${positions[2]}`,
    );
  }
  expect(jsonLines((await varve(['log', file, '--json', '--from', `${positions[5]}`])).out)).toHaveLength(1);
});

test('stats accounts for every byte', async () => {
  const { file, positions } = await logOf(
    'create table big (id serial primary key, t text); create table "\x1bold" (n int); create schema s',
    "insert into big (t) select repeat('x', 100) from generate_series(1, 10)",
    ['bob', 'delete from big where id > 4; update big set t = null where id = 1'],
    'drop table "\x1bold"; alter table big set schema s',
    'create table last ()',
  );
  const total = (parts) => parts.reduce((sum, { bytes }) => sum + bytes, 0);
  const stats = JSON.parse((await varve(['stats', file, '--json'])).out);
  expect(stats).toMatchObject({ bytes: readFileSync(file).length, commits: 5, damagedBytes: 0 });
  expect(stats.headerBytes + stats.framingBytes + total(stats.types)).toBe(stats.bytes);
  expect(stats.users[1]).toEqual({ user: 'bob', commits: 1, bytes: positions[2] - positions[1] });
  // An insert is its type, a table id of three bytes, a count, the id, and 102 bytes of text or one of NULL.
  expect(stats.tables[0]).toMatchObject({
    name: 's.big',
    rows: 4,
    inserts: 10,
    updates: 1,
    deletes: 6,
    liveBytes: 3 * 108 + 7,
  });
  expect((await varve(['stats', file])).out).toMatch(/ \\u001bold \(dropped\) \| +0 /);

  flipBit(file, positions[1] + 20);
  const { status, out } = await varve(['stats', file, '--json']);
  const damaged = JSON.parse(out);
  expect([status, damaged.damagedBytes]).toEqual([1, positions[2] - positions[1]]);
  expect(damaged.headerBytes + damaged.framingBytes + total(damaged.types) + damaged.damagedBytes).toBe(stats.bytes);
});
