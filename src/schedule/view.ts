/**
 * The classes that rest on what was read: view, final-state and multiversion serializability. All three ask for a
 * serial order in which certain reads get the same writes, and differ only in which reads, and in whether the last
 * write of each item must stay last. That question is NP-complete.
 */
import { type Access, committedProjection, endingIn, type History, type ReadFrom, readsFrom } from './history.ts';
import { type Exclusion, maxSearchedTransactions, searchOrder } from './search.ts';
import { type Edge, edge, offence, orderOrCycle, type Verdict } from './verdict.ts';

/** What an equivalent serial order of the committed transactions has to keep. */
export interface View {
  readonly committed: History;
  readonly reads: readonly ReadFrom[];
  readonly finalWrites: readonly Access[];
}

/** Every read, and the final writes. */
export function fullView(history: History): View {
  const committed = committedProjection(history);
  const last = new Map<string, Access>();
  for (const step of committed) if (step.kind === 'write') last.set(step.item, step);
  return { committed, reads: readsFrom(committed), finalWrites: [...last.values()] };
}

/** The final writes, and the reads that can affect them: a write depends on all that its transaction read before. */
export function finalStateView(history: History): View {
  const view = fullView(history);
  const sources = new Map(view.reads.map(({ read, write }) => [read, write]));
  const live = new Set<Access | undefined>(view.finalWrites);
  const writesLater = new Set<number>();
  for (const step of view.committed.toReversed()) {
    if (step.kind === 'write' && live.has(step)) writesLater.add(step.transaction);
    if (step.kind === 'read' && writesLater.has(step.transaction)) live.add(step).add(sources.get(step));
  }
  return { ...view, reads: view.reads.filter(({ read }) => live.has(read)) };
}

/** Every read, and no final writes. A read that names a version keeps it even if its writer does not commit. */
export function multiversionView(history: History): View {
  const { committed, reads } = fullView(history);
  const sources = new Map(readsFrom(history).map(({ read, write }) => [read, write]));
  return {
    committed,
    reads: reads.map(({ read, write }) => ({ read, write: read.version === undefined ? write : sources.get(read) })),
    finalWrites: [],
  };
}

export function serializeView(view: View): Verdict {
  for (const readFrom of view.reads) {
    const verdict = impossibleRead(view.committed, readFrom);
    if (verdict) return verdict;
  }
  const transactions = endingIn('commit', view.committed);
  const { edges, exclusions } = constraintsOf(view);
  const forced = orderOrCycle(transactions, edges);
  if (!forced.holds || exclusions.length === 0) return forced;
  if (transactions.length > maxSearchedTransactions) return { holds: undefined, kind: 'too-large' };
  const order = searchOrder(transactions, edges, exclusions);
  return order ? { holds: true, kind: 'order', order } : { holds: false, kind: 'exhausted' };
}

/** Finds fault with a read that no serial order at all could repeat. */
function impossibleRead(committed: History, { read, write }: ReadFrom): Verdict | undefined {
  if (write?.transaction === read.transaction) return undefined;
  const lastWrite = (steps: History, transaction: number): Access | undefined =>
    steps.findLast(
      (step): step is Access => step.kind === 'write' && step.item === read.item && step.transaction === transaction,
    );
  const reader = `t${read.transaction}`;
  const own = lastWrite(committed.slice(0, committed.indexOf(read)), read.transaction);
  if (own) return offence([own, read], `${reader} does not read its own write`);
  if (write === undefined) return undefined;
  const last = lastWrite(committed, write.transaction);
  if (last === write) return undefined;
  return last
    ? offence([write, read, last], `${reader} reads a value that t${write.transaction} then overwrites`)
    : offence([write, read], `${reader} reads from t${write.transaction}, which does not commit`);
}

/** The edges that every equivalent order has, and the choices that remain. */
export function constraintsOf({ committed, reads, finalWrites }: View): { edges: Edge[]; exclusions: Exclusion[] } {
  const writes = committed.filter((step): step is Access => step.kind === 'write');
  const rivalsOf = ({ item, transaction }: Access): Access[] =>
    writes.filter((write) => write.item === item && write.transaction !== transaction);
  const edges = finalWrites.flatMap((final) => rivalsOf(final).map((rival) => edge(rival, final)));
  const exclusions: Exclusion[] = [];
  for (const { read, write } of reads) {
    if (write === undefined) edges.push(...rivalsOf(read).map((rival) => edge(read, rival)));
    else if (write.transaction !== read.transaction) {
      edges.push(edge(write, read));
      for (const { transaction: rival } of rivalsOf(read)) {
        if (rival !== write.transaction)
          exclusions.push({ rival, writer: write.transaction, reader: read.transaction });
      }
    }
  }
  return { edges, exclusions };
}
