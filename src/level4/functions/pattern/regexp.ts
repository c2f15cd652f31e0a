/** The operators `~` and the `regexp_*` functions. */
import { VarveError } from '../../../common/errors.ts';
import { append } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type } from '../../../common/types/integer.ts';
import { bpcharType, nameType, textType } from '../../../common/types/text.ts';
import { countCodePoints, skipCodePoints } from '../../../common/values/code-points.ts';
import { checkElementCount, SqlArray } from '../../../common/values/sql-array.ts';
import { TextBuilder } from '../../../common/values/text-builder.ts';
import type { Builtin, CallContext } from '../builtin.ts';
import { scalar } from '../define.ts';
import { setOf } from '../define-set.ts';
import { programOf } from '../regex/cache.ts';
import { groupText, type Match } from '../regex/groups.ts';
import { Matcher } from '../regex/matcher.ts';
import { positionAt } from '../text/slice.ts';

function badOption(message: string): VarveError {
  return new VarveError(sqlState.invalid_parameter_value, message);
}

function matcherFor(text: string, pattern: string, flags: string, context: CallContext): Matcher {
  return new Matcher(programOf(pattern, flags, context), text);
}

function notGlobal(name: string, flags: string): string {
  if (flags.includes('g')) throw badOption(`${name}() does not support the "global" option`);
  return flags;
}

function checkAtLeast(min: number, values: Record<string, number>): void {
  for (const [name, value] of Object.entries(values)) {
    if (value < min) throw badOption(`invalid value for parameter "${name}": ${value}`);
  }
}

/** The matches from the `start`th character on. */
function* matchesOf(
  text: string,
  pattern: string,
  start: number,
  flags: string,
  context: CallContext,
): Generator<Match> {
  checkAtLeast(1, { start });
  const matcher = matcherFor(text, pattern, flags, context);
  if (start === 1 || start <= countCodePoints(text) + 1) yield* matcher.findAll(skipCodePoints(text, start - 1));
}

function nth(matches: Iterable<Match>, n: number): Match | undefined {
  checkAtLeast(1, { n });
  let count = 0;
  for (const match of matches) if (++count === n) return match;
  return undefined;
}

/** A pattern without groups counts as its own first group. */
function groupIndex(match: Match, group: number): number {
  return match.length === 2 && group === 1 ? 0 : group;
}

function groupsOf(text: string, match: Match): SqlArray {
  const length = Math.max(match.length / 2 - 1, 1);
  return new SqlArray(Array.from({ length }, (_, i) => groupText(text, match, groupIndex(match, i + 1))));
}

export function regexSubstring(text: string, pattern: string, context: CallContext): string | null {
  const match = matcherFor(text, pattern, '', context).find(0);
  return match ? groupText(text, match, groupIndex(match, 1)) : null;
}

function like(text: string, pattern: string, flags: string, context: CallContext): boolean {
  return matcherFor(text, pattern, notGlobal('regexp_like', flags), context).find(0, true) !== undefined;
}

function firstMatch(text: string, pattern: string, flags: string, context: CallContext): SqlArray | null {
  const match = matcherFor(text, pattern, notGlobal('regexp_match', flags), context).find(0);
  return match ? groupsOf(text, match) : null;
}

function* allMatches(text: string, pattern: string, flags: string, context: CallContext): Generator<SqlArray> {
  for (const match of matchesOf(text, pattern, 1, flags, context)) {
    yield groupsOf(text, match);
    if (!flags.includes('g')) return;
  }
}

function count(text: string, pattern: string, start: number, flags: string, context: CallContext): number {
  let total = 0;
  for (const _ of matchesOf(text, pattern, start, notGlobal('regexp_count', flags), context)) total++;
  return total;
}

function substr(
  text: string,
  pattern: string,
  start: number,
  n: number,
  flags: string,
  subexpr: number,
  context: CallContext,
): string | null {
  checkAtLeast(0, { subexpr });
  const match = nth(matchesOf(text, pattern, start, notGlobal('regexp_substr', flags), context), n);
  return match ? groupText(text, match, groupIndex(match, subexpr)) : null;
}

function instr(
  text: string,
  pattern: string,
  start: number,
  n: number,
  endOption: number,
  flags: string,
  subexpr: number,
  context: CallContext,
): number {
  checkAtLeast(0, { subexpr });
  if (endOption !== 0 && endOption !== 1) throw badOption(`invalid value for parameter "endoption": ${endOption}`);
  const match = nth(matchesOf(text, pattern, start, notGlobal('regexp_instr', flags), context), n);
  const index = match?.[2 * groupIndex(match, subexpr) + endOption] ?? -1;
  return index < 0 ? 0 : positionAt(text, index);
}

/** Plain text and escapes alternate. */
function piecesOf(replacement: string): string[] {
  const pieces: string[] = [];
  let from = 0;
  for (const { index } of replacement.includes('\\') ? replacement.matchAll(/\\[1-9&\\]/g) : []) {
    append(pieces, replacement.slice(from, index));
    append(pieces, replacement[index + 1]);
    from = index + 2;
  }
  pieces.push(replacement.slice(from));
  return pieces;
}

/** Replaces the `n`th match, or all of them if `n` is 0. */
function replaceNth(
  text: string,
  pattern: string,
  replacement: string,
  start: number,
  n: number,
  flags: string,
  context: CallContext,
): string {
  checkAtLeast(0, { n });
  const pieces = piecesOf(replacement);
  const result = new TextBuilder();
  let from = 0;
  let seen = 0;
  for (const match of matchesOf(text, pattern, start, flags, context)) {
    if (++seen < n) continue;
    result.add(text.slice(from, match[0]));
    for (const [i, piece] of pieces.entries()) {
      result.add(
        i % 2 === 0 || piece === '\\' ? piece : (groupText(text, match, piece === '&' ? 0 : Number(piece)) ?? ''),
      );
    }
    from = match[1];
    if (n > 0) break;
  }
  return result.add(text.slice(from)).toString();
}

function replace(text: string, pattern: string, replacement: string, flags: string, context: CallContext): string {
  return replaceNth(text, pattern, replacement, 1, flags.includes('g') ? 0 : 1, flags, context);
}

function* split(text: string, pattern: string, flags: string, context: CallContext): Generator<string> {
  let from = 0;
  for (const [start, end] of matchesOf(text, pattern, 1, notGlobal('regexp_split', flags), context)) {
    // An empty match splits nothing at either end of the text, or just after another match.
    if (start === text.length || end === from) continue;
    yield text.slice(from, start);
    from = end;
  }
  yield text.slice(from);
}

function splitToArray(text: string, pattern: string, flags: string, context: CallContext): SqlArray {
  const parts: string[] = [];
  for (const part of split(text, pattern, flags, context)) checkElementCount(append(parts, part));
  return new SqlArray(parts);
}

function operator(name: string): Builtin[] {
  const flags = name.endsWith('*') ? 'i' : '';
  const wanted = !name.startsWith('!');
  const test = (text: string, pattern: string, context: CallContext): boolean =>
    like(text, pattern, flags, context) === wanted;
  return [textType, bpcharType, nameType].map((type) => scalar(name, [type, textType], boolType, test));
}

const subject = [textType, textType];
const withFlags = [...subject, textType];
const noFlags = { defaults: [''] };

export const regexpFunctions: readonly Builtin[] = [
  ...['~', '~*', '!~', '!~*'].flatMap(operator),
  scalar('substring', subject, textType, regexSubstring),
  scalar('regexp_like', withFlags, boolType, like, noFlags),
  scalar('regexp_match', withFlags, arrayOf(textType), firstMatch, noFlags),
  setOf('regexp_matches', withFlags, arrayOf(textType), () => allMatches, noFlags),
  scalar('regexp_split_to_array', withFlags, arrayOf(textType), splitToArray, noFlags),
  setOf('regexp_split_to_table', withFlags, textType, () => split, noFlags),
  scalar('regexp_count', [...subject, int4Type, textType], int4Type, count, { defaults: [1, ''] }),
  scalar('regexp_substr', [...subject, int4Type, int4Type, textType, int4Type], textType, substr, {
    defaults: [1, 1, '', 0],
  }),
  scalar('regexp_instr', [...subject, int4Type, int4Type, int4Type, textType, int4Type], int4Type, instr, {
    defaults: [1, 1, 0, '', 0],
  }),
  scalar('regexp_replace', [...subject, textType, textType], textType, replace, noFlags),
  scalar(
    'regexp_replace',
    [...subject, textType, int4Type],
    textType,
    (text: string, pattern: string, replacement: string, start: number, context: CallContext) =>
      replaceNth(text, pattern, replacement, start, 1, '', context),
  ),
  scalar('regexp_replace', [...subject, textType, int4Type, int4Type, textType], textType, replaceNth, noFlags),
];
