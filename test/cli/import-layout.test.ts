/** Where the rows of a file are: under a title, behind another way of quoting, or inside a wrapper. */
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rowsAt } from '../../src/admin/import/json-wrapper.ts';
import { readRecords } from '../../src/admin/import/read.ts';
import { byteByByte, load } from './load.ts';

describe('lines above a later row of names', () => {
  const words = 'name,city\nAnn,Oslo\nBo,Lima\n';
  test.each([
    `Staff\n\n${words}`,
    `Staff of the year\n${words}`,
    `# from the old system\n# by: Ann\n${words}`,
    `Staff,\nOslo and Lima,\n,\n${words}`,
    `Staff\n${words.replaceAll(',', '\t')}`,
    'Staff\nname,city,job\nAnn,Oslo,cook\nBo,Lima,vet\n',
    'Staff\n2025-03-01\nname,age\nAnn,31\nBo,n/a\nCy,4\n',
    'Who,,Work,\nname,city,job,years\nAnn,Oslo,cook,3\n',
    'Account,12345\nFrom,2025-01-01\nTo,2025-02-01\n\nname,day,sum\nAnn,2025-01-03,4\n',
  ])('are skipped, and each is told, if they can only be a title: %j', async (data) => {
    const { columns, rows, err } = await load(data);
    expect([columns[0], rows[0][0]]).toEqual(['name text', 'Ann']);
    for (const line of data.slice(0, data.indexOf('name')).match(/^[^,\n].*?(?=,*$)/gm)) expect(err).toContain(line);
  });

  test.each([
    ['size\nsmall\nlarge\nwide;tall\nflat;long\nbig;thin\n', 3],
    ['size\nwide;tall\nflat;long\n', 1],
    ['size\nsmall\nlarge\n\nwide;tall\nflat;long\nbig;thin\n', 4],
    ['size\nsmall\na|b|c\nd|e|f\n', 2],
    ['name of the guest\nLee, Ann\nWu, Bo\n', 1],
    ['n\n1\n2\nx,y\n3,4\n5,6\n', 3],
    ['id,name\n1,Ann\n\nid,name,age\n2,Bo,31\n3,Cy,4\n', 3],
    ['part,count,\nbolt,5,\nnut,some,check\nscrew,7,\n', 2],
    ['a,b\nx,y,z\n1,2,3\n', 1],
  ])('stop the import if they may be data: %j', async (data, skip) => {
    const { status, rows, err } = await load(data);
    expect([status, rows]).toEqual([1, undefined]);
    expect(err).toMatch(new RegExp(`could be line 1 .* or line ${skip + 1} .*--skip 0 .*--skip ${skip} `, 's'));
    expect((await load(data, { flags: ['--skip', `${skip}`] })).status).toBe(0);
  });

  test('are data after --skip 0, whatever the later rows hold', async () => {
    const { rows } = await load('size\nsmall\nwide;tall\nflat;long\n', { flags: ['--skip', '0'] });
    expect(rows.flat()).toEqual(['small', 'wide;tall', 'flat;long']);
  });

  test('are a title if an existing table has the later names', async () => {
    const { rows } = await load(`Staff\n${words}`, { schema: 'create table t (name text, city text)' });
    expect(rows.flat()).toEqual(['Ann', 'Oslo', 'Bo', 'Lima']);
  });

  test('are never dropped from one column of words, wherever delimiters and blank lines fall', async () => {
    const value = fc.constantFrom('red', 'Light blue', 'a;b', 'c;d', 'x|y', 'Lee, Ann', 'p,q', '');
    let read = 0;
    const property = fc.asyncProperty(fc.array(value, { minLength: 2, maxLength: 6 }), async (values) => {
      const lines = ['tag', 'first', ...values];
      const found = [];
      try {
        const input = Readable.from([Buffer.from(lines.join('\n'))]);
        const { names, batches } = await readRecords('-', input, { quotes: true, header: true }, () => undefined);
        found.push(...names);
        for await (const { rows } of batches) found.push(...rows.flat());
      } catch (error) {
        expect(error.code, error.message).toBe('22P04');
        return;
      }
      expect(found).toEqual(lines.filter(Boolean));
      read++;
    });
    await fc.assert(property, { seed: 13, numRuns: 300 });
    expect(read).toBeGreaterThan(30);
  });
});

test('quotes that are written with a backslash are read when asked, however the file is cut', async () => {
  const data = String.raw`a,b
"say \"hi\", \\",C:\\x
"C:\new","""\""`;
  expect((await load(data)).err).toMatch(/line 2: .*--backslash-quotes/s);
  expect((await load(byteByByte(data), { flags: ['--backslash-quotes'] })).rows).toEqual([
    ['say "hi", \\', 'C:\\\\x'],
    ['C:\\new', '""'],
  ]);
});

describe('JSON that wraps its rows', () => {
  const page =
    '{"n": "]\\"{",\r\n"other": {"items": [{"id": 0}]}, "data": {"more": [1], "items": [\n{"id": 1},\n{"id": 2}]}}';

  test('stops, and names the key', async () => {
    const { status, err } = await load('{"page": 1, "data": {"items": [{"id": 1}]}}');
    expect([status, err]).toEqual([1, expect.stringMatching(/one object.*--rows data.items .*--format jsonl/s)]);
  });

  test('gives the rows under --rows, of each page', async () => {
    const { rows, err } = await load(page + page, { flags: ['--rows', 'data.items'] });
    expect(rows.flat()).toEqual(['1', '2', '1', '2']);
    expect(err).toContain('left out ("n", "other", "more")');
  });

  test('gives the same array wherever the text is cut', async () => {
    let text = '';
    for await (const piece of rowsAt('data.items', Readable.from([...page]), () => undefined)) text += piece;
    expect(JSON.parse(text)).toEqual(JSON.parse(page).data.items);
  });

  test.each([
    [page, 'data.items', 'line 4: new row'],
    [page, 'items', 'no array under "items"'],
    [page, 'data', 'no array under "data"'],
    [page, 'data.more', 'line 2: invalid JSON: expected an object'],
    [page.replace('2}]}}', '0}]}'), 'data.items', 'cut short'],
  ])('places its faults: %j with --rows %s', async (data, path, message) => {
    const outcome = await load(data, { flags: ['--rows', path], schema: 'create table t (id int check (id < 2))' });
    expect(outcome).toMatchObject({ status: 1, rows: [], err: expect.stringContaining(message) });
  });

  test('is a row as JSON Lines, beside other objects, or where the table has that column', async () => {
    const order = '{"id": 7, "lines": [{"n": 1}]}';
    const row = ['7', '[{"n": 1}]'];
    expect((await load(order, { flags: ['--format', 'jsonl'] })).rows).toEqual([row]);
    expect((await load(`${order}\n${order}`)).rows).toEqual([row, row]);
    expect((await load(`[${order}]`)).rows).toEqual([row]);
    expect((await load(order, { schema: 'create table t (id int, lines jsonb)' })).rows).toEqual([row]);
  });
});
