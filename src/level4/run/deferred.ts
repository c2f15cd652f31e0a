/** When a constraint is checked: at the end of its statement, or if it is deferred, at commit. */
import { type Deferral, type Id, noId } from '../../level2/definitions.ts';
import type { Deferred } from '../../level3/work.ts';
import { type Context, Execution } from '../context.ts';

type Check = (execution: Execution) => void;

export function checkLater({ id, deferral }: { id: Id; deferral: Deferral }, execution: Execution, check: Check): void {
  const { context } = execution;
  const waits =
    deferral !== 'never' && (context.deferrals?.get(id) ?? context.deferrals?.get(noId) ?? deferral === 'deferred');
  if (waits) context.work.deferred = { constraint: id, check, earlier: context.work.deferred };
  else execution.atEnd(check);
}

/** Runs what waits for the end of a statement, and whatever that adds. A long cascade is a loop, not a recursion. */
export function runPending(execution: Execution): void {
  for (const task of execution.pending ?? []) {
    execution.checkpoint();
    task(execution);
  }
  execution.pending = undefined;
}

/**
 * Runs the deferred checks and triggers of some constraints, oldest first, and then any that those defer in turn.
 * Those of a constraint that was dropped lapse.
 */
export function runDeferred(context: Context, which: (constraint: Id) => boolean, caller?: Execution): void {
  const { work } = context;
  const root = caller ?? new Execution(context, [], work.state);
  for (;;) {
    const waiting: Deferred[] = [];
    for (let each = work.deferred; each; each = each.earlier) waiting.push(each);
    const due = waiting.reverse().filter((each) => which(each.constraint));
    if (due.length === 0) return;
    work.deferred = undefined;
    for (const each of waiting) if (!which(each.constraint)) work.deferred = { ...each, earlier: work.deferred };
    for (const each of due) {
      root.checkpoint();
      if (work.state.catalog.get(each.constraint)) each.check(new Execution(context, [], work.state, root) as never);
    }
  }
}
