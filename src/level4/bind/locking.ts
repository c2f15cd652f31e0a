/** Binds FOR UPDATE and its relatives. */

import { sqlState } from '../../common/sql-state.ts';
import { idSlot } from '../../level2/row.ts';
import { rowModes } from '../locks/lock.ts';
import type { LockingClause, Select } from '../syntax/tree/query.ts';
import { passedOn, replaceScans } from './analysis.ts';
import type { Binder } from './binder.ts';
import type { Variable } from './expr.ts';
import { mistake } from './mistake.ts';
import { partitionVariable } from './partitions.ts';
import { filtered, type LockedTable, type Relation, type Scan } from './relation.ts';
import type { Range } from './scope.ts';
import type { FromTree } from './table-source.ts';

/** Of several clauses for one table, the last of these counts. */
const waits: readonly LockingClause['wait'][] = [undefined, 'skip locked', 'nowait'];

/** The tables of which each row of a relation shows one row. Those in a group, a union, WITH or the past are left out. */
function scansIn(relation: Relation): Scan[] {
  if (relation.kind === 'scan') return relation.past ? [] : [relation];
  return passedOn(relation).flatMap(scansIn);
}

function rangesNamedBy({ tables }: LockingClause, ranges: readonly Range[]): readonly Range[] {
  return tables.flatMap((table) => {
    if (table.schema !== undefined)
      throw mistake(sqlState.syntax_error, 'FOR UPDATE must specify unqualified relation names', table);
    const named = ranges.filter((range) => range.name === table.name);
    if (named.length > 0) return named;
    const message = `relation "${table.name}" in FOR UPDATE clause not found in FROM clause`;
    throw mistake(sqlState.undefined_table, message, table);
  });
}

function later<T>(order: readonly T[], a: T, b: T): T {
  return order.indexOf(a) < order.indexOf(b) ? b : a;
}

export function lockedTables(node: Select, from: FromTree, summarizes: boolean, { findings }: Binder): LockedTable[] {
  const locked = new Map<Variable, LockedTable[]>();
  for (const clause of node.locks ?? []) {
    const { strength, wait } = clause;
    const named = rangesNamedBy(clause, from.ranges);
    if (summarizes || node.distinct) {
      const message = `FOR ${strength.toUpperCase()} is not allowed with DISTINCT, grouping or window functions`;
      throw mistake(sqlState.feature_not_supported, message, clause);
    }
    for (const range of named.length > 0 ? named : from.ranges) range.guardLock?.();
    const sources = named.length > 0 ? named.flatMap(({ source }) => source ?? []) : [from.relation];
    for (const scan of sources.flatMap(scansIn)) {
      const [tables, partition] = [[...(scan.partitioned?.leaves.keys() ?? [scan.table])], partitionVariable(scan)];
      for (const [id, slot] of scan.slots) {
        if (slot !== idSlot) continue;
        const known = locked.get(id)?.at(0);
        const mode = later(rowModes, known?.mode ?? strength, strength);
        locked.set(
          id,
          tables.map((table) => ({ table, id, partition, mode, wait: later(waits, known?.wait, wait) })),
        );
      }
    }
    if (findings.locks !== 'at once') findings.locks = wait ? 'at once' : 'in turn';
  }
  return [...locked.values()].flat();
}

/** A row may be locked only if policies would let it be updated. */
function lockable(rows: Relation, tables: readonly LockedTable[]): Relation {
  const isGoverned = ({ policies, slots }: Scan): boolean => !!policies && tables.some(({ id }) => slots.has(id));
  if (!scansIn(rows).some(isGoverned)) return rows;
  return replaceScans(rows, (scan) => filtered(scan, (isGoverned(scan) && scan.policies?.filters('update')) || []));
}

/** A row that is skipped must not count for the LIMIT. Other locks stand above it, so that a sort keeps only the best rows. */
export function withLocks(
  rows: Relation,
  tables: readonly LockedTable[],
  limit: (rows: Relation) => Relation,
): Relation {
  if (tables.length === 0) return limit(rows);
  const input = lockable(rows, tables);
  const skips = tables.some(({ wait }) => wait === 'skip locked');
  return skips ? limit({ kind: 'lockRows', input, tables }) : { kind: 'lockRows', input: limit(input), tables };
}
