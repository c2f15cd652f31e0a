import { invalidInput, wrongJsType } from './input.ts';
import type { SqlType } from './sql-type.ts';

const canonical = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;
const lenient = /^[\da-f]{4}(?:-?[\da-f]{4}){7}$/i;

/** Puts the dashes into 32 hexadecimal digits. */
export function formatUuid(hex: string): string {
  return [hex.slice(0, 8), hex.slice(8, 12), hex.slice(12, 16), hex.slice(16, 20), hex.slice(20)].join('-');
}

function parse(text: string): string {
  if (canonical.test(text)) return text;
  const bare = text.startsWith('{') && text.endsWith('}') ? text.slice(1, -1) : text;
  if (!lenient.test(bare)) throw invalidInput('uuid', text);
  return formatUuid(bare.replaceAll('-', '').toLowerCase());
}

export const uuidType: SqlType<string> = {
  oid: 2950,
  arrayOid: 2951,
  name: 'uuid',
  label: 'uuid',
  category: 'U',
  length: 16,
  ordering: {
    compare: (a, b) => (a === b ? 0 : a < b ? -1 : 1),
    rank: (value) => Number.parseInt(value.slice(0, 8), 16) * 0x10000 + Number.parseInt(value.slice(9, 13), 16),
    hashKey: (value) => value,
  },
  parse,
  print: (value) => value,
  binary: {
    encode: (value) => Uint8Array.from(value.match(/\w\w/g) ?? [], (pair) => Number.parseInt(pair, 16)),
    decode: (input) => formatUuid(Array.from(input.take(16), (byte) => byte.toString(16).padStart(2, '0')).join('')),
  },
  fromJs(input) {
    if (typeof input === 'string') return parse(input);
    throw wrongJsType('uuid', input);
  },
};
