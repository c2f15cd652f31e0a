import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { CopyIn } from '../../src/session/copy/copy-in.ts';
import { CopyOut } from '../../src/session/copy/copy-out.ts';
import { parse } from '../../src/session/statement.ts';

async function storeWith(script) {
  const store = await open();
  await store.execute(script);
  return store;
}

async function load(store, sql, ...pieces) {
  const backend = store.connect();
  const copy = new CopyIn(backend, parse(sql)[0]);
  for (const piece of pieces) copy.write(piece);
  const count = copy.end();
  await backend.commitImplicit();
  return count;
}

function unload(store, sql) {
  const copy = new CopyOut(store.connect(), parse(sql)[0]);
  const all = [];
  for (let pieces = copy.next(); pieces; pieces = copy.next()) all.push(...pieces.map((piece) => Buffer.from(piece)));
  return Buffer.concat(all);
}

const rows = (store, sql = 'TABLE t') => store.snapshot().query(sql, [], { rows: 'array' });
const pair = 'CREATE TABLE t (a text, b text)';

describe('COPY FROM', () => {
  test.each([
    [
      '',
      'a\\tb\\\\\t\\N\n\\303\\xa9\\q\t\n\\.\nignored',
      [
        ['a\tb\\', null],
        ['éq', ''],
      ],
    ],
    [
      '',
      'a\\\nb\tc\\\td\r\ne\tf',
      [
        ['a\nb', 'c\td'],
        ['e', 'f'],
      ],
    ],
    [
      "(delimiter '|', null '')",
      'a|\r|b\r',
      [
        ['a', null],
        [null, 'b'],
      ],
    ],
    [
      'csv header',
      'x,y\r\n"a,""b""\r\n",\r\n"",x"y,"z\r\n',
      [
        ['a,"b"\r\n', null],
        ['', 'xy,z'],
      ],
    ],
    ["(format csv, quote '''', escape '\\')", "'a\\'\\\\',b\\\n", [["a'\\", 'b\\']]],
    ['(format csv, force_not_null (a), force_null (b), header match)', 'a,b\n,""\n', [['', null]]],
    ["WHERE a <> 'x'", 'x\t1\ny\t2\n', [['y', '2']]],
  ])('reads %s %j, wherever it is cut', async (options, data, expected) => {
    for (const pieces of [[data], [...data]]) {
      const store = await storeWith(pair);
      expect(await load(store, `COPY t FROM STDIN ${options}`, ...pieces)).toBe(expected.length);
      expect(rows(store)).toEqual(expected);
    }
  });

  test('is one INSERT, with defaults, identity, generated columns and keys checked at its end', async () => {
    const store = await storeWith(`CREATE TABLE t (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      parent int REFERENCES t, twice int GENERATED ALWAYS AS (id * 2) STORED, note text DEFAULT 'none')`);
    await load(store, 'COPY t (id, parent) FROM STDIN (freeze on)', '5\t6\n', '6\t5\n');
    await load(store, 'COPY t FROM STDIN', '7\t\\N\tx\n');
    expect(rows(store)).toEqual([
      [5, 6, 10, 'none'],
      [6, 5, 12, 'none'],
      [7, null, 14, 'x'],
    ]);
    expect(`${unload(store, 'COPY t TO STDOUT')}`).toBe('5\t6\tnone\n6\t5\tnone\n7\t\\N\tx\n');
  });

  test('fires row triggers for each row, and statement triggers once', async () => {
    const store = await storeWith(`${pair}; CREATE TABLE fired (level text);
      CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS
        $$ BEGIN INSERT INTO fired VALUES (TG_LEVEL); RETURN NEW; END $$;
      CREATE TRIGGER a BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION note();
      CREATE TRIGGER b AFTER INSERT ON t EXECUTE FUNCTION note()`);
    await load(store, 'COPY t FROM STDIN', 'a\tb\n', 'c\td\n');
    expect(rows(store, 'TABLE fired')).toEqual([['ROW'], ['ROW'], ['STATEMENT']]);
  });

  test.each([
    ['x\tb', '22P02', 'COPY t, line 2, column id'],
    ['1\tb', '23505', 'COPY t, line 2'],
    ['-2\tb', '23514', 'COPY t, line 2'],
    ['2\tlong', '22001', 'COPY t, line 2'],
    ['2', '22P04', 'COPY t, line 2'],
    ['2\tb\tc', '22P04', 'COPY t, line 2'],
    ['2\tb\r\n', '22P04', 'COPY t, line 2'],
    ['2\t\\0', '22021', 'COPY t, line 2'],
    [Uint8Array.of(0x32, 9, 0xc3), '22021', 'COPY t, line 2'],
  ])('refuses %j with %s, and keeps nothing', async (line, code, context) => {
    const store = await storeWith('CREATE DOMAIN d AS int CHECK (VALUE > 0); CREATE TABLE t (id d UNIQUE, s char(2))');
    await expect(load(store, 'COPY t FROM STDIN', '1\ta\n', line)).rejects.toMatchObject({ code, context });
    expect(rows(store)).toEqual([]);
  });

  test.each([
    ["t FROM 'file'", '0A000'],
    ["t FROM PROGRAM 'true'", '0A000'],
    ['t (c) FROM STDIN', '42703'],
    ['t (a, a) FROM STDIN', '42701'],
    ['t FROM STDIN (nonsense)', '42601'],
    ['t FROM STDIN (format csv, format csv)', '42601'],
    ["t FROM STDIN (quote 'x')", '0A000'],
    ["t FROM STDIN (delimiter 'ab')", '0A000'],
    ["t FROM STDIN (encoding 'latin1')", '0A000'],
    ['t FROM STDIN (format csv, force_null (c))', '42P10'],
    ['t FROM STDIN (format binary)', '22P04'],
  ])('COPY %s is refused with %s', async (rest, code) => {
    await expect(load(await storeWith(pair), `COPY ${rest}`)).rejects.toMatchObject({ code });
  });
});

describe('COPY TO', () => {
  test('writes a query as CSV', async () => {
    const sql = `COPY (VALUES ('a"b', '', NULL, 1)) TO STDOUT (format csv, header, force_quote (column4))`;
    expect(`${unload(await open(), sql)}`).toBe('column1,column2,column3,column4\n"a""b","",,"1"\n');
  });

  test.each(['text', 'csv', 'binary', "csv, escape '\\'"])('gives what COPY FROM reads back, in %s', async (format) => {
    const empty = (await storeWith(pair)).snapshot();
    const value = fc.option(fc.string({ unit: fc.constantFrom(...'\\\t\n\r",.Né😀') }));
    const property = fc.asyncProperty(fc.array(fc.tuple(value, value)), fc.nat(), async (given, cut) => {
      const [from, to] = [empty.fork(), empty.fork()];
      for (const row of given) await from.execute('INSERT INTO t VALUES ($1, $2)', row);
      const data = unload(from, `COPY t TO STDOUT (format ${format})`);
      const at = cut % (data.length + 1);
      await load(to, `COPY t FROM STDIN (format ${format})`, data.subarray(0, at), data.subarray(at));
      expect(rows(to)).toEqual(given);
    });
    await fc.assert(property, { seed: 8, numRuns: 30 });
  });
});
