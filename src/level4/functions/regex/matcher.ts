/**
 * Runs a program over one text by backtracking, but never passes the same fork at the same place twice. So without
 * backreferences and lookarounds a search costs at most the program's size times the text's length.
 */
import { lowerCase } from '../text/case.ts';
import { codeBefore } from './classes.ts';
import type { Program, Step } from './compiler.ts';
import { CaptureVisits, checkRegexMemory, PlaceVisits, type Visits } from './visits.ts';

/** The start and end index of the whole match and then of each group; -1 for a group that took no part. */
export type Match = readonly number[];

const stepsPerCheckpoint = 0x10000;
const bytesPerChoice = 16;

export class Matcher {
  readonly #program: Program;
  readonly #text: string;
  readonly #context: { checkpoint(): void };
  readonly #visits: Visits;
  readonly #slots: number[];
  /** What is left to try: a step with the place to take it at, or the number of a slot with the value to put back. */
  readonly #pendingSteps: (Step | number)[] = [];
  readonly #pendingPlaces: number[] = [];
  #lookarounds: Map<Program, Matcher> | undefined;
  #stepsLeft = stepsPerCheckpoint;

  constructor(program: Program, text: string, context: { checkpoint(): void }) {
    this.#program = program;
    this.#text = text;
    this.#context = context;
    this.#visits = program.hasBackreference ? new CaptureVisits() : new PlaceVisits(program.forkCount, text.length);
    this.#slots = new Array(2 * program.groupCount + 2).fill(-1);
  }

  /** The first match at or after the index `from`. With `anyEnd`, it need not be the longest or shortest there. */
  find(from: number, anyEnd = false): Match | undefined {
    const text = this.#text;
    const { first, hasBackreference } = this.#program;
    const lead = first.kind === 'char' && first.code < 0xd800 ? String.fromCharCode(first.code) : undefined;
    this.#visits.clear();
    for (let start = from; start <= text.length; start += (text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1) {
      if (lead !== undefined) start = text.indexOf(lead, start);
      if (start < 0) break;
      const match = this.#matchAt(start, anyEnd);
      if (match || first.kind === 'start') return match;
      if (hasBackreference) this.#visits.clear();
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
    const { first, longest } = this.#program;
    let best: Match | undefined;
    let step: Step | number | undefined = first;
    for (let at = start; step !== undefined; step = this.#pendingSteps.pop(), at = this.#pendingPlaces.pop() ?? 0) {
      if (typeof step === 'number') {
        this.#slots[step] = at;
        continue;
      }
      const end = this.#follow(step, at, best && !longest ? best[1] - 1 : Infinity);
      if (end < 0 || (best && longest && end <= best[1])) continue;
      best = [start, end, ...this.#slots.slice(2)];
      if (anyEnd || end === (longest ? this.#text.length : start)) {
        this.#pendingSteps.length = 0;
        this.#pendingPlaces.length = 0;
        this.#slots.fill(-1);
      }
    }
    return best;
  }

  /** Follows one path, leaving its alternatives pending. Gives the index where it accepts, or -1. */
  #follow(first: Step, from: number, maxEnd: number): number {
    let at = from;
    for (let step = first; at >= 0 && at <= maxEnd; step = step.next) {
      if (--this.#stepsLeft === 0) this.#checkpoint();
      if (step.kind === 'accept') return at;
      at = this.#take(step, at);
    }
    return -1;
  }

  /** The index after one step, or -1 if it fails. */
  #take(step: Exclude<Step, { kind: 'accept' }>, at: number): number {
    const text = this.#text;
    switch (step.kind) {
      case 'char':
      case 'set': {
        const { backward } = this.#program;
        if (at === (backward ? 0 : text.length)) return -1;
        const code = backward ? codeBefore(text, at) : (text.codePointAt(at) ?? 0);
        if (step.kind === 'char' ? code !== step.code : !step.test(code)) return -1;
        return at + (code > 0xffff ? 2 : 1) * (backward ? -1 : 1);
      }
      case 'fork':
        if (!this.#visits.enter(step.id, at, this.#slots)) return -1;
        this.#postpone(step.other, at);
        return at;
      case 'save':
        this.#postpone(step.slot, this.#slots[step.slot]);
        this.#slots[step.slot] = at;
        return at;
      case 'start':
        return at === 0 ? at : -1;
      case 'place':
        return step.test(text, at) ? at : -1;
      case 'look':
        return this.#looksAround(step.program, at) === step.wanted ? at : -1;
      case 'backreference': {
        const held = groupText(text, this.#slots, step.index);
        if (held === null) return -1;
        const here = text.slice(at, at + held.length);
        return (step.ignoreCase ? lowerCase(here) === lowerCase(held) : here === held) ? at + held.length : -1;
      }
    }
  }

  #postpone(step: Step | number, at: number): void {
    this.#pendingSteps.push(step);
    this.#pendingPlaces.push(at);
  }

  #looksAround(program: Program, at: number): boolean {
    this.#lookarounds ??= new Map();
    const matcher = this.#lookarounds.get(program) ?? new Matcher(program, this.#text, this.#context);
    this.#lookarounds.set(program, matcher);
    matcher.#visits.clear();
    return matcher.#matchAt(at, true) !== undefined;
  }

  #checkpoint(): void {
    this.#stepsLeft = stepsPerCheckpoint;
    checkRegexMemory(this.#pendingSteps.length * bytesPerChoice);
    this.#context.checkpoint();
  }
}

/** What a group matched; group 0 is the whole match. */
export function groupText(text: string, match: Match, group: number): string | null {
  const start = match[2 * group] ?? -1;
  return start < 0 ? null : text.slice(start, match[2 * group + 1]);
}
