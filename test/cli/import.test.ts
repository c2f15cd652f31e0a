import { writeFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { scratchPath, varve } from '../support/command.ts';
import { byteByByte, load } from './load.ts';

const clean = 'id,name,price,born\n1,José Müller,1117.20,1990-03-25\n2,"O’Neil, €",3.50,1985-11-02\n';
const table = {
  status: 0,
  columns: ['id integer', 'name text', 'price numeric', 'born date'],
  rows: [
    ['1', 'José Müller', '1117.20', '1990-03-25'],
    ['2', 'O’Neil, €', '3.50', '1985-11-02'],
  ],
};
const dated = (a, b) => clean.replace('1990-03-25', a).replace('1985-11-02', b);

describe('a file as people save it gives the rows of a clean one', () => {
  test.each(
    Object.entries({
      clean,
      'byte-order mark': `\ufeff${clean}`,
      'UTF-16': iconv.encode(clean, 'utf-16le', { addBOM: true }),
      'UTF-16, big-endian with no mark': iconv.encode(clean, 'utf-16be'),
      'windows-1252': iconv.encode(clean, 'windows-1252'),
      CRLF: clean.replaceAll('\n', '\r\n'),
      CR: clean.replaceAll('\n', '\r'),
      'mixed line ends, and none last': clean.replace('\n', '\r\n').trimEnd(),
      'decimal commas': 'id;name;price;born\n1;José Müller;1.117,20;25.03.1990\n2;O’Neil, €;3,50;2.11.1985\n',
      tabs: clean.replace(/,(?! )/g, '\t'),
      "Excel's sep line": `sep=|\n${clean.replace(/,(?! )/g, '|')}`,
      title: `Customers\n${clean}`,
      'title with commas': `Customers, 2025,,\nExported,today,,\n,,,\n${clean}`,
      'blank rows': `\n${clean.replace('\n2', '\n\n  \n,,,\n2')}\n\n`,
      'padded header': clean.replace('id,name,price,born', ' ID ,Name , PRICE,Born'),
      'spaces after commas': clean.replace(/,(?! )/g, ', '),
      'trailing delimiters': clean.replaceAll('\n', ',\n'),
      thousands: clean.replace('1117.20', '"1,117.20"'),
      'day first': dated('25/03/1990', '02/11/1985'),
      'month first': dated('3/25/1990', '11/2/1985'),
      'month names': dated('25 Mar 1990', '"November 2nd, 1985"'),
      'JSON Lines':
        '{"ID":1,"name":"José Müller","price":1117.20,"born":"1990-03-25"}\r\n\n{"born":"1985-11-02","ID":2,"price":3.50,"name":"O\\u2019Neil, €"}',
    }),
  )('%s', async (_, data) => {
    expect(await load(data)).toMatchObject(table);
  });

  test('cut at every byte', async () => {
    for (const encoding of ['utf-8', 'utf-16']) {
      expect(await load(byteByByte(iconv.encode(clean.replaceAll('\n', '\r\n'), encoding)))).toMatchObject(table);
    }
  });
});

test.each([
  ['007|12', 'text', ['007', '12']],
  ['+4712345678|12', 'text', ['+4712345678', '12']],
  ['12E3|1', 'text', ['12E3', '1']],
  ['1.2.10|1.3.11', 'text', ['1.2.10', '1.3.11']],
  ['192.168.100.200', 'text', ['192.168.100.200']],
  ['"1,2"|"3,4"', 'text', ['1,2', '3,4']],
  [' a |5" nail', 'text', [' a ', '5" nail']],
  ['""|', 'text', ['', null]],
  ['2025-02-28|2025-02-30', 'text', ['2025-02-28', '2025-02-30']],
  ['2025-01-01 00:00:00.1234567', 'text', ['2025-01-01 00:00:00.1234567']],
  ['2025-01-01T10:00Z|2025-01-01 10:00', 'text', ['2025-01-01T10:00Z', '2025-01-01 10:00']],
  ['""|3', 'text', ['', '3']],
  ['f|f', 'text', ['f', 'f']],
  ['t|f', 'boolean', ['t', 'f']],
  ['TRUE|false|', 'boolean', ['t', 'f', null]],
  ['2147483647|-2147483648|', 'integer', ['2147483647', '-2147483648', null]],
  ['2147483648', 'bigint', ['2147483648']],
  ['12345678901234567890|1', 'numeric', ['12345678901234567890', '1']],
  ['117.20|3.142|1.5e-3', 'numeric', ['117.20', '3.142', '0.0015']],
  ['1/13/2025 12:05 AM|2/1/2025', 'timestamp without time zone', ['2025-01-13 00:05:00', '2025-02-01 00:00:00']],
  ['2025-01-01T10:00:00+02:00', 'timestamp with time zone', ['2025-01-01 08:00:00+00']],
])('%s is %s', async (values, type, expected) => {
  const lines = values.split('|').map((value) => `x,${value}`);
  const { columns, rows } = await load(`k,v\n${lines.join('\n')}`);
  expect([columns[1], rows.map((row) => row[1])]).toEqual([`v ${type}`, expected]);
});

test('the last of many rows decides a type, and lines are counted through quoted line ends', async () => {
  const data = `a,b\n${Array.from({ length: 9000 }, (_, i) => `${i},"x\r\n""y"""`).join('\n')}\n007,z\n`;
  const { columns, rows, err } = await load(data, { query: 'select max(a), count(*), min(b) from t' });
  expect([columns[0], rows]).toEqual(['max text', [['999', '9001', 'x\r\n"y"']]]);
  expect(err).toContain('"007" on line 18002');
});

test('JSON keeps its numbers, its strings and its nesting', async () => {
  const data = `[{"id": 12345678901234567890, "p": 117.20, "s": "12", "j": {"n": [1.10]}, "m": 1, "__proto__": "}\\""},
    {"m": "1", "late": true, "s": "", "p": null}]`;
  expect(await load(data)).toMatchObject({
    columns: ['id numeric', 'p numeric', 's text', 'j jsonb', 'm jsonb', '__proto__ text', 'late boolean'],
    rows: [
      ['12345678901234567890', '117.20', '12', '{"n": [1.10]}', '1', '}"', null],
      [null, null, '', null, '"1"', null, 't'],
    ],
  });
});

test.each([
  [
    'd\n03/04/2025\n',
    /line 2, column "d": "03\/04\/2025" is ambiguous.*--date-order/s,
    '--date-order mdy',
    '2025-03-04',
  ],
  ['d\n13/04/25\n', /which part is the year.*--date-order/s, '--date-order dmy', '2025-04-13'],
  ['n;k\n1.234;x\n', /"1.234" is ambiguous.*--decimal/s, '--decimal comma', '1234'],
  ['n,k\n"1,234",x\n', /"1,234" is ambiguous.*--decimal/s, '--decimal point', '1234'],
  ['a,b;c\nx,y;z\n', /separated by "," or by ";".*--delimiter/s, '--delimiter ;', 'x,y'],
  ['1,2\n3,4\n', /looks like data.*--no-header/s, '--no-header', '1'],
  [iconv.encode('a\nПривет\n', 'cp1251'), /line 2: .*code page.*--encoding/s, '--encoding cp1251', 'Привет'],
  [iconv.encode('a\nWałęsa\n', 'cp1250'), /code page.*--encoding/s, '--encoding cp1250', 'Wałęsa'],
  [iconv.encode('a\n東京都\n', 'sjis'), /code page.*--encoding/s, '--encoding shift_jis', '東京都'],
  ['a\tb\n"x\ty\n', /line 2: field 1 opens a quote.*--no-quotes/s, '--no-quotes', '"x'],
])('what is ambiguous stops, and a flag settles it: %s', async (data, message, flags, value) => {
  expect(await load(data)).toMatchObject({ status: 1, rows: undefined, err: expect.stringMatching(message) });
  expect((await load(data, { flags: flags.split(' ') })).rows[0][0]).toBe(value);
});

test('where every field is quoted, an empty one among numbers is NULL', async () => {
  expect((await load('"n","s"\n"","a"\n"1",""\n')).rows).toEqual([
    [null, 'a'],
    ['1', ''],
  ]);
});

test('one column settles the order and the mark of another', async () => {
  const { rows, err } = await load('a;b;c;d\n03/04/2025;13/04/2025;1.234;0,5\n');
  expect(rows).toEqual([['2025-04-03', '2025-04-13', '1234', '0.5']]);
  expect(err).toContain('"03/04/2025" is read as 2025-04-03');
});

test.each([
  ['id,n\n1,1\n2,x\n', 'line 3, column "n": invalid input syntax for type numeric: "x"'],
  [
    'id,n\n1,1.005\n',
    'line 2, column "n": "1.005" is refused: the column would change it: numeric(5,2) makes it "1.01"',
  ],
  ['id,d\n1,2025-01-01 10:00\n', 'a date has no time of day'],
  ['id,d\n1,tomorrow\n', 'line 2, column "d": "tomorrow" is refused'],
  ['id,ts\n1,2025-01-01 10:00+02\n', 'a timestamp has no time zone'],
  ['id,s\n1,long\n', 'line 2, column "s": "long" is refused: value too long'],
  ['id,s\n1,a\0\n', 'line 2, column "s"'],
  ['id\n1\n\n2\n1\n', 'line 5: duplicate key'],
  ['id,n\n1,1\n,2\n', 'line 3, column "id": null value'],
  ['id,up\n1,2\n2,9\n3,1\n', 'line 3, column "up": insert or update on table "t" violates foreign key'],
  ['id,n\n1,1\n2\n3,3\n', 'line 3: the row has 1 field, not 2: column "n" is missing'],
  ['id,n\n1,2,3\n4,5,6\n', 'line 2: the row has 3 fields, not 2: "3" has no column'],
  ['id,s\n1,"a\n2,"b"\n', 'line 2: field 2 has a stray quote'],
  ['s\na\nb\nc, d\n', 'line 4: the row has 2 fields, not 1'],
  ['id,other\n1,1\n', '--ignore-extra'],
  ['id,ID\n1,1\n', 'column "id" more than once'],
  ['[{"id":1},\n{"id":2.5}]', 'line 2, column "id": invalid input syntax for type integer: "2.5"'],
  ['[{"id":1},\n]', 'line 2: invalid JSON: expected an object'],
  ['[{"id":1},\n{"id":2}', 'but found the end of the file'],
  ['{"id":1}\n{"id":2,\n"s":"a\n}', 'line 3: invalid input syntax for type json'],
  ['{"id":1,"id":2}', 'the key "id" twice'],
  [Buffer.concat([Buffer.from('id,s\n1,é\n2,'), Buffer.of(0xe9, 10)]), 'line 3: invalid byte sequence'],
  ['PK\x03\x04', 'Excel workbook'],
  ['<?xml version="1.0"?>\n<rows/>\n', 'XML or HTML'],
  ['-- a dump\nCREATE TABLE t (id int);\n', 'varve sql'],
  ['| id | n |\n|---|--:|\n| 1 | 2 |\n', 'Markdown table'],
  ['', 'the file is empty'],
])('a bad file is named, and nothing is imported: %j', async (data, message) => {
  const schema =
    'create table t (id int primary key, n numeric(5,2), d date, ts timestamp, s varchar(3), up int references t)';
  expect(await load(data, { schema })).toMatchObject({ status: 1, rows: [], err: expect.stringContaining(message) });
});

test('an existing table is matched by name, keeps its defaults, and moves its sequence on', async () => {
  const schema = `create table t (id serial, "First_Name" text default 'none', twice int generated always as (id * 2) stored)`;
  const query = 'insert into t default values; table t';
  const csv = await load('FIRST NAME,Id,twice,x\nAnn,7.0,0,0\n', { schema, query, flags: ['--ignore-extra'] });
  expect(csv.rows.map(String)).toEqual(['7,Ann,14', '8,none,16']);
  const json = await load('{"id":5} {"first_name":null} {} {"id":9,"first_name":"Bo"}', { schema });
  expect(json.rows.map(String)).toEqual(['5,none,10', '1,,2', '2,none,4', '9,Bo,18']);
});

test('flags name types, NULL and the lines to skip', async () => {
  const flags = ['--type', 'Zip=varchar(5)', '--null', 'NA', '--skip', '1', '--trim'];
  expect(await load('a,b,c\nzip,n,s\n12345,NA, x \n1,2," y"\n', { flags })).toMatchObject({
    columns: ['zip character varying', 'n integer', 's text'],
    rows: [
      ['12345', null, 'x'],
      ['1', '2', ' y'],
    ],
  });
  expect(await load('a\n1\n', { flags: ['--type', 'a=int); drop table x; --'] })).toMatchObject({ status: 1 });
});

test('a file is read by its path, with progress on a terminal', async () => {
  const data = scratchPath('a b.CSV');
  writeFileSync(data, `a,b\n${`1,${'x'.repeat(2 ** 16)}\n`.repeat(70)}`);
  const { out, err } = await varve(['import', scratchPath(), 'My-Table', data], { terminal: true });
  expect(out).toBe('Imported 70 rows into "my-table".\n');
  expect(err).toMatch(/Reading 4\d%.*Importing 100%/s);
});
