import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BTree } from '../../../src/common/btree/btree.ts';
import { checkInvariants } from '../../../src/common/btree/invariants.ts';

const rankings = { exact: (key) => key, coarse: (key) => Math.floor(key / 7) / 4, constant: () => 0 };
const byKey = (item, key) => item.key - key;

/** Items print as their serial numbers, so equal strings mean the very same items. */
const show = (items) => Array.from(items, (item) => item?.serial).join();

/** Batches of runs of puts or removes. Runs fill and empty whole nodes, which single keys seldom do. */
function batches(keys) {
  const run = fc.record({
    remove: fc.boolean(),
    first: fc.nat(keys),
    step: fc.constantFrom(1, 1, -1, 2, 37),
    count: fc.oneof(fc.nat(3), fc.nat(keys)),
  });
  return fc.array(fc.record({ owned: fc.boolean(), base: fc.nat(3), runs: fc.array(run, { maxLength: 4 }) }), {
    minLength: 1,
    maxLength: 8,
  });
}

/** Every version that the batches make, each beside the sorted array that it should equal. */
function versionsOf(order, fanOut, keys, loaded, script) {
  let serial = 0;
  const items = Array.from({ length: loaded }, (_, key) => ({ key, serial: serial++ }));
  const versions = [{ tree: BTree.fromSorted(order, items, fanOut), items }];
  for (const { owned, base, runs } of script) {
    const from = versions.at(-1 - (base % versions.length));
    const model = new Map(from.items.map((item) => [item.key, item]));
    const owner = owned ? {} : undefined;
    let tree = from.tree;
    for (const { remove, first, step, count } of runs) {
      for (let i = 0; i < count; i++) {
        const item = { key: (first + i * step) % (2 * keys), serial: serial++ };
        tree = remove ? tree.remove(item, owner) : tree.put(item, owner);
        if (remove) model.delete(item.key);
        else model.set(item.key, item);
        if (keys < 100) checkInvariants(tree);
      }
    }
    versions.push({ tree, items: [...model.values()].sort((a, b) => a.key - b.key) });
  }
  return versions;
}

function checkReads({ tree, items }, rank, low, high) {
  checkInvariants(tree);
  expect(tree.size).toBe(items.length);
  expect(show(tree)).toBe(show(items));
  expect(show(items.map(({ key }) => tree.get({ key })))).toBe(show(items));

  const [from, to] = [low, high].map((key) => {
    const bookmark = tree.seek(rank(key), key, byKey);
    const index = items.filter((item) => item.key < key).length;
    expect(tree.find(rank(key), key, byKey)).toBe(items.find((item) => item.key === key));
    expect(bookmark.index).toBe(index);
    expect(show([bookmark.item, tree.at(index)])).toBe(show([items[index], items[index]]));
    return bookmark;
  });
  const inside = items.filter(({ key }) => key >= low && key < high);
  const forward = [...tree.range(from, to)];
  const backward = [...tree.range(from, to, true)];
  expect(show(forward.flat())).toBe(show(inside));
  expect(show(backward.flat())).toBe(show(inside.toReversed()));
  expect([...forward, ...backward].every((batch) => batch.length > 0)).toBe(true);
}

function checkWalks({ tree, items }) {
  const forward = [];
  for (let at = tree.start(); at; at = at.next()) forward.push(`${at.index}:${at.item?.serial}`);
  const backward = [];
  for (let at = tree.end(); at; at = at.previous()) backward.push(`${at.index}:${at.item?.serial}`);
  const gaps = [...items, undefined].map((item, index) => `${index}:${item?.serial}`);
  expect(forward.join()).toBe(gaps.join());
  expect(backward.reverse().join()).toBe(gaps.join());
}

function checkDiff(earlier, later) {
  const [before, after] = [earlier, later].map(({ items }) => new Map(items.map((item) => [item.key, item])));
  const expected = [...new Set([...before.keys(), ...after.keys()])]
    .filter((key) => before.get(key) !== after.get(key))
    .sort((a, b) => a - b)
    .flatMap((key) => [before.get(key), after.get(key)]);
  expect(show([...earlier.tree.diff(later.tree)].flatMap((change) => [change.before, change.after]))).toBe(
    show(expected),
  );
}

describe.each([
  { fanOut: 4, keys: 60, numRuns: 40 },
  { fanOut: 5, keys: 300, numRuns: 20 },
  { fanOut: undefined, keys: 5000, numRuns: 3 },
])('at fan-out $fanOut', ({ fanOut, keys, numRuns }) => {
  test.each(Object.keys(rankings))('with %s ranks, every version stays equal to a sorted array', (ranking) => {
    const rank = rankings[ranking];
    const order = { rank: (item) => rank(item.key), compare: (a, b) => a.key - b.key };
    const key = fc.integer({ min: -5, max: keys + 5 });
    const loaded = fc.oneof(fc.nat(keys), fc.constant(keys));
    fc.assert(
      fc.property(loaded, batches(keys), key, key, (loaded, script, low, high) => {
        const versions = versionsOf(order, fanOut, keys, loaded, script);
        for (const [index, version] of versions.entries()) {
          checkReads(version, rank, low, high);
          checkDiff(versions.at(index - 1), version);
        }
        checkWalks(versions.at(-1));
      }),
      { seed: ranking.length, numRuns },
    );
  });
});
