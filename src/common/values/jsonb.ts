/**
 * The one spelling of a `jsonb` value, which is how PostgreSQL prints it: a space after each comma and colon, each
 * key once, shorter keys first, the fewest escapes, and numbers without an exponent but with their trailing zeros.
 */
import { invariant, VarveError } from '../errors.ts';
import { limits } from '../limits.ts';
import { append, mapped, reserve, spend, spendStep } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import { compareText, countBytes } from './code-points.ts';
import { Decimal } from './decimal.ts';
import { checkJson } from './json-syntax.ts';
import { checkNesting, jsonTokens, type Member, quoteJson, unquote } from './json-text.ts';
import { joinText } from './text-builder.ts';

/** Checks JSON text and spells it as `jsonb`. */
export function parseJsonb(text: string): string {
  return toJsonb(checkJson(text));
}

/** Spells valid JSON text as `jsonb`. */
export function toJsonb(json: string): string {
  const tokens = jsonTokens(json);
  let at = 0;
  let length = 0;

  const list = <T>(closer: string, item: () => T): T[] => {
    const items: T[] = [];
    while (tokens[at] !== closer) {
      if (items.length > 0) at++;
      append(items, item());
    }
    at++;
    return items;
  };
  const member = (): Member => {
    const key = unquote(tokens[at]);
    at += 2;
    return [key, value()];
  };
  const value = (): string => {
    const token = tokens[at++];
    if (token === '[') return joinElements(list(']', value));
    if (token === '{') return joinMembers(list('}', member));
    const scalar = spellScalar(token);
    // Counted on the way, since a few characters such as 1e100000 grow a great deal.
    if (scalar !== token) spend(scalar.length);
    length += scalar.length;
    checkJsonLength(length);
    return scalar;
  };
  return value();
}

/** An array of values that are `jsonb` already. */
export function jsonbArray(elements: readonly string[]): string {
  checkJsonLength(elements.reduce((length, json) => length + json.length, 0));
  return checkNesting(joinElements(elements));
}

/** An object of values that are `jsonb` already. Of members with the same key, the last is kept. */
export function jsonbObject(members: readonly Member[]): string {
  checkJsonLength(members.reduce((length, [key, json]) => length + key.length + json.length, 0));
  return checkNesting(joinMembers(members));
}

export function checkJsonLength(length: number): void {
  if (length <= limits.valueLength) return;
  throw new VarveError(
    sqlState.program_limit_exceeded,
    `JSON value is longer than the maximum of ${limits.valueLength} characters`,
  );
}

function joinElements(elements: readonly string[]): string {
  return `[${joinText(elements, ', ')}]`;
}

function joinMembers(members: readonly Member[]): string {
  reserve(40 * members.length);
  const sorted = members.toSorted(([a], [b]) => {
    spendStep();
    return countBytes(a) - countBytes(b) || compareText(a, b);
  });
  const distinct = sorted.filter(([key], i) => key !== sorted[i + 1]?.[0]);
  return `{${joinText(
    mapped(distinct, ([key, json]) => `${quoteJson(key)}: ${json}`),
    ', ',
  )}}`;
}

function spellScalar(token: string): string {
  if (token[0] === '"') return token.includes('\\') ? quoteJson(unquote(token)) : token;
  if (token === 'true' || token === 'false' || token === 'null') return token;
  return /[eE]|^-0/.test(token) || token.length > limits.numericScale ? jsonNumber(token).toString() : token;
}

export function jsonNumber(json: string): Decimal {
  const value = Decimal.parse(json);
  invariant(value, 'a JSON number is a decimal');
  return value;
}
