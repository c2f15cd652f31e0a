import { expect, onTestFinished, test } from 'vitest';
import { VarveError } from '../../src/common/errors.ts';
import { limits } from '../../src/common/limits.ts';
import { addNew, append, guardHeap, reserve, spend, unmetered, watching } from '../../src/common/meter.ts';

/** The sizes that the guard is asked about, from a meter that has just looked. */
function recordRequests() {
  const requests = [];
  spend(Infinity);
  const previous = guardHeap((bytes) => requests.push(bytes));
  onTestFinished(() => void guardHeap(previous));
  return requests;
}

test('it looks once for so many bytes, and at once before a large allocation', () => {
  const requests = recordRequests();
  for (let i = 0; i < 10; i++) spend(limits.bytesPerLook / 4 + 1);
  reserve(100);
  expect(requests).toEqual([0, 0]);
  reserve(1e9);
  expect(requests).toEqual([0, 0, 1e9]);
});

test('NaN does not stop it', () => {
  const requests = recordRequests();
  spend(Number.NaN);
  reserve(1e9);
  expect(requests.at(-1)).toBe(1e9);
});

test('a long list or set declares the copy that it will need to grow', () => {
  const requests = recordRequests();
  const [list, set] = [[], new Set()];
  while (append(list, 0) < 2 ** 17);
  expect(Math.max(...requests)).toBe(12 * 2 ** 17);
  for (let n = 0; n < 2 ** 16; n++) addNew(set, n);
  expect(addNew(set, 0)).toBe(false);
  expect(requests.filter((bytes) => bytes === 56 * 2 ** 16)).toHaveLength(1);
});

test('only the statement whose turn it is can stop the work', () => {
  const stopping = (name) => ({
    check() {
      throw new Error(name);
    },
  });
  const work = () => spend(Infinity);
  watching(stopping('outer'), () => {
    expect(() => watching(stopping('inner'), work)).toThrow('inner');
    expect(work).toThrow('outer');
    expect(() => unmetered(work)).not.toThrow();
    expect(work).toThrow('outer');
  });
  expect(work).not.toThrow();
});

test('an error quotes only so much', () => {
  const long = '😀'.repeat(limits.errorLength);
  const { message, detail } = new VarveError('22P02', `"${long}"`, { detail: long });
  expect([message.length, detail.length]).toEqual([limits.errorLength, limits.errorLength + 1]);
  expect(message.isWellFormed()).toBe(true);
});
