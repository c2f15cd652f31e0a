/** Turns what a plan asks of an inverted index into the search of one run. */
import { type InvertedKey, searchInColumn } from '../../level3/inverted/inverted-key.ts';
import { allOf, anyOf, type Search } from '../../level3/inverted/token-class.ts';
import type { Expr } from '../bind/expr.ts';
import type { TokenCondition } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import { type Evaluator, noRow } from './operator.ts';

export function compileSearch(
  conditions: readonly TokenCondition[],
  key: InvertedKey,
  compile: (expr: Expr) => Evaluator,
  combine = allOf,
): (execution: Execution) => Search {
  const parts = conditions.map((each) => {
    if ('parts' in each) return compileSearch(each.parts, key, compile, each.condition.kind === 'or' ? anyOf : allOf);
    const { type, tokenClass } = key.columns[each.column];
    const evaluate = compile(each.operand);
    return (execution: Execution): Search => {
      const operand = evaluate(noRow, execution);
      // The binder has given the operand the type that the operator takes.
      const search =
        operand === null
          ? undefined
          : tokenClass?.searches[each.operator](operand as never, type, execution.txn.session.settings);
      return searchInColumn(search ?? anyOf([]), each.column);
    };
  });
  return (execution) => combine(parts.map((part) => part(execution)));
}
