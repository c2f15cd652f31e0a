/** Orders the nodes of a directed graph or finds a cycle, in linear time and without recursion. */
import { invariant } from '../common/errors.ts';

export interface Arc {
  readonly from: number;
  readonly to: number;
}

export type Sorted<E extends Arc> =
  | { readonly kind: 'order'; readonly order: readonly number[] }
  | { readonly kind: 'cycle'; readonly cycle: readonly E[] };

/** Both ends of every edge must be among the nodes. */
export function sortGraph<E extends Arc>(nodes: readonly number[], edges: readonly E[]): Sorted<E> {
  const outgoing = new Map<number, E[]>(nodes.map((node) => [node, []]));
  const waitingFor = new Map<number, number>();
  for (const edge of edges) {
    outgoing.get(edge.from)?.push(edge);
    waitingFor.set(edge.to, (waitingFor.get(edge.to) ?? 0) + 1);
  }
  const order = nodes.filter((node) => !waitingFor.has(node));
  // The array grows while it is walked, and so serves as the queue.
  for (const node of order) {
    for (const { to } of outgoing.get(node) ?? []) {
      const count = (waitingFor.get(to) ?? 0) - 1;
      if (count > 0) waitingFor.set(to, count);
      else {
        waitingFor.delete(to);
        order.push(to);
      }
    }
  }
  if (waitingFor.size === 0) return { kind: 'order', order };
  const stuck = edges.filter((edge) => waitingFor.has(edge.from));
  return { kind: 'cycle', cycle: shortestCycle(nodeOnCycle(stuck), outgoing) };
}

/** Each node that could not be ordered waits for another such node, so walking backwards must come round. */
function nodeOnCycle(stuck: readonly Arc[]): number {
  const predecessor = new Map(stuck.map((edge) => [edge.to, edge.from]));
  const seen = new Set<number>();
  let node = stuck[0].from;
  while (!seen.has(node)) {
    seen.add(node);
    node = predecessor.get(node) ?? node;
  }
  return node;
}

function shortestCycle<E extends Arc>(start: number, outgoing: ReadonlyMap<number, readonly E[]>): E[] {
  const reachedBy = new Map<number, E>();
  const queue = [start];
  for (const node of queue) {
    for (const edge of outgoing.get(node) ?? []) {
      if (reachedBy.has(edge.to)) continue;
      reachedBy.set(edge.to, edge);
      queue.push(edge.to);
    }
  }
  const cycle: E[] = [];
  let node = start;
  do {
    const edge = reachedBy.get(node);
    invariant(edge, 'a cycle does not close');
    cycle.push(edge);
    node = edge.from;
  } while (node !== start);
  return cycle.reverse();
}
