/** Reads the small parts of a pattern: single characters, escapes and bracket expressions. */

import { spend, spendStep } from '../../../common/meter.ts';
import { inEitherCase, isClassName, namedClass, newline, tabulate } from './classes.ts';
import type { RegexFlags } from './flags.ts';
import { type CharTest, invalidRegex } from './tree.ts';

const controlEscapes: Readonly<Record<string, number>> = { a: 7, b: 8, B: 92, e: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };
const classEscapes = { d: 'digit', s: 'space', w: 'word' } as const;

export class PatternScanner {
  readonly #pattern: string;
  at = 0;

  constructor(pattern: string) {
    this.#pattern = pattern;
  }

  get done(): boolean {
    return this.at >= this.#pattern.length;
  }

  sees(text: string): boolean {
    return this.#pattern.startsWith(text, this.at);
  }

  take(text: string): boolean {
    spendStep();
    const seen = this.sees(text);
    if (seen) this.at += text.length;
    return seen;
  }

  /** Takes what a sticky expression matches here. */
  match(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.at;
    const match = expression.exec(this.#pattern);
    if (match) this.at = expression.lastIndex;
    return match;
  }

  nextCode(): number {
    const code = this.#pattern.codePointAt(this.at) ?? 0;
    this.at += code > 0xffff ? 2 : 1;
    return code;
  }

  /** After a backslash: the character or the class that the escape stands for. */
  escaped(): number | CharTest {
    const hex = this.match(/x([\da-fA-F]+)|u([\da-fA-F]{4})|U([\da-fA-F]{8})/y);
    const code = hex ? Number.parseInt(hex[1] ?? hex[2] ?? hex[3], 16) : undefined;
    if (code !== undefined && code < 2 ** 31 - 1) return code;
    if (code !== undefined || this.done) throw invalidRegex('invalid escape \\ sequence');
    const octal = this.match(/[0-3][0-7]{2}|[0-7]{2}|0/y);
    if (octal) return Number.parseInt(octal[0], 8);
    if (this.match(/c(?=.)/sy)) return this.nextCode() & 0x1f;
    const letter = this.match(/[a-zA-Z\d]/y)?.[0];
    if (letter === undefined) return this.nextCode();
    if (letter in controlEscapes) return controlEscapes[letter];
    const lower = letter.toLowerCase();
    if (lower !== 'd' && lower !== 's' && lower !== 'w') throw invalidRegex('invalid escape \\ sequence');
    const test = namedClass(classEscapes[lower]);
    return letter === lower ? test : (each) => !test(each);
  }

  /** After `[`: the whole bracket expression. */
  bracket(flags: RegexFlags): CharTest {
    const negated = this.take('^');
    const members: CharTest[] = [];
    do members.push(this.#range(members.length === 0));
    while (!this.take(']'));
    const listed: CharTest = (code) => {
      spend(16 * members.length);
      return members.some((member) => member(code));
    };
    const test = flags.ignoreCase ? inEitherCase(listed) : listed;
    return tabulate(negated ? (code) => !test(code) && !(flags.stopsAtNewline && code === newline) : test);
  }

  #range(isFirst: boolean): CharTest {
    if (!isFirst && this.match(/-(?!])/y)) throw invalidRegex('invalid character range');
    const low = this.#member();
    if (!this.match(/-(?!])/y)) return typeof low === 'number' ? (code) => code === low : low;
    const high = this.#member();
    if (typeof low !== 'number' || typeof high !== 'number' || low > high)
      throw invalidRegex('invalid character range');
    return (code) => code >= low && code <= high;
  }

  #member(): number | CharTest {
    if (this.done) throw invalidRegex('brackets [] not balanced');
    if (this.take('\\')) return this.escaped();
    const opening = this.match(/\[([:.=])/y)?.[1];
    if (!opening) return this.nextCode();
    const end = this.#pattern.indexOf(`${opening}]`, this.at);
    if (end < 0) throw invalidRegex('brackets [] not balanced');
    const name = this.#pattern.slice(this.at, end);
    const code = this.nextCode();
    const isOneCharacter = this.at === end;
    this.at = end + 2;
    if (opening === ':' && isClassName(name)) return namedClass(name);
    if (opening !== ':' && isOneCharacter) return code;
    throw invalidRegex(opening === ':' ? 'invalid character class' : 'invalid collating element');
  }
}
