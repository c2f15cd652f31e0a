/** Order, equality and containment of `jsonb` values. Unlike their text, these take 1 and 1.0 to be the same. */

import { addNew, append, mapped, spend, spendStep } from '../meter.ts';
import { compareText } from './code-points.ts';
import {
  isContainer,
  type JsonKind,
  jsonElements,
  jsonKind,
  jsonMember,
  jsonMembers,
  jsonTokens,
  unquote,
} from './json-text.ts';
import { jsonNumber } from './jsonb.ts';
import { joinText } from './text-builder.ts';
import { readText } from './weight.ts';

const kindRanks: Record<JsonKind, number> = { null: 1, string: 2, number: 3, boolean: 4, array: 5, object: 6 };

/** The place of a value's kind. PostgreSQL puts an empty array that stands alone before everything else. */
export function rankJsonb(json: string): number {
  return json === '[]' ? 0 : kindRanks[jsonKind(readText(json))];
}

export function compareJsonb(a: string, b: string): number {
  return rankJsonb(a) - rankJsonb(b) || compareNested(a, b);
}

function compareNested(a: string, b: string): number {
  spendStep();
  if (a === b) return 0;
  const kind = jsonKind(a);
  const byKind = kindRanks[kind] - kindRanks[jsonKind(b)];
  if (byKind !== 0) return byKind;
  if (kind === 'number') return Number(a) - Number(b) || jsonNumber(a).compare(jsonNumber(b));
  if (kind === 'string') return compareText(unquote(a), unquote(b));
  if (kind === 'boolean') return a === 'true' ? 1 : -1;
  const left = jsonElements(a);
  const right = jsonElements(b);
  let order = left.length - right.length;
  for (let i = 0; order === 0 && i < left.length; i++) order = compareNested(left[i], right[i]);
  return order;
}

/** The same text for values that are equal. */
export function jsonbKey(json: string): string {
  if (!/\.\d*0(?!\d)/.test(readText(json))) return json;
  return joinText(
    mapped(jsonTokens(json), (token) => (token === ',' || token === ':' ? `${token} ` : scalarKey(token))),
    '',
  );
}

function scalarKey(token: string): string {
  spend(16 + token.length);
  if (!token.endsWith('0') || !token.includes('.')) return token;
  let end = token.length;
  while (token[end - 1] === '0') end--;
  return token.slice(0, token[end - 1] === '.' ? end - 1 : end);
}

const bytesPerTest = 256;

/** A test for `@> part`. The part is taken apart once, however many values it is tested against. */
export function containing(part: string): (whole: string) => boolean {
  const test = containingNested(part);
  // At the top level alone, an array also contains a bare scalar that is one of its elements.
  return isContainer(part) ? test : (whole) => (whole[0] === '[' ? jsonElements(whole).some(test) : test(whole));
}

function containingNested(part: string): (whole: string) => boolean {
  spend(bytesPerTest);
  if (part[0] === '{') {
    const tests = mapped(jsonMembers(part), ([key, json]) => ({ key, test: containingNested(json) }));
    return (whole) => {
      spendStep();
      return (
        whole[0] === '{' &&
        tests.every(({ key, test }) => {
          const value = jsonMember(whole, key);
          return value !== null && test(value);
        })
      );
    };
  }
  if (part[0] === '[') {
    const parts = jsonElements(part);
    const scalars: string[] = [];
    const tests: ((whole: string) => boolean)[] = [];
    for (const json of parts) {
      if (isContainer(json)) append(tests, containingNested(json));
      else append(scalars, scalarKey(json));
    }
    return (whole) => {
      spendStep();
      if (whole[0] !== '[') return false;
      const elements = jsonElements(whole);
      const keys = new Set<string>();
      if (scalars.length > 0) for (const json of elements) addNew(keys, scalarKey(json));
      return scalars.every((key) => keys.has(key)) && tests.every((test) => elements.some(test));
    };
  }
  const key = scalarKey(part);
  return (whole) => scalarKey(whole) === key;
}
