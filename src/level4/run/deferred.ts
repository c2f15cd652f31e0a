/** When a constraint is checked: at the end of its statement, or if it is deferred, at commit. */
import { type Deferral, type Id, noId } from '../../level2/definitions.ts';
import type { Deferred } from '../../level3/write-set.ts';
import { Execution } from '../execution.ts';
import type { Txn } from '../txn.ts';

type Check = (execution: Execution) => void;

export function checkLater({ id, deferral }: { id: Id; deferral: Deferral }, execution: Execution, check: Check): void {
  const { txn } = execution;
  const waits = deferral !== 'never' && (txn.deferrals?.get(id) ?? txn.deferrals?.get(noId) ?? deferral === 'deferred');
  if (waits) txn.writeSet.deferred = { constraint: id, check, earlier: txn.writeSet.deferred };
  else execution.atEnd(check);
}

/** Runs what waits for the end of a statement, and whatever that adds. A long cascade is a loop, not a recursion. */
export function runPending(execution: Execution): void {
  for (const task of execution.pending ?? []) {
    execution.checkInterrupts();
    task(execution);
  }
  execution.pending = undefined;
}

/**
 * Runs the deferred checks and triggers of some constraints, oldest first, and then any that those defer in turn.
 * Those of a constraint that was dropped lapse.
 */
export function runDeferred(txn: Txn, which: (constraint: Id) => boolean, caller?: Execution): void {
  const { writeSet } = txn;
  const root = caller ?? new Execution(txn, [], writeSet.state);
  for (;;) {
    const waiting: Deferred[] = [];
    for (let each = writeSet.deferred; each; each = each.earlier) waiting.push(each);
    const due = waiting.reverse().filter((each) => which(each.constraint));
    if (due.length === 0) return;
    writeSet.deferred = undefined;
    for (const each of waiting)
      if (!which(each.constraint)) writeSet.deferred = { ...each, earlier: writeSet.deferred };
    for (const each of due) {
      root.checkInterrupts();
      if (writeSet.state.catalog.get(each.constraint))
        each.check(new Execution(txn, [], writeSet.state, root) as never);
    }
  }
}
