/** Keeps the first row with each key, in the order of the input. */
import { addNew } from '../../common/meter.ts';
import { SortedSpools } from '../../level3/storage/sorter.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import type { Hasher } from './hash.ts';
import { filtered, noBatch } from './operator.ts';
import { Allowance, bySequence, deepestSplit, Partitions, withoutSequence } from './spill.ts';

const bytesPerKey = 48;

/** Once the keys fill their allowance, rows with further keys go to disk, and are looked at after all the others. */
export function* distinct(input: Iterable<Batch>, hash: Hasher, x: Execution, depth = 0): Generator<Batch> {
  const seen = new Set<unknown>();
  const allowance = new Allowance(x, bytesPerKey);
  let overflow: Partitions | undefined;
  let firsts: SortedSpools | undefined;
  let sequence = 0;
  try {
    for (const batch of input) {
      yield yield* filtered(batch, (row) => {
        const key = hash(row, x);
        if (overflow) {
          if (!seen.has(key)) overflow.add(key, [...row, sequence++]);
          return false;
        }
        if (!addNew(seen, key)) return false;
        const workspace = depth < deepestSplit ? allowance.take([key]) : undefined;
        if (workspace)
          [overflow, firsts] = [new Partitions(workspace, depth), new SortedSpools(workspace.files, bySequence)];
        return true;
      });
    }
    if (!overflow || !firsts) return;
    seen.clear();
    for (const part of overflow.spools) {
      const spool = firsts.next();
      for (const batch of distinct(part.batches(), hash, x, depth + 1)) {
        for (const row of batch) spool.add(row);
        x.checkInterrupts();
        yield noBatch;
      }
    }
    for (const batch of firsts.batches()) yield withoutSequence(batch);
  } finally {
    overflow?.close();
    firsts?.close();
  }
}
