import { BTree } from '../../common/btree/btree.ts';
import { spend } from '../../common/meter.ts';
import type { HashKey, Ordering } from '../../common/types/sql-type.ts';
import type { Datum, Value } from '../../common/values/value.ts';
import { settled } from '../../common/values/weight.ts';
import type { Row } from '../../level2/row.ts';
import type { Execution } from '../execution.ts';
import type { Evaluator } from './operator.ts';

/** Gives a row's key for a `Map`: the same for rows whose values are equal, with NULL equal to NULL. */
export type Hasher = (row: Row, execution: Execution) => HashKey | null;

export interface HashPart {
  readonly value: Evaluator;
  readonly ordering: Ordering;
}

type Numbered = readonly [value: Datum, number: number];

/** For each run, the different values that each `coarse` ordering has met. */
const met = new WeakMap<Execution, Map<Ordering, BTree<Numbered>>>();

/** Numbers the values in the order in which they come, and gives an equal one the same number. */
function numberOf(ordering: Ordering, value: Datum, execution: Execution): number {
  const trees = met.get(execution) ?? new Map<Ordering, BTree<Numbered>>();
  const compare = ([a]: Numbered, [b]: Numbered): number => ordering.compare(a, b);
  const tree = trees.get(ordering) ?? BTree.empty({ rank: () => 0, compare });
  const fresh: Numbered = [value, tree.size];
  const known = tree.find(0, fresh, compare);
  if (known) return known[1];
  spend(128);
  met.set(execution, trees.set(ordering, tree.put(fresh, trees)));
  return fresh[1];
}

function hashOf(ordering: Ordering, value: Value, execution: Execution): HashKey | null {
  if (value === null) return null;
  return ordering.coarse ? numberOf(ordering, value, execution) : ordering.hashKey(value);
}

/** With `strict`, a key that holds a NULL is null, for it equals nothing. */
export function hasher(parts: readonly HashPart[], strict = false): Hasher {
  if (parts.length === 1) {
    const [{ value, ordering }] = parts;
    return (row, execution) => hashOf(ordering, value(row, execution), execution);
  }
  return (row, execution) => {
    let joined = '';
    for (const { value, ordering } of parts) {
      const key = hashOf(ordering, value(row, execution), execution);
      if (key === null && strict) return null;
      joined += typeof key === 'string' ? `${key.length}"${key}` : `${key};`;
    }
    spend(64 * parts.length);
    return settled(joined);
  };
}

/** For rows that are just the values, in order. */
export function tupleHasher(orderings: readonly Ordering[]): Hasher {
  return hasher(orderings.map((ordering, i) => ({ ordering, value: (row) => row[i] })));
}
