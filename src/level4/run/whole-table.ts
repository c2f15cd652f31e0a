import type { Id } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import { indexEnd, indexStart } from '../../level3/key.ts';
import { tableIn } from '../../level3/state.ts';
import type { Execution } from '../execution.ts';

/**
 * A table's newest rows, for a schema change. It conflicts with any concurrent row, or change to the `used` slots. They
 * are read as they are asked for, since they may not fit in memory, and later writes do not show in them.
 */
export function readWholeTable(execution: Execution, id: Id, used: Iterable<number>): Iterable<Row> {
  const { writeSet } = execution.txn;
  const { rows, key, shape } = tableIn(writeSet.freeze().state, id);
  const access = { table: id, key, used: new Set(used), tested: new Set(key.slots) };
  writeSet.reads?.addRange(access, { low: indexStart, high: indexEnd, filter: undefined });
  return {
    *[Symbol.iterator](): Iterator<Row> {
      for (const batch of key.range(rows, indexStart, indexEnd)) yield* shape.widen ? batch.map(shape.widen) : batch;
    },
  };
}

export function allPass(rows: Iterable<Row>, test: (row: Row) => boolean): boolean {
  for (const row of rows) if (!test(row)) return false;
  return true;
}
