import type { Id } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import { indexEnd, indexStart } from '../../level3/key.ts';
import { tableIn } from '../../level3/state.ts';
import type { Execution } from '../execution.ts';

/** A table's newest rows, for a schema change. It conflicts with any concurrent row, or change to the `used` slots. */
export function readWholeTable(execution: Execution, id: Id, used: Iterable<number>): Row[] {
  const { writeSet } = execution.txn;
  const { rows, key, shape } = tableIn(writeSet.state, id);
  const access = { table: id, key, used: new Set(used), tested: new Set(key.slots) };
  writeSet.reads?.addRange(access, { low: indexStart, high: indexEnd, filter: undefined });
  return shape.widen ? [...rows].map(shape.widen) : [...rows];
}
