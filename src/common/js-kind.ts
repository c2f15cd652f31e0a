/** Tells what a program's object is. `instanceof` misses one from another realm: a `vm` context, Jest or an iframe. */

/** `Date`, `Map`, `Object`… */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isDate(value: unknown): value is Date {
  return typeof value === 'object' && (value instanceof Date || kindOf(value) === 'Date');
}

export function isArrayBuffer(value: unknown): value is ArrayBuffer {
  return kindOf(value) === 'ArrayBuffer';
}
