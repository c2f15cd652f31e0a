/**
 * The operator for FOR UPDATE and its relatives.
 *
 * Under SKIP LOCKED a transaction has read only the rows that it locked. Any other row that a concurrent commit adds or
 * changes was locked by that commit's transaction meanwhile, and so counts as skipped.
 */
import { VarveError } from '../../common/errors.ts';
import { addNew, pauseIsDue } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { firstTemporaryPosition, type Row } from '../../level2/row.ts';
import { laterCommitsFrom } from '../../level3/later-commits.ts';
import type { Modification } from '../../level3/read-set.ts';
import type { Variable } from '../bind/expr.ts';
import type { LockedTable, LockRows } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import { type Lock, rowLock, tableLock } from '../locks/lock.ts';
import type { Batch } from '../prepared.ts';
import type { Txn } from '../txn.ts';
import { type Compiler, memosOf, noBatch, type Operator, type Outer, positionsIn, singleOperator } from './operator.ts';

interface Target extends LockedTable {
  readonly position: number;
  readonly partitionPosition: number | undefined;
  readonly tableLock: Lock;
  /** Under SKIP LOCKED: how a row that is locked counts as read. */
  readonly read: Modification | undefined;
}

/** The rows that a run has locked under SKIP LOCKED. */
interface Chosen {
  readonly ids: Set<number>;
  /** A re-execution skips all others, which may since have become free. */
  readonly isRepeat: boolean;
}

function chosenIn(execution: Execution, memo: number): Chosen {
  const memos = memosOf(execution);
  if (!memos[memo]) {
    const fresh = new Set<number>();
    const ids = execution.txn.session.take('locked rows', () => fresh);
    memos[memo] = { ids, isRepeat: ids !== fresh };
  }
  return memos[memo] as Chosen;
}

/**
 * Whether a commit since the snapshot has changed the row, in a statement that will not run again on a newer one. That
 * commit held the row's lock, so the row may be skipped, and a job that has been done is not taken again.
 */
function isOutOfReach({ since, session }: Txn, { table }: Target, id: number): boolean {
  if (!since?.filled || session.locks.patience) return false;
  return laterCommitsFrom(since).changesTo(table.id)?.byRow().has(id) === true;
}

function lockRow(targets: readonly Target[], row: Row, execution: Execution, memo: number): boolean {
  const { txn } = execution;
  const { locks } = txn.session;
  const wanted = targets.flatMap((target) => {
    if (target.partitionPosition !== undefined && row[target.partitionPosition] !== target.table.id) return [];
    // An outer join may have made the row up.
    const id = row[target.position];
    return typeof id === 'number' ? { target, id, lock: rowLock(target.table.id, id, target.mode, true) } : [];
  });
  txn.lockWrites();
  for (const { target, id, lock } of wanted) {
    if (!target.wait) continue;
    const chosen = target.read && chosenIn(execution, memo);
    const isOwn = id >= firstTemporaryPosition;
    const isFree = (): boolean => locks.isFree(target.tableLock) && (isOwn || locks.isFree(lock));
    if (chosen?.isRepeat ? chosen.ids.has(id) : isFree() && !(chosen && isOutOfReach(txn, target, id))) continue;
    if (chosen) return false;
    throw new VarveError(
      sqlState.lock_not_available,
      `could not obtain lock on row in relation "${target.table.name}"`,
    );
  }
  for (const { target, id, lock } of wanted) {
    locks.take(target.tableLock);
    if (id < firstTemporaryPosition) locks.take(lock);
    if (!target.read) continue;
    addNew(chosenIn(execution, memo).ids, id);
    txn.writeSet.reads?.addModified(target.read, id);
  }
  return true;
}

export function compileLockRows(
  { input: relation, tables }: LockRows,
  needs: ReadonlySet<Variable>,
  outer: Outer,
  compiler: Compiler,
): Operator {
  const ids = tables.map(({ id }) => id);
  const skipping = new Map(outer.skipping);
  for (const { id, wait } of tables) if (wait === 'skip locked' && !skipping.has(id)) skipping.set(id, new Set());
  const input = compiler.operator(
    relation,
    new Set([...needs, ...ids, ...tables.flatMap(({ partition }) => partition ?? [])]),
    { ...outer, skipping },
  );
  const positions = positionsIn(input.layout, ids);
  const targets = tables.map((each, i): Target => {
    const { id: table } = each.table;
    const used = each.wait === 'skip locked' ? skipping.get(each.id) : undefined;
    const read = used && { table, written: new Set<number>(), used };
    const partitionPosition = each.partition && input.layout.get(each.partition);
    return { ...each, position: positions[i], partitionPosition, tableLock: tableLock(table, 'row share', true), read };
  });
  const memo = compiler.newMemo();
  const describe = (): string[] => ['LockRows'];
  const { single, layout } = input;
  const skips = targets.some(({ read }) => read);
  if (single) {
    const locked = (execution: Execution): Row | undefined => {
      if (skips) chosenIn(execution, memo);
      const row = single(execution);
      return row && lockRow(targets, row, execution, memo) ? row : undefined;
    };
    return singleOperator(layout, locked, describe);
  }

  function* open(execution: Execution, demand: number): Generator<Batch> {
    // Even if it finds no row, a re-execution must know that it chose none.
    if (skips) chosenIn(execution, memo);
    let given = 0;
    for (const batch of input.open(execution, demand)) {
      let rows: Row[] = [];
      for (const row of batch) {
        if (pauseIsDue()) yield noBatch;
        if (!lockRow(targets, row, execution, memo)) continue;
        rows.push(row);
        // While the taker may stop, no row is locked until it has asked for one.
        if (++given < demand) continue;
        yield rows;
        rows = [];
      }
      yield rows;
    }
  }
  return { layout, open, describe };
}
