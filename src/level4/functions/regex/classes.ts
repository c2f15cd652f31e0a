/** Classes of characters as the locale C.UTF-8 has them, and the places between characters that have names. */

import { spend } from '../../../common/meter.ts';
import { lowerCase, upperCase } from '../text/case.ts';
import type { CharTest, PlaceTest } from './tree.ts';

export const newline = 10;

const classPatterns = {
  alnum: '[\\p{Alphabetic}\\p{Nd}]',
  alpha: '(?![0-9])[\\p{Alphabetic}\\p{Nd}]',
  ascii: '[\\0-\\x7f]',
  blank: '[ \\t]',
  cntrl: '\\p{Cc}',
  digit: '[0-9]',
  graph: '[^\\p{Cc}\\p{Cn}\\p{White_Space}]',
  lower: '\\p{Lowercase}',
  print: '[^\\p{Cc}\\p{Cn}\\p{Zl}\\p{Zp}]',
  punct: '[^\\p{Cc}\\p{Cn}\\p{White_Space}\\p{Alphabetic}\\p{Nd}]',
  space: '(?![\\xa0\\u2007\\u202f])\\p{White_Space}',
  upper: '\\p{Uppercase}',
  word: '[\\p{Alphabetic}\\p{Nd}_]',
  xdigit: '[0-9A-Fa-f]',
};

type ClassName = keyof typeof classPatterns;

export function isClassName(name: string): name is ClassName {
  return Object.hasOwn(classPatterns, name);
}

/** The same test, with its answers for ASCII remembered. */
export function tabulate(test: CharTest): CharTest {
  spend(1024);
  const known: (boolean | undefined)[] = new Array(128);
  return (code) => {
    if (code >= 128) return test(code);
    known[code] ??= test(code);
    return known[code];
  };
}

export function namedClass(name: ClassName): CharTest {
  const pattern = new RegExp(classPatterns[name], 'u');
  return (code) => pattern.test(String.fromCodePoint(code));
}

export function inEitherCase(test: CharTest): CharTest {
  return (code) => {
    const char = String.fromCodePoint(code);
    return [char, lowerCase(char), upperCase(char)].some((each) => test(each.codePointAt(0) ?? code));
  };
}

/** The code point that ends at `at`, which is past the start. */
export function codeBefore(text: string, at: number): number {
  const pair = text.codePointAt(at - 2) ?? 0;
  return pair > 0xffff ? pair : text.charCodeAt(at - 1);
}

/** A place that is told by whether a word's character stands before it and after it. */
export function wordEdge(holds: (before: boolean, after: boolean) => boolean): PlaceTest {
  const isWord = tabulate(namedClass('word'));
  return (text, at) => holds(at > 0 && isWord(codeBefore(text, at)), isWord(text.codePointAt(at) ?? 0));
}
