/** Turns a tree into a graph of steps. It is built from the end, so that each step is made knowing its successor. */
import { limits } from '../../../common/limits.ts';
import { type CharTest, invalidRegex, type PlaceTest, type RegexNode, type RegexTree, type Repeat } from './tree.ts';

/** Tries `next` first and `other` later. `id` numbers the forks of one program. */
export interface Fork {
  readonly kind: 'fork';
  readonly id: number;
  next: Step;
  other: Step;
}

export type Step =
  | Fork
  | { readonly kind: 'char'; readonly next: Step; readonly code: number }
  | { readonly kind: 'set'; readonly next: Step; readonly test: CharTest }
  | { readonly kind: 'start'; readonly next: Step }
  | { readonly kind: 'place'; readonly next: Step; readonly test: PlaceTest }
  | { readonly kind: 'save'; readonly next: Step; readonly slot: number }
  | { readonly kind: 'look'; readonly next: Step; readonly program: Program; readonly wanted: boolean }
  | { readonly kind: 'backreference'; readonly next: Step; readonly index: number; readonly ignoreCase: boolean }
  | { readonly kind: 'accept' };

export interface Program {
  readonly first: Step;
  readonly forkCount: number;
  readonly groupCount: number;
  readonly hasBackreference: boolean;
  /** Of the matches at one place the longest wins, unless the pattern's first quantifier is lazy. */
  readonly longest: boolean;
  /** A lookbehind reads the text leftwards. */
  readonly backward: boolean;
}

function preference(node: RegexNode): boolean | undefined {
  switch (node.kind) {
    case 'choice':
      return true;
    case 'sequence':
      return node.parts.map(preference).find((greedy) => greedy !== undefined);
    case 'group':
      return preference(node.body);
    case 'repeat':
      return node.max === 0 ? undefined : (node.greedy ?? preference(node.body));
    default:
      return undefined;
  }
}

function hasGroup(node: RegexNode): boolean {
  if (node.kind === 'sequence' || node.kind === 'choice') return node.parts.some(hasGroup);
  return node.kind === 'group' || (node.kind === 'repeat' && hasGroup(node.body));
}

export function compileRegex(tree: RegexTree): Program {
  return new Compiler(tree, false, { steps: limits.regexSteps }).compile();
}

class Compiler {
  readonly #tree: RegexTree;
  readonly #backward: boolean;
  readonly #budget: { steps: number };
  #forkCount = 0;

  constructor(tree: RegexTree, backward: boolean, budget: { steps: number }) {
    this.#tree = tree;
    this.#backward = backward;
    this.#budget = budget;
  }

  compile(): Program {
    const { root, groupCount, hasBackreference } = this.#tree;
    const first = this.#emit(root, { kind: 'accept' }, true);
    const longest = preference(root) ?? true;
    return { first, forkCount: this.#forkCount, groupCount, hasBackreference, longest, backward: this.#backward };
  }

  #emit(node: RegexNode, next: Step, captures: boolean): Step {
    if (--this.#budget.steps < 0) throw invalidRegex('regular expression is too complex');
    switch (node.kind) {
      case 'sequence': {
        const lastFirst = this.#backward ? node.parts : node.parts.toReversed();
        return lastFirst.reduce((after, part) => this.#emit(part, after, captures), next);
      }
      case 'choice':
        return node.parts
          .map((part) => this.#emit(part, next, captures))
          .reduceRight((rest, part) => this.#fork(part, rest, true));
      case 'group': {
        if (!captures) return this.#emit(node.body, next, false);
        const body = this.#emit(node.body, { kind: 'save', next, slot: 2 * node.index + 1 }, true);
        return { kind: 'save', next: body, slot: 2 * node.index };
      }
      case 'look': {
        const tree = { root: node.body, groupCount: 0, hasBackreference: false };
        return {
          kind: 'look',
          next,
          program: new Compiler(tree, node.behind, this.#budget).compile(),
          wanted: node.wanted,
        };
      }
      case 'repeat':
        return captures && hasGroup(node.body) && !this.#tree.hasBackreference && node.min > 0
          ? this.#repeatCapturingLast(node, next)
          : this.#repeat(node, next, captures);
      default:
        return { ...node, next };
    }
  }

  /** As in PostgreSQL, the earlier rounds take what they prefer, and only the last one captures. */
  #repeatCapturingLast(node: Repeat, next: Step): Step {
    return this.#repeat({ ...node, min: node.min - 1, max: node.max - 1 }, this.#emit(node.body, next, true), false);
  }

  #repeat({ body, min, max, greedy = true }: Repeat, next: Step, captures: boolean): Step {
    let first = next;
    let required = min;
    if (max === Infinity) {
      const loop = this.#fork(next, next, greedy);
      const round = this.#emit(body, loop, captures);
      loop[greedy ? 'next' : 'other'] = round;
      first = required-- > 0 ? round : this.#fork(round, next, greedy);
    } else {
      for (let i = min; i < max; i++) first = this.#fork(this.#emit(body, first, captures), next, greedy);
    }
    for (; required > 0; required--) first = this.#emit(body, first, captures);
    return first;
  }

  #fork(more: Step, less: Step, greedy: boolean): Fork {
    return { kind: 'fork', id: this.#forkCount++, next: greedy ? more : less, other: greedy ? less : more };
  }
}
