/**
 * Compiles the call of a function, an operator or a cast. The meter is told here of the arguments, so a function that
 * reads them once and makes a result of about their size has nothing to declare. One that does more must.
 */

import { invariant } from '../../common/errors.ts';
import { reserve, spendStep } from '../../common/meter.ts';
import type { Value } from '../../common/values/value.ts';
import { reserveFor, weightOf } from '../../common/values/weight.ts';
import type { CallExpr, Expr } from '../bind/expr.ts';
import type { Execution } from '../execution.ts';
import { type Evaluator, evaluated } from './operator.ts';

type Call = (...values: unknown[]) => Value;

function unary(call: Call, first: Evaluator, sized: boolean): Evaluator {
  if (!sized) {
    return (row, x) => {
      const a = first(row, x);
      return a === null ? null : call(a, x);
    };
  }
  return (row, x) => {
    const a = first(row, x);
    if (a === null) return null;
    spendStep();
    reserve(weightOf(a));
    return call(a, x);
  };
}

function binary(call: Call, first: Evaluator, second: Evaluator, sized: boolean): Evaluator {
  if (!sized) {
    return (row, x) => {
      const a = first(row, x);
      const b = second(row, x);
      return a === null || b === null ? null : call(a, b, x);
    };
  }
  return (row, x) => {
    const a = first(row, x);
    const b = second(row, x);
    if (a === null || b === null) return null;
    spendStep();
    reserve(weightOf(a) + weightOf(b));
    return call(a, b, x);
  };
}

export function compileCall(expr: CallExpr, args: readonly Evaluator[]): Evaluator {
  const { implementation, strict, rest } = expr;
  // The binder has checked the arguments against what the implementation takes.
  const call = implementation as Call;
  const sized = [expr, ...expr.args].some(({ type }) => type.length < 0);
  if (strict && rest === undefined && args.length === 1) return unary(call, args[0], sized);
  if (strict && rest === undefined && args.length === 2) return binary(call, args[0], args[1], sized);
  return (row, x) => {
    const values = evaluated(args, row, x);
    if (strict && values.includes(null)) return null;
    reserveFor(values);
    return rest === undefined ? call(...values, x) : call(...values.slice(0, rest), values.slice(rest), x);
  };
}

/** Whether it is a call on constants that the binder has left, since it fails or its value is large. */
export function isUnfolded(expr: Expr): boolean {
  if (expr.kind !== 'call' || expr.volatility !== 'immutable') return false;
  return expr.args.every((arg) => arg.kind === 'constant' || isUnfolded(arg));
}

function compileClosed(expr: Expr): Evaluator {
  if (expr.kind === 'call') return compileCall(expr, expr.args.map(compileClosed));
  invariant(expr.kind === 'constant', 'a call on constants has another argument');
  return () => expr.value;
}

/** Makes the value when a run first needs it, and keeps it no longer than that run. */
export function compileUnfolded(expr: Expr): Evaluator {
  const evaluate = compileClosed(expr);
  const values = new WeakMap<Execution, Value>();
  return (row, x) => {
    if (!values.has(x)) values.set(x, evaluate(row, x));
    return values.get(x) ?? null;
  };
}
