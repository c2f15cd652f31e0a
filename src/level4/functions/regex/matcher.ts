/** Searches one text. The whole match is found first, and only then what each group holds of it. */

import { spend } from '../../../common/meter.ts';
import type { Program } from './compiler.ts';
import { Groups, type Match, preferenceOf } from './groups.ts';
import { Walker } from './walker.ts';

export class Matcher {
  readonly #program: Program;
  readonly #text: string;
  readonly #walker: Walker;

  constructor(program: Program, text: string) {
    this.#program = program;
    this.#text = text;
    this.#walker = new Walker(program, text);
  }

  /** The first match at or after the index `from`. With `anyEnd`, only its start is sure to be right. */
  find(from: number, anyEnd = false): Match | undefined {
    const text = this.#text;
    const { entry, root } = this.#program;
    const lead = entry.kind === 'char' && entry.code < 0xd800 ? String.fromCharCode(entry.code) : undefined;
    this.#walker.forget();
    for (let start = from; start <= text.length; start += (text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1) {
      spend(16);
      if (lead !== undefined) start = text.indexOf(lead, start);
      if (start < 0) break;
      const match = root.hasBackreference ? this.#comparingAt(start) : this.#matchAt(start, anyEnd);
      if (match || entry.kind === 'start') return match;
    }
    return undefined;
  }

  /** The matches that do not overlap, from left to right. */
  *findAll(from: number): Generator<Match> {
    for (let match = this.find(from); match; ) {
      yield match;
      const [start, end] = match;
      match = this.find(end > start ? end : end + ((this.#text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1));
    }
  }

  #matchAt(start: number, anyEnd: boolean): Match | undefined {
    const { root, groupCount } = this.#program;
    const end = this.#walker.end(root, start, start, this.#text.length, anyEnd ? 'any' : preferenceOf(root));
    if (end < 0) return undefined;
    return anyEnd || groupCount === 0 ? [start, end] : this.#withGroups(start, end);
  }

  /** With backreferences the graph only proposes ends, and each must be tried. */
  #comparingAt(start: number): Match | undefined {
    const { root } = this.#program;
    const ends = this.#walker.ends(root, start, this.#text.length, preferenceOf(root));
    for (let end = ends.pop(); end !== undefined; end = ends.pop()) {
      const match = this.#withGroups(start, end);
      if (match) return match;
      this.#walker.forget();
    }
    return undefined;
  }

  #withGroups(start: number, end: number): Match | undefined {
    const { root, groupCount } = this.#program;
    const groups = new Groups(this.#walker, this.#text, groupCount, start, end);
    return groups.fill(root, start, end) ? groups.match : undefined;
  }
}
