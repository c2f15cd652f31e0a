/** Read constraints for what looks at a table's rows other than through a scan. */
import type { Value } from '../../common/values/value.ts';
import { versionSlot } from '../../level2/row.ts';
import { topics } from '../catalog.ts';
import type { Access, ReadSet } from '../read-set.ts';
import { differences } from '../storage/differences.ts';
import type { Shape } from '../table.ts';
import { type FrozenWriteSet, recordsOf } from '../write-set.ts';

const accesses = new WeakMap<Shape, Access>();

/** Makes any change to the rows whose primary key begins with `values` a conflict. No values: to any row. */
export function recordRows(reads: ReadSet, shape: Shape, values: readonly Value[]): void {
  const { key } = shape.indexes[0];
  const { id, columns } = shape.definition;
  const access = accesses.get(shape) ?? {
    table: id,
    key,
    used: new Set([versionSlot, ...columns.map(({ slot }) => slot)]),
    tested: new Set(key.slots),
  };
  accesses.set(shape, access);
  reads.addRange(access, { low: { values, after: false }, high: { values, after: true }, filter: undefined });
}

/**
 * Comparing two values that began at one commit reads, whole, the rows that either wrote. If one has changed the schema
 * or truncated a table, or if they began at different commits, any later commit could change the answer.
 */
export function recordComparison(reads: ReadSet, one: FrozenWriteSet, other: FrozenWriteSet): void {
  const isOfRows = (writes: FrozenWriteSet): boolean =>
    recordsOf(writes).every(({ type }) => type === 'insert' || type === 'update' || type === 'delete');
  if (one.history?.last.state !== other.history?.last.state || !isOfRows(one) || !isOfRows(other)) {
    reads.sawEndOfLog = true;
    return;
  }
  for (const [id, table] of one.state.tables) {
    const counterpart = other.state.tables.get(id);
    if (!counterpart || counterpart === table) continue;
    reads.topics.add(new Set([topics.object(id)]));
    for (const { before, after } of differences(table.rows, counterpart.rows)) {
      recordRows(reads, table.shape, table.key.valuesOf(before ?? after ?? []));
    }
  }
}
