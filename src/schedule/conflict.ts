/**
 * The classes that rest on conflicts: two steps of different transactions on one item, at least one of them a write.
 * Each function takes a history in which every transaction commits.
 */
import { endingIn, type History, isAccess, type Step } from './history.ts';
import { type Edge, edge, offence, orderOrCycle, type Verdict } from './verdict.ts';

export function conflictEdges(history: History): Edge[] {
  const accesses = history.filter(isAccess);
  return accesses.flatMap((first, index) =>
    accesses
      .slice(index + 1)
      .filter((second) => second.item === first.item && second.transaction !== first.transaction)
      .filter((second) => first.kind === 'write' || second.kind === 'write')
      .map((second) => edge(first, second)),
  );
}

export function conflictSerializable(history: History, conflicts: readonly Edge[]): Verdict {
  return orderOrCycle(endingIn('commit', history), conflicts);
}

/** The serial order must also keep a transaction that ended before another began ahead of it. */
export function orderPreserving(history: History, conflicts: readonly Edge[]): Verdict {
  const commits: Step[] = [];
  const begun = new Set<number>();
  const edges = [...conflicts];
  for (const step of history) {
    if (!begun.has(step.transaction)) edges.push(...commits.map((commit) => edge(commit, step)));
    begun.add(step.transaction);
    if (step.kind === 'commit') commits.push(step);
  }
  return orderOrCycle(endingIn('commit', history), edges);
}

/** The order of the commits must itself be the serial order. */
export function commitOrdered(history: History, conflicts: readonly Edge[]): Verdict {
  const order = endingIn('commit', history);
  const place = new Map(order.map((transaction, index) => [transaction, index]));
  const against = conflicts.find(({ from, to }) => (place.get(from) ?? 0) > (place.get(to) ?? 0));
  if (against === undefined) return { holds: true, kind: 'order', order };
  return offence(against.steps, `t${against.from} comes first in this conflict, but t${against.to} commits first`);
}
