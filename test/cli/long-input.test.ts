/** Rows and statements that are too long, against a heap that is said to be small. test/system has a real one. */
import { Readable } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
// Loading it sets the real guard, which must come before the one of a test.
import '../../src/platform/node.ts';
import { VarveError } from '../../src/common/errors.ts';
import { guardHeap } from '../../src/common/meter.ts';
import { scratchPath, varve } from '../support/command.ts';
import { load } from './load.ts';

function allowAtMost(mostBytes) {
  const before = guardHeap((bytes) => {
    if (bytes > mostBytes) throw new VarveError('53200', 'out of memory');
  });
  onTestFinished(() => void guardHeap(before));
}

/** The start, and then two million characters. */
const long = (start, unit) =>
  Readable.from([start, ...new Array(32).fill(unit.repeat(2 ** 16 / unit.length))].map((text) => Buffer.from(text)));

test.each([
  ['a,b\n1,2\n3,', 'x', /53200: line 3: .*row has not ended after 1 million/s],
  ['a,b\n1,"', '1,2\n', /53200: line 2: .*quote that is never closed/s],
  ['\n{"all": [', '{"n":1},', /53200: line 2: .*--rows/s],
])('import stops at a row that outgrows the heap: %j', async (start, unit, message) => {
  allowAtMost(6e6);
  expect(await load(long(start, unit))).toMatchObject({ status: 1, err: expect.stringMatching(message) });
});

test.each([
  ['SELECT 1;\nSELECT ', 'x', /:2: ERROR 53200.*line has not ended/s],
  ["SELECT 1;\nSELECT '", `${'x'.repeat(255)}\n`, /:2: ERROR 53200.*statement has not ended/s],
  ['CREATE TABLE t (a text);\nCOPY t FROM stdin CSV;\n"', `${'x'.repeat(255)}\n`, /:2:1: ERROR 53200.*COPY t, line/s],
])('a script stops at a statement or a row that outgrows the heap: %j', async (start, unit, message) => {
  allowAtMost(6e6);
  const outcome = await varve(['sql', scratchPath()], { stdin: long(start, unit) });
  expect(outcome).toMatchObject({ status: 1, err: expect.stringMatching(message) });
});

test.each([
  ['a,b\n1,2\n', '1,', /54011: line 3: the row has more than 65536 fields/],
  ['a,', 'b', /42622: the name of a column is 2097152 characters long/],
])('a row that no table could take is refused: %j', async (start, unit, message) => {
  expect(await load(long(start, unit))).toMatchObject({ status: 1, err: expect.stringMatching(message) });
});

test('a long value that fits is imported whole, as text if no number can hold it', async () => {
  const { rows } = await load(long('a,b\n1,', '7'), { query: 'select length(b) from t' });
  expect(rows).toEqual([['2097152']]);
});
