import { spend } from '../../common/meter.ts';
import type { HashKey, Ordering } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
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

function hashOf(ordering: Ordering, value: Value): HashKey | null {
  return value === null ? null : ordering.hashKey(value);
}

/** With `strict`, a key that holds a NULL is null, for it equals nothing. */
export function hasher(parts: readonly HashPart[], strict = false): Hasher {
  if (parts.length === 1) {
    const [{ value, ordering }] = parts;
    return (row, execution) => hashOf(ordering, value(row, execution));
  }
  return (row, execution) => {
    let joined = '';
    for (const { value, ordering } of parts) {
      const key = hashOf(ordering, value(row, execution));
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
