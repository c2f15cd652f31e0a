/** The rows of a subquery under IN or ANY, and their keys: in memory, or on disk once they outgrow their allowance. */
import { addNew } from '../../common/meter.ts';
import type { HashKey } from '../../common/types/sql-type.ts';
import type { Row } from '../../level2/row.ts';
import { compareSetEntries, KeySet, setEntryOf } from '../../level3/storage/key-set.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import type { Hasher } from './hash.ts';
import { HeldRows } from './held-rows.ts';
import { noBatch } from './operator.ts';
import { sortedOnDisk } from './sort.ts';

export interface Hashed {
  readonly keys: { has(key: HashKey): boolean };
  readonly withNulls: HeldRows;
}

/** A row's place in the list, and its key's in a set. */
const bytesPerCandidate = 64;

export class Candidates {
  readonly rows: HeldRows;
  visits = 0;
  hashed: Hashed | undefined;
  #keysOnDisk: KeySet | undefined;

  private constructor(rows: HeldRows) {
    this.rows = rows;
  }

  static *of(batches: Iterable<Batch>, x: Execution): Generator<Batch, Candidates> {
    const rows = new HeldRows(x, bytesPerCandidate);
    for (const batch of batches) {
      for (const row of batch) rows.add(row);
      yield noBatch;
    }
    return new Candidates(rows);
  }

  *hash(hash: Hasher, x: Execution): Generator<Batch, Hashed> {
    const { rows } = this;
    const withNulls = new HeldRows(x, bytesPerCandidate);
    function* keysOf(): Generator<HashKey[]> {
      for (const batch of rows.batches()) {
        const keys: HashKey[] = [];
        for (const row of batch) {
          const key = hash(row, x);
          if (key === null) withNulls.add(row);
          else keys.push(key);
        }
        yield keys;
      }
    }
    function* entriesOf(): Generator<Row[]> {
      for (const keys of keysOf()) yield keys.map(setEntryOf);
    }
    if (!rows.workspace) {
      const keys = new Set<HashKey>();
      for (const batch of keysOf()) {
        for (const key of batch) addNew(keys, key);
        yield noBatch;
      }
      return { keys, withNulls };
    }
    const keys = new KeySet(rows.workspace);
    this.#keysOnDisk = keys;
    for (const batch of sortedOnDisk(entriesOf(), compareSetEntries, rows.workspace, x)) {
      for (const entry of batch) keys.add(entry);
      yield noBatch;
    }
    keys.finish();
    return { keys, withNulls };
  }

  /** Without this, its files are closed when it is collected. */
  close(): void {
    this.rows.close();
    this.hashed?.withNulls.close();
    this.#keysOnDisk?.close();
  }
}
