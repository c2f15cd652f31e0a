/** Valid JSON text as a program's value. An integer past 2^53 is a bigint, as it is in a `bigint` column. */

import { limits } from '../limits.ts';
import { append, mapped, reserve, spend } from '../meter.ts';
import { jsonElements, jsonKind, reserveParsed } from './json-text.ts';
import { readText } from './weight.ts';

/** A number of 16 digits or more, or a string that looks as if it held one. */
const longInteger = /(?:^|[\s:,[])-?\d{16,}(?![\d.eE])/;

/** `jsonb` spells out a program's 6.02e23 in digits, and that must come back as the number that it was. */
function isSpeltOut(value: number, digits: string): boolean {
  const [, mantissa, exponent] = /^-?([\d.]+)e\+(\d+)$/.exec(String(value)) ?? [];
  return mantissa?.replace('.', '').padEnd(Number(exponent) + 1, '0') === digits;
}

function numberOf(json: string): number | bigint {
  const value = Number(json);
  const digits = /^\s*-?(\d+)\s*$/.exec(json)?.[1];
  if (digits === undefined || Number.isSafeInteger(value) || isSpeltOut(value, digits)) return value;
  // Only `json` can hold a longer one, which is Infinity to `JSON.parse` too.
  spend(16 * digits.length);
  return digits.length > limits.integerDigits ? value : BigInt(json);
}

export function jsonValue(json: string): unknown {
  if (!longInteger.test(readText(json))) return JSON.parse(reserveParsed(json));
  switch (jsonKind(json)) {
    case 'number':
      return numberOf(json);
    case 'array':
      return mapped(jsonElements(json), jsonValue);
    case 'object': {
      const items = jsonElements(json);
      const members: [string, unknown][] = [];
      for (let i = 0; i < items.length; i += 2) append(members, [JSON.parse(items[i]), jsonValue(items[i + 1])]);
      reserve(96 * members.length);
      return Object.fromEntries(members);
    }
    default:
      return JSON.parse(reserveParsed(json));
  }
}
