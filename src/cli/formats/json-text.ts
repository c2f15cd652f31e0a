import { unicodeEscape, unprintable } from '../printable.ts';

function encode(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== 'object' || value === null || value instanceof Date) return JSON.stringify(value);
  if (value instanceof Uint8Array) return `"\\\\x${Buffer.from(value).toString('hex')}"`;
  if (Array.isArray(value)) return `[${value.map(encode).join(',')}]`;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{${entries.map(([key, item]) => `${JSON.stringify(key)}:${encode(item)}`).join(',')}}`;
}

/**
 * A value of the library as JSON that is safe on a terminal. Unlike `JSON.stringify`, it loses nothing: a bigint keeps
 * its digits, and bytes, NaN and the infinities become the strings that PostgreSQL reads back.
 */
export function jsonText(value: unknown): string {
  return encode(value).replace(unprintable, unicodeEscape);
}
