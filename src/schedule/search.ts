/**
 * The exponential part: a search for a serial order. Whether a transaction may go next depends only on the set of
 * those already placed, not on their order, so the search visits at most 2^n sets in place of n! orders.
 */
import type { Arc } from './graph.ts';

/** The most committed transactions for which the NP-complete classes are always decided. */
export const maxSearchedTransactions = 20;

/** The rival must not come between the writer and the reader. */
export interface Exclusion {
  readonly rival: number;
  readonly writer: number;
  readonly reader: number;
}

/** Sets of transactions are bit masks. */
interface Candidate {
  readonly transaction: number;
  readonly bit: number;
  readonly predecessors: number;
  /** Once the writer is placed, this candidate has to wait for all the readers. */
  readonly waits: readonly { readonly writer: number; readonly readers: number }[];
}

export function searchOrder(
  transactions: readonly number[],
  edges: readonly Arc[],
  exclusions: readonly Exclusion[],
): number[] | undefined {
  const candidates = toCandidates(transactions, edges, exclusions);
  const visited = new Uint8Array(2 ** candidates.length);
  const complete = (placed: number): number[] | undefined => {
    if (placed === visited.length - 1) return [];
    visited[placed] = 1;
    for (const candidate of candidates) {
      if (visited[placed | candidate.bit] || !mayFollow(placed, candidate)) continue;
      const rest = complete(placed | candidate.bit);
      if (rest) return [candidate.transaction, ...rest];
    }
    return undefined;
  };
  return complete(0);
}

function mayFollow(placed: number, { predecessors, waits }: Candidate): boolean {
  if (predecessors & ~placed) return false;
  return waits.every(({ writer, readers }) => (writer & placed) === 0 || (readers & ~placed) === 0);
}

function toCandidates(
  transactions: readonly number[],
  edges: readonly Arc[],
  exclusions: readonly Exclusion[],
): Candidate[] {
  const mask = (members: readonly number[]): number =>
    members.reduce((bits, member) => bits | (1 << transactions.indexOf(member)), 0);
  return transactions.map((transaction) => {
    const own = exclusions.filter(({ rival }) => rival === transaction);
    return {
      transaction,
      bit: mask([transaction]),
      predecessors: mask(edges.filter(({ to }) => to === transaction).map(({ from }) => from)),
      waits: [...new Set(own.map(({ writer }) => writer))].map((writer) => ({
        writer: mask([writer]),
        readers: mask(own.filter((exclusion) => exclusion.writer === writer).map(({ reader }) => reader)),
      })),
    };
  });
}
