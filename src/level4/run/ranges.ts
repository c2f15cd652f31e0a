/** Turns an index path into the stretches of the index that one run must traverse. */
import type { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import type { Bound, Key } from '../../level3/key.ts';
import type { Expr } from '../bind/expr.ts';
import type { IndexPath, RangeEnd } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import { type Evaluator, evaluated, noRow } from './operator.ts';

export interface Stretch {
  readonly low: Bound;
  readonly high: Bound;
}

type Compile = (expr: Expr) => Evaluator;

/** Gives one end of the stretch for a prefix, or undefined if its value is NULL and so no row can match. */
type End = (prefix: readonly Value[], execution: Execution) => Bound | undefined;

function endOf(given: RangeEnd | undefined, high: boolean, skipsNulls: boolean, compile: Compile): End {
  const open: End = (prefix) =>
    skipsNulls ? { values: [...prefix, null], after: !high } : { values: prefix, after: high };
  if (!given) return open;
  const evaluate = compile(given.expr);
  const after = given.inclusive === high;
  return (prefix, execution) => {
    const value = evaluate(noRow, execution);
    if (value === null) return given.optional ? open(prefix, execution) : undefined;
    return { values: [...prefix, value], after };
  };
}

/** The stretches come in the order of travel. */
export function compileStretches(path: IndexPath, key: Key, compile: Compile): (execution: Execution) => Stretch[] {
  const { equal, least, greatest } = path;
  const evaluators = equal.map(({ expr }) => compile(expr));
  const next = least || greatest ? key.parts[equal.length] : undefined;
  const lowEnd = endOf(next?.descending ? greatest : least, false, next?.nullsFirst === true, compile);
  const highEnd = endOf(next?.descending ? least : greatest, true, next?.nullsFirst === false, compile);
  const listed = equal.findIndex(({ match }) => match === 'any');

  function prefixesOf(values: Value[]): Value[][] {
    if (listed < 0) return [values];
    const { ordering, descending } = key.parts[listed];
    const sign = descending === path.backward ? 1 : -1;
    const sorted = (values[listed] as SqlArray).elements
      .filter((each) => each !== null)
      .sort((a, b) => sign * ordering.compare(a, b));
    return sorted
      .filter((each, i) => i === 0 || ordering.compare(sorted[i - 1], each) !== 0)
      .map((each) => values.with(listed, each));
  }

  return (execution) => {
    const values = evaluated(evaluators, noRow, execution);
    const stretches: Stretch[] = [];
    for (let i = 0; i < values.length; i++) if (values[i] === null && equal[i].match !== 'null') return stretches;
    for (const prefix of prefixesOf(values)) {
      const low = lowEnd(prefix, execution);
      const high = highEnd(prefix, execution);
      if (low && high) stretches.push({ low, high });
    }
    return stretches;
  };
}
