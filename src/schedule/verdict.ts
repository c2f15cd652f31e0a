/** The answer to "is this history in that class?", with evidence that a person can check against the history. */
import { type Arc, sortGraph } from './graph.ts';
import type { Step } from './history.ts';

/** One transaction must come before another, because of a step of each. */
export interface Edge extends Arc {
  readonly steps: readonly [Step, Step];
}

export type Verdict =
  /** This serial order is equivalent to the history. */
  | { readonly holds: true; readonly kind: 'order'; readonly order: readonly number[] }
  /** No step breaks the rule of the class. */
  | { readonly holds: true; readonly kind: 'clean' }
  | { readonly holds: false; readonly kind: 'cycle'; readonly cycle: readonly Edge[] }
  | { readonly holds: false; readonly kind: 'steps'; readonly steps: readonly Step[]; readonly reason: string }
  /** A search ruled out every serial order. */
  | { readonly holds: false; readonly kind: 'exhausted' }
  | { readonly holds: undefined; readonly kind: 'too-large' }
  /** The class is defined for histories whose steps name no versions. */
  | { readonly holds: undefined; readonly kind: 'inapplicable' };

export function edge(first: Step, second: Step): Edge {
  return { from: first.transaction, to: second.transaction, steps: [first, second] };
}

export function offence(steps: readonly Step[], reason: string): Verdict {
  return { holds: false, kind: 'steps', steps, reason };
}

/** An order of the transactions that respects the edges, or else a cycle that starts at its lowest transaction. */
export function orderOrCycle(transactions: readonly number[], edges: readonly Edge[]): Verdict {
  const sorted = sortGraph(transactions, edges);
  if (sorted.kind === 'order') return { holds: true, ...sorted };
  const starts = sorted.cycle.map(({ from }) => from);
  const lowest = starts.indexOf(Math.min(...starts));
  return { holds: false, kind: 'cycle', cycle: [...sorted.cycle.slice(lowest), ...sorted.cycle.slice(0, lowest)] };
}
