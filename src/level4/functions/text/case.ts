/** Upper and lower case, one character at a time as in the locale C.UTF-8: `ß` stays `ß`, and no `Σ` is final. */
import type { Collator } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { countCodePoints, lowerEach } from '../../../common/values/code-points.ts';
import { inChunks } from '../../../common/values/text-builder.ts';
import type { Builtin } from '../builtin.ts';
import { generic, scalar } from '../define.ts';

const beyondAscii = /[^\0-\x7f]/;

function upperChunk(text: string): string {
  if (!beyondAscii.test(text)) return text.toUpperCase();
  return text.replace(/\p{Changes_When_Uppercased}/gu, (char) => {
    const upper = char.toUpperCase();
    return countCodePoints(upper) === 1 ? upper : char;
  });
}

export function upperCase(text: string): string {
  return inChunks(text, upperChunk);
}

export function lowerCase(text: string): string {
  return inChunks(text, lowerEach);
}

function initcap(text: string): string {
  return inChunks(text, (chunk, start) => {
    const withinWord = start > 0 && /[\p{Alphabetic}\p{Nd}]$/u.test(text.slice(start - 2, start));
    const capitalize = (letter: string, at: number): string => (at === 0 && withinWord ? letter : upperChunk(letter));
    return lowerEach(chunk).replace(/(?<![\p{Alphabetic}\p{Nd}])\p{Alphabetic}/gu, capitalize);
  });
}

/** ICU maps whole strings, by the rules of a language. */
export function lowerIn(collator: Collator | undefined): (text: string) => string {
  return collator ? (text) => text.toLocaleLowerCase(collator.language) : lowerCase;
}

export const caseFunctions: readonly Builtin[] = [
  generic('upper', [textType], textType, ({ collator }) =>
    collator ? (text: string) => text.toLocaleUpperCase(collator.language) : upperCase,
  ),
  generic('lower', [textType], textType, ({ collator }) => lowerIn(collator)),
  scalar('casefold', [textType], textType, lowerCase),
  scalar('initcap', [textType], textType, initcap),
];
