import type { Value } from './value.ts';

function sameParts(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  if (a instanceof Uint8Array)
    return b instanceof Uint8Array && a.length === b.length && a.every((byte, i) => byte === b[i]);
  const [left, right] = [Object.values(a), Object.values(b)];
  return (
    a.constructor === b.constructor &&
    left.length === right.length &&
    left.every((part, i) => sameParts(part, right[i]))
  );
}

/** Whether two values are held alike. That is more than being equal: 1.0 is not 1.00, nor a day 24 hours. */
export function sameValue(a: Value, b: Value): boolean {
  return sameParts(a, b);
}
