import { invalidInput, trimSpace, wrongJsType } from './input.ts';
import type { SqlType } from './sql-type.ts';

function parse(text: string): boolean {
  const word = trimSpace(text).toLowerCase();
  if (word !== '') {
    if ('true'.startsWith(word) || 'yes'.startsWith(word) || word === 'on' || word === '1') return true;
    if ('false'.startsWith(word) || 'no'.startsWith(word) || ['of', 'off', '0'].includes(word)) return false;
  }
  throw invalidInput('boolean', text);
}

export const boolType: SqlType<boolean> = {
  oid: 16,
  arrayOid: 1000,
  name: 'bool',
  label: 'boolean',
  category: 'B',
  preferred: true,
  length: 1,
  ordering: { compare: (a, b) => Number(a) - Number(b), rank: Number, hashKey: (value) => value },
  parse,
  print: (value) => (value ? 't' : 'f'),
  binary: { encode: (value) => Uint8Array.of(Number(value)), decode: (input) => input.take(1)[0] !== 0 },
  fromJs(input) {
    if (typeof input === 'boolean') return input;
    if (typeof input === 'string' || typeof input === 'number' || typeof input === 'bigint') return parse(`${input}`);
    throw wrongJsType('boolean', input);
  },
};
