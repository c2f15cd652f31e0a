/** The points of FOR SYSTEM_TIME: how an expression becomes one, and what looking it up tells a transaction. */
import { unsupported, VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { int8Type } from '../../../common/types/integer.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { timestamptzType } from '../../../common/types/timestamp.ts';
import type { Value } from '../../../common/values/value.ts';
import type { History } from '../../../level3/history/history.ts';
import { commitFor, type Point, pointOf, reachesPresent } from '../../../level3/history/point.ts';
import type { ReadSet } from '../../../level3/read-set.ts';
import type { Execution } from '../../execution.ts';
import type { Expression } from '../../syntax/tree/expression.ts';
import type { Binder, Past, Present } from '../binder.ts';
import { isUntyped, tryCoerce } from '../coerce.ts';
import { contains, type Expr } from '../expr.ts';
import { locatedAt, mistake } from '../mistake.ts';
import { Scope } from '../scope.ts';

/** What a statement may see of history, and where it must record having seen the present. */
export interface Hindsight {
  readonly history: History;
  readonly reads: ReadSet | undefined;
}

/** Every read of history in SQL begins here. `past` is that of a view around it which is read AS OF a point. */
export function hindsightOf(execution: Execution, past: Past | undefined): Hindsight {
  const { history, reads } = execution.txn.writeSet;
  if (!history) throw unsupported('reading history in the expression of an index');
  return past ? { history: history.upTo(past.version), reads: past.open ? reads : undefined } : { history, reads };
}

/** The refusal of a point says where the log ends, and a later commit may make the point good. */
export function lookingUp<T>({ reads }: Hindsight, lookUp: () => T): T {
  try {
    return lookUp();
  } catch (error) {
    if (reads && error instanceof VarveError) reads.sawEndOfLog = true;
    throw error;
  }
}

/** `type` is that of an expression from `bindPoint`. */
export function pointFrom(value: Value, type: SqlType, history: History, locale: Locale): Point {
  const isTime = value !== null && type.oid === timestamptzType.oid;
  return isTime ? { kind: 'time', value: Number(value) } : pointOf(value, history, locale);
}

/** A bare parameter takes the type of what was passed for it. Text can hold either kind of point. */
function typeOfArgument(present: Present | undefined, index: number): SqlType {
  const argument = present?.args?.[index];
  if (!present || argument === undefined) return textType;
  const hindsight = hindsightOf(present.execution, undefined);
  const { kind } = lookingUp(hindsight, () => pointOf(argument, hindsight.history, present.execution));
  return kind === 'position' ? int8Type : timestamptzType;
}

const typesByCategory = new Map<string, SqlType>([
  ['N', int8Type],
  ['D', timestamptzType],
  ['S', textType],
]);

/** An expression of type bigint, timestamptz or text. It sees no columns. */
export function bindPoint(binder: Binder, node: Expression): Expr {
  const expr = binder.expression(node, new Scope(binder, { clause: { name: 'FOR SYSTEM_TIME' } }));
  let type = isUntyped(expr) ? textType : typesByCategory.get(expr.type.category);
  if (isUntyped(expr) && expr.kind === 'parameter') {
    binder.findings.transient = true;
    type = locatedAt(node, () => typeOfArgument(binder.findings.present, expr.index));
  }
  const point = type && tryCoerce(binder, expr, { type }, 'assignment');
  if (point) return point;
  throw mistake(
    sqlState.datatype_mismatch,
    `a point in history must be a position or a time, not type ${expr.type.label}`,
    node,
  );
}

/** AS OF decides the schema, so its point is worked out while the statement is bound. */
export function bindPast(binder: Binder, node: Expression): Past {
  const { findings } = binder;
  const { present } = findings;
  if (!present) {
    const hint = 'Read the view itself FOR SYSTEM_TIME AS OF a point, or use BETWEEN with the point as both ends.';
    throw mistake(
      sqlState.feature_not_supported,
      'FOR SYSTEM_TIME AS OF is not supported in a stored definition',
      node,
      { hint },
    );
  }
  findings.transient = true;
  const expr = bindPoint(binder, node);
  const { execution } = present;
  // The plan holds the state that the point stands for now, and on a newer database that may be another.
  execution.txn.reexecutable = false;
  const hindsight = hindsightOf(execution, binder.past);
  const { history } = hindsight;
  const mayTakeParameters = contains(expr, ({ kind }) => kind === 'parameter' || kind === 'subquery');
  if (mayTakeParameters && findings.parameters.length > 0 && !present.args && !present.bound) {
    findings.provisional = true;
    return { version: history.last, open: true };
  }
  const value = present.evaluate(expr, binder);
  return locatedAt(node, () => {
    const point = lookingUp(hindsight, () => pointFrom(value, expr.type, history, execution));
    const { position } = lookingUp(hindsight, () => commitFor(history, point));
    return { version: history.at(position, () => execution.checkInterrupts()), open: reachesPresent(history, point) };
  });
}
