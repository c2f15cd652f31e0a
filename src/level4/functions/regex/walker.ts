/**
 * Follows the paths of a graph over one text by backtracking, but never passes the same fork at the same place twice.
 * So without lookarounds a walk costs at most the graph's size times the text's length.
 */

import { append, reserve, spend } from '../../../common/meter.ts';
import { codeBefore } from './classes.ts';
import type { Graph, Instruction, Stretch } from './compiler.ts';
import { checkRegexMemory, Visits } from './visits.ts';

const bytesPerStep = 16;
const bytesPerChoice = 16;

/** Which of the places where a stretch can end is wanted. */
export type Preference = 'longest' | 'shortest' | 'any';

export class Walker {
  readonly #backward: boolean;
  readonly #text: string;
  readonly #visits: Visits;
  /** What is left to try: steps, each with the place to take it at. */
  readonly #pendingSteps: Instruction[] = [];
  readonly #pendingPlaces: number[] = [];
  #lookarounds: Map<Graph, Walker> | undefined;

  constructor(graph: Graph, text: string) {
    this.#backward = graph.backward;
    this.#text = text;
    this.#visits = new Visits(graph.forkCount, text.length);
  }

  /** A walk avoids the forks that earlier ones passed, which is right only while they sought the same and failed. */
  forget(): this {
    this.#visits.clear();
    return this;
  }

  /** The preferred index from `min` to `max` at which a stretch that starts at `from` can end, or -1. */
  end({ entry, exit }: Stretch, from: number, min: number, max: number, preference: Preference): number {
    let best = -1;
    let limit = max;
    let step: Instruction | undefined = entry;
    for (let at = from; step; step = this.#pendingSteps.pop(), at = this.#pendingPlaces.pop() ?? 0) {
      const end = this.#follow(step, exit, at, limit);
      if (end < min || (preference === 'longest' && end < best)) continue;
      best = end;
      if (preference === 'shortest') limit = end - 1;
      if (preference === 'any' || end === (preference === 'longest' ? max : min)) {
        this.#pendingSteps.length = 0;
        this.#pendingPlaces.length = 0;
      }
    }
    return best;
  }

  /** Whether a stretch can match exactly the text from `from` to `to`. */
  spans(stretch: Stretch, from: number, to: number): boolean {
    return this.end(stretch, from, to, to, 'any') >= 0;
  }

  /** Every index up to `max` at which a stretch that starts at `from` can end, with the preferred one last. */
  ends({ entry, exit }: Stretch, from: number, max: number, preference: Preference): number[] {
    const found: number[] = [];
    let step: Instruction | undefined = entry;
    for (let at = from; step; step = this.#pendingSteps.pop(), at = this.#pendingPlaces.pop() ?? 0) {
      const end = this.#follow(step, exit, at, max);
      if (end >= 0) checkRegexMemory(append(found, end) * bytesPerChoice);
    }
    if (found.length < 2) return found;
    reserve(24 * found.length);
    found.sort(preference === 'shortest' ? (a, b) => b - a : (a, b) => a - b);
    return found.filter((end, i) => end !== found[i + 1]);
  }

  /** Follows one path, leaving its alternatives pending. Gives the index where it reaches `exit`, or -1. */
  #follow(first: Instruction, exit: Instruction, from: number, max: number): number {
    let at = from;
    for (let step = first; at >= 0 && at <= max; step = step.next) {
      spend(bytesPerStep);
      if (step === exit || step.kind === 'accept') return at;
      at = this.#take(step, at);
    }
    return -1;
  }

  /** The index after one step, or -1 if it fails. */
  #take(step: Exclude<Instruction, { kind: 'accept' }>, at: number): number {
    const text = this.#text;
    switch (step.kind) {
      case 'char':
      case 'set': {
        const backward = this.#backward;
        if (at === (backward ? 0 : text.length)) return -1;
        const code = backward ? codeBefore(text, at) : (text.codePointAt(at) ?? 0);
        if (step.kind === 'char' ? code !== step.code : !step.test(code)) return -1;
        return at + (code > 0xffff ? 2 : 1) * (backward ? -1 : 1);
      }
      case 'fork':
        if (!this.#visits.enter(step.id, at)) return -1;
        checkRegexMemory(append(this.#pendingSteps, step.other) * bytesPerChoice);
        append(this.#pendingPlaces, at);
        return at;
      case 'start':
        return at === 0 ? at : -1;
      case 'place':
        return step.test(text, at) ? at : -1;
      case 'look':
        return this.#looksAround(step.graph, at) === step.wanted ? at : -1;
    }
  }

  #looksAround(graph: Graph, at: number): boolean {
    this.#lookarounds ??= new Map();
    const walker = this.#lookarounds.get(graph) ?? new Walker(graph, this.#text);
    this.#lookarounds.set(graph, walker);
    return walker.forget().end(graph, at, 0, this.#text.length, 'any') >= 0;
  }
}
