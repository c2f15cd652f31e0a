/** Which records of rows `_log` may show a role that is under a table's policies. */
import type { Id } from '../../../level2/definitions.ts';
import type { Row } from '../../../level2/row.ts';
import type { RowEffect } from '../../../level3/draft.ts';
import { variablesOf } from '../../bind/analysis.ts';
import type { Library } from '../../bind/binder.ts';
import { createBinder } from '../../bind/create-binder.ts';
import { logical } from '../../bind/expr.ts';
import { policiesOn } from '../../bind/policies.ts';
import { scanOf } from '../../bind/table-source.ts';
import { Execution } from '../../execution.ts';
import { compileRowFunction } from '../../run/compile.ts';
import { slotsOf } from '../../run/scan.ts';
import { namesFor } from '../../session-names.ts';

type Test = (effect: RowEffect) => boolean;

function testFor(id: Id, caller: Execution, library: Library): Test {
  const { txn, snapshot } = caller;
  const binder = createBinder('', namesFor(txn), library);
  const { scan } = scanOf(binder, binder.names.catalog.get(id, 'table'));
  const conditions = policiesOn(binder, scan)?.filters('select');
  if (!conditions) return () => true;
  const judged = slotsOf(variablesOf(conditions), scan.slots);
  const evaluate = compileRowFunction(logical('and', conditions), scan.slots, txn.writeSet.state);
  const execution = new Execution(txn, [], snapshot, caller);
  return ({ shape: { definition, widen }, before, after }) => {
    const passes = (row: Row | undefined): boolean => !row || evaluate(widen ? widen(row) : row, execution) === true;
    const hasColumns = judged.every((slot) => definition.columns.some((column) => column.slot === slot));
    return hasColumns && passes(before) && passes(after);
  };
}

/** Whether today's policies for SELECT pass the row both as it was and as it became. Its table must still exist. */
export function rowPolicyTest(execution: Execution, library: Library): Test {
  const tests = new Map<Id, Test>();
  return (effect) => {
    const { id } = effect.shape.definition;
    const test = tests.get(id) ?? testFor(id, execution, library);
    tests.set(id, test);
    return test(effect);
  };
}
