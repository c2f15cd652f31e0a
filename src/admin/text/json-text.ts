import { mapped } from '../../common/meter.ts';
import { toHex } from '../../common/types/bytea.ts';
import { quoteJson } from '../../common/values/json-text.ts';
import { inChunks, joinText } from '../../common/values/text-builder.ts';
import { unicodeEscape, unprintable } from './printable.ts';

function encode(value: unknown): string {
  if (typeof value === 'string') return quoteJson(value);
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== 'object' || value === null || value instanceof Date) return JSON.stringify(value);
  if (value instanceof Uint8Array) return `"\\\\x${toHex(value)}"`;
  if (Array.isArray(value)) return `[${joinText(mapped(value, encode), ',')}]`;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{${joinText(
    mapped(entries, ([key, item]) => `${quoteJson(key)}:${encode(item)}`),
    ',',
  )}}`;
}

/**
 * A value of the library as JSON that is safe on a terminal. Unlike `JSON.stringify`, it loses nothing: a bigint keeps
 * its digits, and bytes, NaN and the infinities become the strings that PostgreSQL reads back.
 */
export function jsonText(value: unknown): string {
  return inChunks(encode(value), (chunk) => chunk.replace(unprintable, unicodeEscape));
}
