/** Functions that make a changed copy of a text. */

import { spend, spendStep } from '../../../common/meter.ts';
import { checkInt4, int4Type } from '../../../common/types/integer.ts';
import { textType } from '../../../common/types/text.ts';
import { countCodePoints } from '../../../common/values/code-points.ts';
import { checkValueLength, replaceText, TextBuilder } from '../../../common/values/text-builder.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';
import { left, negativeLength, substringFrom } from './slice.ts';

export function concatenate(a: string, b: string): string {
  checkValueLength(a.length + b.length);
  return a + b;
}

/** The whole character that ends at the index `end`. */
function charBefore(text: string, end: number): string {
  return text.slice((text.charCodeAt(end - 1) & 0xfc00) === 0xdc00 ? end - 2 : end - 1, end);
}

function isAmong(char: string, characters: string): boolean {
  spend(32 + characters.length);
  return characters.includes(char);
}

function trimStart(text: string, characters: string): string {
  let start = 0;
  for (const char of text) {
    if (!isAmong(char, characters)) break;
    start += char.length;
  }
  return text.slice(start);
}

function trimEnd(text: string, characters: string): string {
  let end = text.length;
  while (end > 0 && isAmong(charBefore(text, end), characters)) end -= charBefore(text, end).length;
  return text.slice(0, end);
}

function trimBoth(text: string, characters: string): string {
  return trimEnd(trimStart(text, characters), characters);
}

function repeat(text: string, count: number): string {
  checkValueLength(text.length * count);
  return text.repeat(Math.max(count, 0));
}

function padding(text: string, length: number, fill: string): string {
  const missing = length - countCodePoints(text);
  if (missing <= 0 || fill === '') return '';
  checkValueLength(length);
  const width = countCodePoints(fill);
  return repeat(fill, Math.floor(missing / width)) + left(fill, missing % width);
}

export function padStart(text: string, length: number, fill: string): string {
  return concatenate(padding(text, length, fill), left(text, Math.max(length, 0)));
}

export function padEnd(text: string, length: number, fill: string): string {
  return concatenate(left(text, Math.max(length, 0)), padding(text, length, fill));
}

function translate(text: string, from: string, to: string): string {
  const replacements = new Map<string, string>();
  const targets = to[Symbol.iterator]();
  for (const char of from) {
    spendStep();
    const target = targets.next().value ?? '';
    if (!replacements.has(char)) replacements.set(char, target);
  }
  const result = new TextBuilder();
  for (const char of text) result.add(replacements.get(char) ?? char);
  return result.toString();
}

function reverse(text: string): string {
  const result = new TextBuilder();
  for (let end = text.length; end > 0; ) {
    const char = charBefore(text, end);
    result.add(char);
    end -= char.length;
  }
  return result.toString();
}

function overlay(text: string, insert: string, start: number, count: number): string {
  if (start <= 0) throw negativeLength();
  return concatenate(concatenate(left(text, start - 1), insert), substringFrom(text, checkInt4(start + count)));
}

const space = { defaults: [' '] };

export const editFunctions: readonly Builtin[] = [
  ...['||', 'textcat'].map((name) => scalar(name, [textType, textType], textType, concatenate)),
  scalar('ltrim', [textType, textType], textType, trimStart, space),
  scalar('rtrim', [textType, textType], textType, trimEnd, space),
  scalar('btrim', [textType, textType], textType, trimBoth, space),
  scalar('lpad', [textType, int4Type, textType], textType, padStart, space),
  scalar('rpad', [textType, int4Type, textType], textType, padEnd, space),
  scalar('repeat', [textType, int4Type], textType, repeat),
  scalar('replace', [textType, textType, textType], textType, replaceText),
  scalar('translate', [textType, textType, textType], textType, translate),
  scalar('reverse', [textType], textType, reverse),
  scalar('overlay', [textType, textType, int4Type, int4Type], textType, overlay),
  scalar('overlay', [textType, textType, int4Type], textType, (text: string, insert: string, start: number) =>
    overlay(text, insert, start, countCodePoints(insert)),
  ),
];
