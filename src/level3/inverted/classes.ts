/** The operator classes that an inverted index serves. */
import { append, mapped } from '../../common/meter.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { jsonElements, jsonTokens, quoteJson } from '../../common/values/json-text.ts';
import { jsonbKey } from '../../common/values/jsonb-order.ts';
import type { SqlArray } from '../../common/values/sql-array.ts';
import { trigramsByWord, trigramsOf } from '../../common/values/trigrams.ts';
import type { Datum } from '../../common/values/value.ts';
import type { IndexDefinition, IndexKey } from '../../level2/definitions.ts';
import { allOf, anyOf, hashed, type Search, type Token, type TokenClass } from './token-class.ts';

function present({ elements }: SqlArray): Datum[] {
  return elements.filter((each) => each !== null);
}

function elementTokens(array: SqlArray, { element }: SqlType): Token[] {
  // A composite type may gain a field, which changes the `hashKey` of its values and not their rank.
  const summary = element?.fields || element?.element ? 'rank' : 'hashKey';
  return mapped(present(array), (each) => hashed(String(element?.ordering?.[summary](each))));
}

/** Stands for an array without elements, which every other contains. */
const noElements = 0;

function arrayTokens(array: SqlArray, type: SqlType): Token[] {
  const tokens = elementTokens(array, type);
  return tokens.length > 0 ? tokens : [noElements];
}

const arrayOps: TokenClass<SqlArray> = {
  tokens: arrayTokens,
  searches: {
    '@>': (part: SqlArray, type) => allOf(elementTokens(part, type)),
    '&&': (other: SqlArray, type) => anyOf(elementTokens(other, type)),
    '<@': (whole: SqlArray, type) => anyOf([noElements, ...elementTokens(whole, type)]),
    '=': (other: SqlArray, type) => allOf(arrayTokens(other, type)),
  },
};

/** One for each scalar, with the keys that lead to it. Arrays are no part of a path, as `[1]` contains `1`. */
function pathTokens(json: string): Token[] {
  const tokens: Token[] = [];
  const words = jsonTokens(json);
  const outer: number[] = [];
  let path = 1;
  for (const [i, word] of words.entries()) {
    if (word === '{') outer.push(path);
    else if (word === '}') path = outer.pop() ?? path;
    else if (words[i + 1] === ':') path = hashed(word, outer.at(-1));
    else if (!'[],:'.includes(word)) append(tokens, hashed(jsonbKey(word), path));
  }
  return tokens;
}

/** One for each string that `?` finds. */
function keyTokens(json: string): Token[] {
  const items = '[{'.includes(json[0]) ? jsonElements(json) : [json];
  return items.filter((item, i) => item[0] === '"' && (json[0] !== '{' || i % 2 === 0)).map((item) => hashed(item));
}

const keyToken = (key: Datum): Token => hashed(quoteJson(String(key)));

const jsonbPathOps: TokenClass<string> = {
  tokens: pathTokens,
  searches: { '@>': (part: string) => allOf(pathTokens(part)) },
};

const jsonbOps: TokenClass<string> = {
  tokens: (json) => pathTokens(json).concat(keyTokens(json)),
  searches: {
    '@>'(part: string) {
      const paths = pathTokens(part);
      return allOf(paths.length > 0 ? paths : keyTokens(part));
    },
    '?': keyToken,
    '?|': (keys: SqlArray) => anyOf(present(keys).map(keyToken)),
    '?&': (keys: SqlArray) => allOf(present(keys).map(keyToken)),
  },
};

/** The plain stretches of a LIKE pattern lie between its wildcards. */
function likeSearch(pattern: string): Search {
  const trigrams = Array.from(pattern.matchAll(/(?:[^%_\\]|\\.){1,999}/gsu), ({ 0: plain, index }) =>
    trigramsByWord(plain.replace(/\\(.)/gsu, '$1'), index > 0, index + plain.length < pattern.length),
  );
  return allOf([...new Set(trigrams.flat(2))]);
}

/** No measure exceeds the share of the sought trigrams that a text has. The margin is for the rounding to `real`. */
function similarSearch(measure: string): TokenClass['searches'][string] {
  return (sought: string, _, settings) => {
    const of = [...trigramsOf(sought)];
    return { of, least: Math.ceil(of.length * Number(settings.get(`pg_trgm.${measure}_threshold`)) * (1 - 1e-6)) };
  };
}

const trigramOps: TokenClass<string> = {
  tokens: (text) => [...trigramsOf(text)],
  searches: {
    '~~': likeSearch,
    '~~*': likeSearch,
    '%': similarSearch('similarity'),
    '%>': similarSearch('word_similarity'),
    '%>>': similarSearch('strict_word_similarity'),
  },
};

const byName = new Map<string, TokenClass>([
  ['array_ops', arrayOps],
  ['jsonb_ops', jsonbOps],
  ['jsonb_path_ops', jsonbPathOps],
  ['gin_trgm_ops', trigramOps],
  ['gist_trgm_ops', trigramOps],
]);

/** Undefined for a key that a B-tree serves. */
export function tokenClassOf({ method }: IndexDefinition, key: IndexKey, type: SqlType): TokenClass | undefined {
  if (method !== 'gin' && key.operatorClass !== 'gist_trgm_ops') return undefined;
  return byName.get(key.operatorClass ?? `${type.element ? 'array' : (type.base ?? type).name}_ops`);
}
