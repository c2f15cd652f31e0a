/**
 * Shares out a match among the pieces of its pattern, which gives the groups their text. The graph has already said
 * that each piece can match what it is given, so this fails only where a backreference differs from its group.
 */

import { addNew, append, spend } from '../../../common/meter.ts';
import { lowerCase } from '../text/case.ts';
import type { Stretch } from './compiler.ts';
import type { Piece } from './division.ts';
import { checkRegexMemory } from './visits.ts';
import type { Preference, Walker } from './walker.ts';

type Placed<Kind = Piece['kind']> = Piece<Stretch> & { readonly kind: Kind };

/** The start and end index of the whole match and then of each group; -1 for a group that took no part. */
export type Match = readonly number[];

const bytesPerRound = 64;

/** What a group matched; group 0 is the whole match. */
export function groupText(text: string, match: Match, group: number): string | null {
  const start = match[2 * group] ?? -1;
  return start < 0 ? null : text.slice(start, match[2 * group + 1]);
}

export function preferenceOf({ greedy }: Piece): Preference {
  return greedy === false ? 'shortest' : 'longest';
}

export class Groups {
  readonly #walker: Walker;
  readonly #text: string;
  readonly match: number[];

  constructor(walker: Walker, text: string, groupCount: number, start: number, end: number) {
    this.#walker = walker;
    this.#text = text;
    spend(32 * groupCount);
    this.match = [start, end];
    for (let i = 0; i < groupCount; i++) this.match.push(-1, -1);
  }

  /** Fills the groups of a piece that spans `from` to `to`. If it fails, they are left empty. */
  fill(piece: Placed, from: number, to: number): boolean {
    if (piece.groups.length === 0 && !piece.hasBackreference) return true;
    switch (piece.kind) {
      case 'plain':
        return true;
      case 'group':
        if (!this.fill(piece.body, from, to)) return false;
        this.match[2 * piece.index] = from;
        this.match[2 * piece.index + 1] = to;
        return true;
      case 'choice':
        return piece.parts.some((part) => this.#walker.forget().spans(part, from, to) && this.fill(part, from, to));
      case 'series':
        return this.#fillSeries(piece, from, to);
      case 'loop':
        return this.#fillLoop(piece, from, to);
      case 'backreference':
        return this.#repetitions(piece, from, to).includes(to);
    }
  }

  #empty({ groups }: Placed): void {
    spend(16 * groups.length);
    for (const group of groups) this.match.fill(-1, 2 * group, 2 * group + 2);
  }

  /** Where a backreference can end, with the preferred place last. */
  #repetitions(piece: Placed<'backreference'>, from: number, limit: number): number[] {
    const { body, min, max } = piece.node;
    const held = groupText(this.#text, this.match, body.index);
    if (held === null) return [];
    if (held === '') return [from];
    const ends = min === 0 ? [from] : [];
    for (let count = 1, end = from + held.length; count <= max && end <= limit; count++, end += held.length) {
      const here = this.#text.slice(end - held.length, end);
      spend(16 * held.length);
      if (body.ignoreCase ? lowerCase(here) !== lowerCase(held) : here !== held) break;
      if (count >= min) append(ends, end);
    }
    return piece.greedy === false ? ends.reverse() : ends;
  }

  #fillSeries({ parts, exit, hasBackreference }: Placed<'series'>, from: number, to: number): boolean {
    const walker = this.#walker;
    const starts = [from];
    // For each part that has been reached, the ends that it has not tried.
    const untried: number[][] = [];
    const count = hasBackreference ? parts.length : parts.findLastIndex((part) => part.groups.length > 0) + 1;
    for (let i = 0; i < count; ) {
      const [part, next] = [parts[i], parts.at(i + 1)];
      if (part.kind === 'backreference') untried[i] ??= this.#repetitions(part, starts[i], to);
      else untried[i] ??= next ? walker.forget().ends(part, starts[i], to, preferenceOf(part)) : [to];
      const ends = untried[i];
      let end = ends.pop();
      if (!next) while (end !== undefined && end !== to) end = ends.pop();
      else if (next.kind !== 'backreference') {
        const rest = { entry: next.entry, exit };
        walker.forget();
        // Without backreferences one end must do, so the last needs no test.
        while (end !== undefined && (hasBackreference || ends.length > 0) && !walker.spans(rest, end, to))
          end = ends.pop();
      }
      this.#empty(part);
      if (end === undefined) {
        untried.length = i--;
        if (i < 0) return false;
      } else if (part.kind === 'backreference' || this.fill(part, starts[i], end)) {
        if (!hasBackreference) ends.length = 0;
        starts[++i] = end;
      }
    }
    return true;
  }

  /** Each round takes what the body prefers, and the last one fills the groups. */
  #fillLoop({ body, node: { min, max } }: Placed<'loop'>, from: number, to: number): boolean {
    const preference = preferenceOf(body);
    const lazy = preference === 'shortest';
    const mayBeSkipped = min === 0 && from === to;
    if (mayBeSkipped && lazy) return true;
    // Round `n` runs from `ends[n - 1]` to `ends[n]`. The last entry is the end that the present round tried last.
    const untried = lazy ? -1 : to + 1;
    const ends = [from, untried];
    const deadEnds = new Set<number>();
    const state = (done: number, at: number): number => Math.min(done, max === Infinity ? min : max) * (to + 1) + at;
    while (ends.length > 1) {
      const round = ends.length - 1;
      const [start, tried] = [ends[round - 1], ends[round]];
      // A round is empty only if too little text is left for the rounds that are due.
      const mayBeEmpty = start === to || (round < min && min - round >= to - start);
      const least = round === max ? to : mayBeEmpty ? start : start + 1;
      const [low, high] = lazy ? [Math.max(least, tried + 1), to] : [least, tried - 1];
      const end = low > high ? -1 : this.#walker.forget().end(body, start, low, high, preference);
      checkRegexMemory((round + deadEnds.size) * bytesPerRound);
      this.#empty(body);
      if (end < 0) {
        addNew(deadEnds, state(round - 1, start));
        ends.pop();
        continue;
      }
      ends[round] = end;
      if (end === to && round >= min) {
        if (this.fill(body, start, end)) return true;
      } else if (!deadEnds.has(state(round, end)) && (!body.hasBackreference || this.fill(body, start, end))) {
        append(ends, untried);
      }
    }
    return mayBeSkipped;
  }
}
