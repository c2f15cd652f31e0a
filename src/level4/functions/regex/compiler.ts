/** Turns a tree into a graph of steps. It is built from the end, so that each step is made knowing its successor. */
import { limits } from '../../../common/limits.ts';
import { spend } from '../../../common/meter.ts';
import { divide, type Piece } from './division.ts';
import { type CharTest, invalidRegex, type PlaceTest, type RegexNode, type RegexTree, type Repeat } from './tree.ts';

/** Tries `next` first and `other` later. `id` numbers the forks of one graph. */
export interface Fork {
  readonly kind: 'fork';
  readonly id: number;
  next: Instruction;
  other: Instruction;
}

export type Instruction =
  | Fork
  | { readonly kind: 'char'; readonly next: Instruction; readonly code: number }
  | { readonly kind: 'set'; readonly next: Instruction; readonly test: CharTest }
  | { readonly kind: 'start'; readonly next: Instruction }
  | { readonly kind: 'place'; readonly next: Instruction; readonly test: PlaceTest }
  | { readonly kind: 'look'; readonly next: Instruction; readonly graph: Graph; readonly wanted: boolean }
  | { readonly kind: 'accept' };

/** A part of a graph. It matches a text if a path that reads the text leads from `entry` to `exit`. */
export interface Stretch {
  readonly entry: Instruction;
  readonly exit: Instruction;
}

export interface Graph extends Stretch {
  readonly forkCount: number;
  /** A lookbehind reads the text leftwards. */
  readonly backward: boolean;
}

export interface Program extends Graph {
  readonly root: Piece<Stretch>;
  readonly groupCount: number;
  readonly stepCount: number;
}

const accept: Instruction = { kind: 'accept' };

export function compileRegex({ root: node, groupCount }: RegexTree): Program {
  const budget: { steps: number } = { steps: limits.regexSteps };
  const compiler = new Compiler(false, budget);
  const root = compiler.place(divide(node), accept);
  return { ...compiler.graph(root.entry), root, groupCount, stepCount: limits.regexSteps - budget.steps };
}

class Compiler {
  readonly #backward: boolean;
  readonly #budget: { steps: number };
  #forkCount = 0;

  constructor(backward: boolean, budget: { steps: number }) {
    this.#backward = backward;
    this.#budget = budget;
  }

  graph(entry: Instruction): Graph {
    return { entry, exit: accept, forkCount: this.#forkCount, backward: this.#backward };
  }

  /** Emits a piece, and notes where it and each piece within it lie in the graph. */
  place(piece: Piece, exit: Instruction): Piece<Stretch> {
    switch (piece.kind) {
      case 'series': {
        const parts: Piece<Stretch>[] = [];
        for (const part of piece.parts.toReversed()) parts.push(this.place(part, parts.at(-1)?.entry ?? exit));
        parts.reverse();
        return { ...piece, parts, entry: parts[0].entry, exit };
      }
      case 'choice': {
        const parts = piece.parts.map((part) => this.place(part, exit));
        return { ...piece, parts, entry: this.#either(parts.map((part) => part.entry)), exit };
      }
      case 'group': {
        const body = this.place(piece.body, exit);
        return { ...piece, body, entry: body.entry, exit };
      }
      case 'loop':
        return { ...piece, body: this.place(piece.body, accept), entry: this.#emit(piece.node, exit, true), exit };
      default:
        return { ...piece, entry: this.#emit(piece.node, exit, true), exit };
    }
  }

  /**
   * A graph cannot compare texts, so a backreference becomes a copy of its group and lets too much through. The copy
   * is not `constrained`: anchors and lookarounds held where the group matched, and need not hold again.
   */
  #emit(node: RegexNode, next: Instruction, constrained: boolean): Instruction {
    spend(256);
    if (--this.#budget.steps < 0) throw invalidRegex('regular expression is too complex');
    switch (node.kind) {
      case 'sequence': {
        const lastFirst = this.#backward ? node.parts : node.parts.toReversed();
        return lastFirst.reduce((after, part) => this.#emit(part, after, constrained), next);
      }
      case 'choice':
        return this.#either(node.parts.map((part) => this.#emit(part, next, constrained)));
      case 'group':
        return this.#emit(node.body, next, constrained);
      case 'backreference':
        return this.#emit(node.pattern, next, false);
      case 'repeat':
        return this.#repeat(node, next, constrained);
      case 'look': {
        if (!constrained) return next;
        const inner = new Compiler(node.behind, this.#budget);
        return { kind: 'look', next, graph: inner.graph(inner.#emit(node.body, accept, true)), wanted: node.wanted };
      }
      case 'start':
      case 'place':
        return constrained ? { ...node, next } : next;
      default:
        return { ...node, next };
    }
  }

  #repeat({ body, min, max, greedy = true }: Repeat, next: Instruction, constrained: boolean): Instruction {
    let first = next;
    let required = min;
    if (max === Infinity) {
      const loop = this.#fork(next, next, greedy);
      const round = this.#emit(body, loop, constrained);
      loop[greedy ? 'next' : 'other'] = round;
      first = required-- > 0 ? round : this.#fork(round, next, greedy);
    } else {
      for (let i = min; i < max; i++) first = this.#fork(this.#emit(body, first, constrained), next, greedy);
    }
    for (; required > 0; required--) first = this.#emit(body, first, constrained);
    return first;
  }

  #either(entries: readonly Instruction[]): Instruction {
    return entries.reduceRight((rest, entry) => this.#fork(entry, rest, true));
  }

  #fork(more: Instruction, less: Instruction, greedy: boolean): Fork {
    return { kind: 'fork', id: this.#forkCount++, next: greedy ? more : less, other: greedy ? less : more };
  }
}
