import { describe, expect, test } from 'vitest';
import { BTree } from '../../../src/common/btree/btree.ts';
import { checkInvariants } from '../../../src/common/btree/invariants.ts';

const order = { rank: (row) => row[0], compare: (a, b) => a[0] - b[0] };
const rows = (count) => Array.from({ length: count }, (_, key) => [key]);
const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];
const leavesOf = (tree) => nodesOf(tree.root).filter((node) => !node.children);

test.each([{}, undefined])('an ascending load leaves full leaves (owner: %j)', (owner) => {
  const tree = rows(1001).reduce((tree, row) => tree.put(row, owner), BTree.empty(order, 8));
  checkInvariants(tree);
  expect(leavesOf(tree).map((leaf) => leaf.size)).toEqual([...Array(125).fill(8), 1]);
});

test('an owner changes its own nodes in place, and no others', () => {
  const base = BTree.fromSorted(order, rows(100), 4);
  const owner = {};
  const draft = base.put([50, 'first'], owner);
  const before = nodesOf(draft.root);
  expect(draft.put([50, 'second'], owner)).toBe(draft);
  expect(nodesOf(draft.root).filter((node) => !before.includes(node))).toEqual([]);
  expect([base.get([50]), draft.get([50])]).toEqual([[50], [50, 'second']]);
});

test('removing an absent item gives the same tree', () => {
  const tree = BTree.fromSorted(order, rows(100), 4);
  for (const key of [-1, 0.5, 100]) expect(tree.remove([key])).toBe(tree);
});

test('no node keeps a replaced or removed item', () => {
  const old = new Set(rows(500));
  let tree = BTree.fromSorted(order, old, 4);
  for (const row of old) {
    tree = row[0] % 3 === 0 ? tree.remove(row) : tree.put([...row]);
    expect(nodesOf(tree.root).some((node) => node.items.includes(row))).toBe(false);
  }
});

test('a comparison that throws leaves an owned tree whole', () => {
  const fussy = { rank: () => 0, compare: (a, b) => (a[0] === 41 && b[1] ? JSON.parse('') : a[0] - b[0]) };
  const owner = {};
  const tree = rows(100).reduce((tree, row) => tree.put(row, owner), BTree.empty(fussy, 4));
  expect(() => tree.put([41, true], owner)).toThrow(SyntaxError);
  expect(() => tree.remove([41, true], owner)).toThrow(SyntaxError);
  checkInvariants(tree);
  expect([...tree]).toEqual(rows(100));
});

test('a partial key finds any match, and seeks the first', () => {
  const tree = BTree.fromSorted({ ...order, rank: () => 0 }, rows(300), 4);
  const byThirty = (row, group) => Math.floor(row[0] / 30) - group;
  for (let group = 0; group < 10; group++) {
    expect(byThirty(tree.find(0, group, byThirty), group)).toBe(0);
    expect(tree.seek(0, group, byThirty).index).toBe(group * 30);
  }
});

test('infinite ranks are ordinary', () => {
  const tree = [Infinity, 0, -Infinity].reduce((tree, key) => tree.put([key]), BTree.empty(order));
  expect([...tree]).toEqual([[-Infinity], [0], [Infinity]]);
});

test('a forward range hands on whole leaves uncopied', () => {
  const tree = BTree.fromSorted(order, rows(100), 4);
  const batches = [...tree.range(tree.start().next(), tree.end())];
  expect(leavesOf(tree).map((leaf, index) => leaf.items === batches[index])).toEqual([false, ...Array(24).fill(true)]);
});

test('a diff does not look inside shared nodes', () => {
  const earlier = BTree.fromSorted(order, rows(20_000), 8);
  const later = earlier.put([-1]).put([7000, 'new']).remove([15_000]).put([20_000]);
  const opened = new Set();
  for (const node of nodesOf(earlier.root)) {
    const { ranks } = node;
    Object.defineProperty(node, 'ranks', { get: () => opened.add(node) && ranks });
  }
  expect([...earlier.diff(later)]).toEqual([
    { after: [-1] },
    { before: [7000], after: [7000, 'new'] },
    { before: [15_000] },
    { after: [20_000] },
  ]);
  expect(opened.size).toBeLessThan(30);
});

test('misuse is refused', () => {
  const tree = BTree.fromSorted(order, rows(10));
  expect(() => BTree.fromSorted(order, [[2], [1]])).toThrow('not ascending');
  expect(() => BTree.fromSorted(order, [[1], [1]])).toThrow('not ascending');
  expect(() => BTree.empty(order, 3)).toThrow('fan-out');
  expect(() => tree.put([Number.NaN])).toThrow('NaN');
  expect(() => [...tree.range(tree.start(), tree.put([10]).end())]).toThrow('different trees');
  expect([tree.at(-1), tree.at(0.5), tree.at(10)]).toEqual([undefined, undefined, undefined]);
});

describe('checkInvariants', () => {
  const swap = (list) => list.splice(1, 2, list[2], list[1]);
  test.each([
    ['wrong count', (leaf) => leaf.size++],
    ['not those of its items', (leaf) => leaf.ranks[1]++],
    ['separator', (leaf) => leaf.items.splice(0, 1, [0])],
    ['out of order', (leaf) => [leaf.items, leaf.ranks].map(swap)],
    ['too empty', (leaf) => leaf.items.splice(1)],
    ['too full', (leaf) => leaf.items.push([3.5])],
  ])('reports "%s"', (message, damage) => {
    const tree = BTree.fromSorted(order, rows(50), 4);
    damage(leavesOf(tree)[0]);
    expect(() => checkInvariants(tree)).toThrow(message);
  });
});
