import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BTree } from '../../src/common/btree/btree.ts';
import { float8Type } from '../../src/common/types/float.ts';
import { int4Type, int8Type } from '../../src/common/types/integer.ts';
import { textType } from '../../src/common/types/text.ts';
import { toInt64 } from '../../src/common/values/value.ts';
import { Key } from '../../src/level3/key.ts';

/** Numbers beside the places where a packed digit overflows, or a double loses a bit. */
const near = (...powers) =>
  fc
    .tuple(fc.constantFrom(...powers), fc.bigInt(-3n, 2n), fc.constantFrom(1n, 1n, -1n))
    .map(([power, step, sign]) => toInt64(sign * (2n ** BigInt(power) + step)));
const few = fc.integer({ min: -1, max: 2 });

const types = {
  int4: { type: int4Type, whole: true, values: fc.oneof(few, near(11, 15, 21, 30)) },
  int8: { type: int8Type, whole: true, values: fc.oneof(few, near(11, 15, 21, 32, 52, 53, 62)) },
  float: { type: float8Type, whole: false, values: fc.oneof(few, fc.constantFrom(0.5, -0, Infinity, NaN)) },
  text: { type: textType, whole: false, values: fc.constantFrom('', 'a', 'é', 'long prefix 1', 'long prefix 2') },
};

const part = fc.record({
  name: fc.constantFrom('int4', 'int4', 'int8', 'int8', 'float', 'text'),
  descending: fc.constantFrom(false, false, false, true),
  nullsFirst: fc.boolean(),
});

const indexes = fc.array(part, { minLength: 1, maxLength: 6 }).chain((specs) => {
  const parts = specs.map(({ name, ...order }, i) => {
    const { type, whole } = types[name];
    return { ...order, whole, ordering: type.ordering, value: (row) => row[i] };
  });
  const row = fc.tuple(...specs.map(({ name }) => fc.option(types[name].values, { freq: 8 })));
  // Each row takes a prefix from the one before, or the later parts would never decide anything.
  const rows = fc
    .array(fc.tuple(row, fc.nat(specs.length)), { minLength: 2, maxLength: 40, size: 'max' })
    .map((all) => {
      let last = all[0][0];
      return all.map(([values, shared]) => {
        last = [...last.slice(0, shared), ...values.slice(shared)];
        return last;
      });
    });
  return fc.record({ key: fc.constant(new Key(parts, [])), rows });
});

const seeded = { seed: 3, numRuns: 300 };

test('ranks never disagree with comparisons', () => {
  const agree = ({ key, rows }) => {
    const sorted = rows.toSorted((a, b) => key.compare(a, b));
    const faults = sorted.slice(1).filter((row, i) => {
      const [before, rank] = [key.rank(sorted[i]), key.rank(row)];
      return !(key.compare(sorted[i], row) === 0 ? before === rank : before <= rank);
    });
    expect(faults).toEqual([]);
  };
  fc.assert(fc.property(indexes, agree), seeded);
});

test('seeks and finds land where a scan would', () => {
  const land = ({ key, rows }) => {
    const tree = rows.filter((_, i) => i % 3 > 0).reduce((each, row) => each.put(row), BTree.empty(key, 4));
    const held = [...tree];
    expect(held).toEqual(held.toSorted((a, b) => key.compare(a, b)));
    const bounds = rows.flatMap((row) =>
      row.flatMap((_, i) => [false, true].map((after) => ({ values: row.slice(0, i + 1), after }))),
    );
    const scanned = bounds.map((bound) => held.filter((row) => key.side(row, bound) < 0).length);
    expect(bounds.map((bound) => key.seek(tree, bound).index).join()).toBe(scanned.join());
    const found = rows.map((row) => held.findIndex((each) => key.compare(each, row) === 0));
    expect(rows.map((row) => held.indexOf(key.find(tree, row)))).toEqual(found);
  };
  fc.assert(fc.property(indexes, land), seeded);
});
