/** LIKE and ILIKE. The escape character is always the backslash: `like_escape` rewrites a pattern that has another. */

import { VarveError } from '../../../common/errors.ts';
import { spend } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { byteaType } from '../../../common/types/bytea.ts';
import type { Collator } from '../../../common/types/sql-type.ts';
import { bpcharType, nameType, textType } from '../../../common/types/text.ts';
import { countCodePoints, skipCodePoints } from '../../../common/values/code-points.ts';
import { findText, TextBuilder } from '../../../common/values/text-builder.ts';
import { readText } from '../../../common/values/weight.ts';
import type { Builtin, CallContext } from '../builtin.ts';
import { toLatin1 } from '../bytea/encoding.ts';
import { generic, scalar } from '../define.ts';
import { rememberLast } from '../remember.ts';
import { lowerIn } from '../text/case.ts';

type Test = (text: string) => boolean;

function danglingEscape(): never {
  throw new VarveError(sqlState.invalid_escape_sequence, 'LIKE pattern must not end with escape character');
}

/** Only the latest `%` is ever tried again, so the cost is at most the text's length times the pattern's. */
function matches(text: string, pattern: string): boolean {
  let at = 0;
  let step = 0;
  let retryStep = -1;
  let retryAt = 0;
  while (at < text.length) {
    const symbol = pattern[step];
    if (symbol === '%') {
      retryStep = ++step;
      retryAt = at;
      if (step === pattern.length) return true;
    } else if (symbol === '_') {
      step++;
      at = skipCodePoints(text, 1, at);
    } else if (symbol === '\\' && ++step === pattern.length) {
      danglingEscape();
    } else if (pattern[step] === text[at]) {
      step++;
      at++;
    } else {
      if (retryStep < 0) return false;
      spend(8 * (step - retryStep + 1));
      step = retryStep;
      retryAt = skipCodePoints(text, 1, retryAt);
      at = retryAt;
    }
  }
  while (pattern[step] === '%') step++;
  return step === pattern.length;
}

/** Under a nondeterministic collation, each run of plain characters stands for any text that equals it. */
function compileCollated(pattern: string, { compare }: Collator): Test {
  const parts = pattern.match(/[%_]|(?:\\.?|[^%_\\])+/gsu) ?? [];
  return (text) => {
    const gaps = [0];
    for (const character of text) gaps.push(gaps[gaps.length - 1] + character.length);
    let reached = gaps.map((gap) => gap === 0);
    for (const part of parts) {
      const before = reached;
      const first = before.indexOf(true);
      if (first < 0) return false;
      const plain = part.replace(/\\(.?)/gsu, (_, escaped: string) => escaped || danglingEscape());
      spend(8 * gaps.length);
      reached = gaps.map((end, i) => {
        if (part === '%' || part === '_') return part === '%' ? i >= first : before[i - 1] === true;
        spend(i);
        return before.some((isStart, n) => isStart && n <= i && compare(text.slice(gaps[n], end), plain) === 0);
      });
    }
    return reached[gaps.length - 1];
  };
}

function compile(pattern: string, collator?: Collator): Test {
  if (collator?.deterministic === false) return compileCollated(pattern, collator);
  const plain = /^(%?)([^%_\\]*)(%?)$/.exec(pattern);
  if (!plain) return (text) => matches(text, pattern);
  const [, before, part, after] = plain;
  if (before) return after ? (text) => findText(text, part) >= 0 : (text) => text.endsWith(part);
  return after ? (text) => text.startsWith(part) : (text) => text === part;
}

function likeOperator<T extends string | Uint8Array>(
  wanted: boolean,
  toText: (value: T) => string,
  collator?: Collator,
): (value: T, pattern: T, context: CallContext) => boolean {
  const testFor = rememberLast((pattern: T) => compile(readText(toText(pattern)), collator));
  return (value, pattern, context) => testFor(pattern, context)(readText(toText(value))) === wanted;
}

export function checkEscape(character: string): void {
  if (countCodePoints(character) > 1) {
    throw new VarveError(sqlState.invalid_escape_sequence, 'invalid escape string', {
      hint: 'Escape string must be empty or one character.',
    });
  }
}

function likeEscape(pattern: string, escapeCharacter: string): string {
  checkEscape(escapeCharacter);
  const result = new TextBuilder();
  let escaped = false;
  for (const char of pattern) {
    const escapes: boolean = !escaped && char === escapeCharacter;
    result.add(escapes ? '\\' : char === '\\' && !escaped ? '\\\\' : char);
    escaped = escapes;
  }
  return result.toString();
}

export const likeFunctions: readonly Builtin[] = [
  ...[true, false].flatMap((wanted) => {
    const name = wanted ? '~~' : '!~~';
    return [
      ...[textType, bpcharType, nameType].flatMap((type) => [
        generic(name, [type, textType], boolType, ({ collator }) => likeOperator(wanted, String, collator)),
        generic(`${name}*`, [type, textType], boolType, ({ collator }) => likeOperator(wanted, lowerIn(collator))),
      ]),
      generic(name, [byteaType, byteaType], boolType, () => likeOperator(wanted, toLatin1)),
    ];
  }),
  scalar('like_escape', [textType, textType], textType, likeEscape),
];
