/** Checks that text is JSON. The grammar is `JSON.parse`'s, so that does the work; its rounded result is dropped. */

import { VarveError } from '../errors.ts';
import { kindOf } from '../js-kind.ts';
import { checkDepth, checkNesting, invalidJson } from './json-text.ts';

export function checkJson(text: string): string {
  checkNesting(text);
  try {
    JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) throw invalidJson(`${error.message}.`);
    throw error;
  }
  return text;
}

const opaqueKinds = new Set(['Map', 'Set', 'Promise']);

/** As `JSON.stringify`, but a bigint is written exactly, and what would be lost in silence is refused. */
export function stringifyJson(input: unknown, depth = 1): string {
  const value = hasToJson(input) ? input.toJSON() : input;
  if (value === null || value === undefined) return 'null';
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'boolean' || typeof value === 'bigint' || Number.isFinite(value)) return String(value);
  if (typeof value !== 'object' || opaqueKinds.has(kindOf(value))) {
    const what = typeof value === 'number' ? value : `a ${value.constructor.name}`;
    throw new VarveError('22P02', `${what} cannot be written as JSON`);
  }
  checkDepth(depth);
  if (Array.isArray(value)) return `[${Array.from(value, (item) => stringifyJson(item, depth + 1)).join(',')}]`;
  const members = Object.entries(value)
    .filter(([, item]) => item !== undefined && typeof item !== 'function')
    .map(([key, item]) => `${JSON.stringify(key)}:${stringifyJson(item, depth + 1)}`);
  return `{${members.join(',')}}`;
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof value === 'object' && value !== null && 'toJSON' in value && typeof value.toJSON === 'function';
}
