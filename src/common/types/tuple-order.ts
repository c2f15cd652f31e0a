/** What arrays and records share in ordering their parts: NULL equals NULL and comes after every value. */

import { addNew, spendStep } from '../meter.ts';
import type { Value } from '../values/value.ts';
import type { HashKey, Ordering } from './sql-type.ts';

export function comparePart(ordering: Ordering, a: Value, b: Value): number {
  spendStep();
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return ordering.compare(a, b);
}

export function rankPart(ordering: Ordering, value: Value): number {
  return value === null ? Infinity : ordering.rank(value);
}

/** The keys of some values, with null for NULL. */
export function keysOf(ordering: Ordering, values: readonly Value[]): Set<HashKey | null> {
  const keys = new Set<HashKey | null>();
  for (const value of values) addNew(keys, value === null ? null : ordering.hashKey(value));
  return keys;
}

/** A key that marks its own end, so that the keys of several parts can be joined. */
export function partKey(ordering: Ordering, value: Value): string {
  spendStep();
  if (value === null) return ';';
  const key = ordering.hashKey(value);
  return typeof key === 'string' ? `${key.length}"${key}` : `${key};`;
}
