import { existsSync, readdirSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { open } from '../../src/index.ts';
import { codeOf, column, scratchFolder } from './fixtures.ts';

const store = await open();
const database = store.snapshot();
const readBack = (type, value) => database.query(`select $1::${type} as it`, [value])[0].it;

test.each([
  ...['timestamptz', 'timestamp', 'date', 'time', 'text', 'jsonb'].map((type) => [type, 'new Date(1709337600123)']),
  ['date[]', '[new Date(86400000), null]'],
  ['bytea', 'Uint8Array.of(1, 200)'],
  ['bytea', 'Uint8Array.of(1, 200).buffer'],
  ['jsonb', '({ list: [1, { at: new Date(5) }] })'],
])('a %s parameter from another realm, %s, is taken as one from this', async (type, source) => {
  const expected = readBack(type, new Function(`return ${source}`)());
  expect(readBack(type, runInNewContext(source))).toEqual(expected);
  expect((await store.execute(`select $1::${type} as it`, [runInNewContext(source)])).rows).toEqual([{ it: expected }]);
});

test('a Map from another realm is not stored as an empty object, and a Date from one is a point', async () => {
  expect(await codeOf(() => readBack('jsonb', runInNewContext('({ inner: new Map([[1, 2]]) })')))).toBe('22P02');
  await using other = await open();
  await other.execute('create table t (n int); insert into t values (3)');
  const then = runInNewContext(`new Date(${other.snapshot().time.getTime()})`);
  expect(column(await other.at(then), 'table t')).toEqual([3]);
  expect(other.snapshot().query('select n from t for system_time as of $1', [then])).toEqual([{ n: 3 }]);
});

test("a Date given for a date is its day in the session's time zone", async () => {
  const session = store.session();
  const day = async () =>
    (await session.execute('select $1::date as day', [new Date('2024-02-29T23:30Z')])).rows[0].day;
  expect(await day()).toBe('2024-02-29');
  await session.execute("set time zone 'Europe/Oslo'");
  expect(await day()).toBe('2024-03-01');
});

test.each([
  ['9007199254740991', 9007199254740991],
  [' -9007199254740993 ', -9007199254740993n],
  [
    '[18446744073709551615, 0.12345678901234567890, 1234567890123456]',
    [2n ** 64n - 1n, 0.12345678901234568, 1234567890123456],
  ],
  [
    '{"id":9223372036854775807,"note":"a, 12345678901234567890 b"}',
    { id: 2n ** 63n - 1n, note: 'a, 12345678901234567890 b' },
  ],
  ['[6.02e23, -1e300, 1000000000000000000000001]', [6.02e23, -1e300, 10n ** 24n + 1n]],
  [`[1${'0'.repeat(400)}]`, [10n ** 400n]],
])('the JSON %s keeps its digits', (text, value) => {
  for (const type of ['json', 'jsonb']) expect(readBack(type, text)).toEqual(value);
  expect(readBack('jsonb[]', [text])).toEqual([value]);
});

test('JSON that holds a large integer is otherwise read as JSON.parse reads it', () => {
  const text = '{"__proto__": {"a": 1}, "k": 1, "\\u0000": [], "k": 12345678901234567891}';
  expect(Object.entries(readBack('json', text))).toEqual([
    ['__proto__', { a: 1 }],
    ['k', 12345678901234567891n],
    ['\0', []],
  ]);
  const large = fc.bigInt(2n ** 53n, 10n ** 21n - 1n);
  const property = fc.property(fc.jsonValue({ maxDepth: 3 }), large, fc.boolean(), (value, size, negative) => {
    const id = negative ? -size : size;
    const plain = JSON.parse(JSON.stringify(value), (_, each) => (typeof each === 'number' ? each % 1e15 || 0 : each));
    expect(readBack('json', [plain, { id }, plain])).toEqual([plain, { id }, plain]);
  });
  fc.assert(property, { seed: 53, numRuns: 200 });
});

test("':memory:' means memory, unless a file has that name", async () => {
  const [home, folder] = [process.cwd(), scratchFolder()];
  process.chdir(folder);
  onTestFinished(() => process.chdir(home));
  for (const location of [':memory:', ':memory:', './:memory:']) {
    expect(readdirSync(folder)).toEqual([]);
    expect(await codeOf(open(':memory:', { shared: true }))).toBe('22023');
    await using made = await open(location);
    await made.execute('create table t as select 7 as n');
  }
  expect(existsSync(':memory:')).toBe(true);
  await using kept = await open(':memory:');
  expect(column(kept.snapshot(), 'table t')).toEqual([7]);
});
