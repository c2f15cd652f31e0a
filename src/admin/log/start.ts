/** Chooses the latest checkpoint from which a listing misses nothing. */
import type { Version } from '../../level3/history/version.ts';
import { Checkpoints } from './checkpoints.ts';
import { CommitReader } from './commit-reader.ts';
import type { CommitFilter } from './filter.ts';
import type { LogView } from './log-view.ts';

function matchesIn(view: LogView, filter: CommitFilter, from: Version, to: number): number {
  let count = 0;
  for (const entry of new CommitReader(view, from).entries()) {
    if (entry.start >= to || (entry.kind === 'commit' && filter.isPast(entry))) break;
    if (entry.kind === 'commit' && filter.apply(entry)) count++;
  }
  return count;
}

/** With `last`, only so many of the newest matches are wanted. Undefined stands for the start of the log. */
export function startOfListing(view: LogView, filter: CommitFilter, last: number | undefined): Version | undefined {
  const { from, to } = filter.range;
  if (!from && last === undefined) return undefined;
  const checkpoints = new Checkpoints(view);
  const earliest = from && checkpoints.before(from).at(-1);
  const later = checkpoints.before(to).filter(({ position }) => position > (earliest?.position ?? 0));
  let [wanted, end] = [last ?? Infinity, Infinity];
  for (let back = 1; last !== undefined && back <= later.length; back *= 2) {
    const start = checkpoints.databaseAt(later[later.length - back]);
    if (!start) break;
    wanted -= matchesIn(view, filter, start, end);
    if (wanted <= 0) return start;
    end = start.position;
  }
  return checkpoints.databaseAt(earliest);
}
