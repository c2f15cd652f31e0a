/** What arrays and records share in ordering their parts: NULL equals NULL and comes after every value. */
import type { Value } from '../values/value.ts';
import type { Ordering } from './sql-type.ts';

export function comparePart(ordering: Ordering, a: Value, b: Value): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return ordering.compare(a, b);
}

export function rankPart(ordering: Ordering, value: Value): number {
  return value === null ? Infinity : ordering.rank(value);
}

/** A key that marks its own end, so that the keys of several parts can be joined. */
export function partKey(ordering: Ordering, value: Value): string {
  if (value === null) return ';';
  const key = ordering.hashKey(value);
  return typeof key === 'string' ? `${key.length}"${key}` : `${key};`;
}
