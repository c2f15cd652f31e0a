/** Compiles an expression to a closure, once. Nothing is looked up by name, and no tree is walked, for a row. */
import { invariant, VarveError } from '../../common/errors.ts';
import { spend, spendStep } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import { isVolatile, variablesOf } from '../bind/analysis.ts';
import { type Binding, type Expr, sizeOf, type Variable } from '../bind/expr.ts';
import { compileCall, compileUnfolded, isUnfolded } from './call.ts';
import { compileComparison, compileMembership } from './comparison.ts';
import { type Compiler, type Evaluator, type Layout, memosOf, type Outer } from './operator.ts';
import { compileSubquery } from './subquery.ts';

/** Evaluating an expression of up to so many parts counts as a part of handling its row. */
const fewParts = 16;
const bytesPerPart = 16;

export function compileExpression(expr: Expr, layout: Layout, outer: Outer, compiler: Compiler): Evaluator {
  const evaluate = compilePart(expr, layout, outer, compiler);
  const parts = sizeOf(expr);
  if (parts <= fewParts) return evaluate;
  return (row, x) => {
    spend(bytesPerPart * parts);
    return evaluate(row, x);
  };
}

function compilePart(expr: Expr, layout: Layout, outer: Outer, compiler: Compiler): Evaluator {
  spendStep();
  const args = (): Evaluator[] => expr.args.map((arg) => compilePart(arg, layout, outer, compiler));
  switch (expr.kind) {
    case 'constant': {
      const { value } = expr;
      return () => value;
    }
    case 'parameter':
      return fromValues(expr.index);
    case 'variable':
      return compileVariable(expr.variable, layout, outer);
    case 'call':
      return isUnfolded(expr) ? compileUnfolded(expr) : compileCall(expr, args());
    case 'compare': {
      const [left, right] = args();
      return compileComparison(expr, left, right);
    }
    case 'in': {
      const [operand, list] = args();
      const fixed = expr.args[1].kind === 'call' && variablesOf([expr.args[1]]).size === 0 && !isVolatile(expr.args[1]);
      return compileMembership(expr, operand, fixed ? once(list, compiler.newMemo()) : list);
    }
    case 'and':
    case 'or':
      return compileLogical(args(), expr.kind === 'or');
    case 'not': {
      const [operand] = args();
      return (row, x) => {
        const value = operand(row, x);
        return value === null ? null : !value;
      };
    }
    case 'isNull': {
      const [operand] = args();
      return (row, x) => operand(row, x) === null;
    }
    case 'case':
      return compileCase(args());
    case 'coalesce':
      return compileCoalesce(args());
    case 'let':
    case 'any':
      return compileBinding(expr, layout, outer, compiler);
    case 'once':
      return compileOnce(args()[0], compiler.newMemo());
    case 'hint':
      return () => true;
    case 'subquery':
      return compileSubquery(expr, args(), layout, outer, compiler);
  }
}

function fromValues(index: number): Evaluator {
  return (_, x) => x.values[index];
}

function compileVariable(variable: Variable, layout: Layout, outer: Outer): Evaluator {
  const position = layout.get(variable);
  if (position !== undefined) return (row) => row[position];
  const register = outer.registers.get(variable);
  invariant(register !== undefined, `column ${variable.name} is out of reach`);
  return fromValues(register);
}

/** For a list of many parameters, which would otherwise be gathered again for each row. */
function once(evaluate: Evaluator, memo: number): Evaluator {
  return (row, x) => {
    const memos = memosOf(x);
    memos[memo] ??= evaluate(row, x);
    return memos[memo] as Value;
  };
}

/** A commit cannot compute what the statement did not. Its filter then fails, which counts as a conflict. */
function compileOnce(evaluate: Evaluator, memo: number): Evaluator {
  return (row, x) => {
    const memos = memosOf(x);
    if (memos[memo] !== undefined) return memos[memo] as Value;
    if (x.isValidating) throw new VarveError(sqlState.serialization_failure, 'a value of a policy was never computed');
    memos[memo] = evaluate(row, x);
    return memos[memo] as Value;
  };
}

/** `decisive` is the value of an operand that settles the whole: true for OR, false for AND. */
function compileLogical(operands: readonly Evaluator[], decisive: boolean): Evaluator {
  return (row, x) => {
    let answer: boolean | null = !decisive;
    for (let i = 0; i < operands.length; i++) {
      const value = operands[i](row, x);
      if (value === decisive) return decisive;
      if (value === null) answer = null;
    }
    return answer;
  };
}

function compileCase(args: readonly Evaluator[]): Evaluator {
  const last = args.length - 1;
  return (row, x) => {
    for (let i = 0; i < last; i += 2) if (args[i](row, x) === true) return args[i + 1](row, x);
    return args[last](row, x);
  };
}

function compileCoalesce(args: readonly Evaluator[]): Evaluator {
  return (row, x) => {
    for (const arg of args) {
      const value = arg(row, x);
      if (value !== null) return value;
    }
    return null;
  };
}

function compileBinding(expr: Binding, layout: Layout, outer: Outer, compiler: Compiler): Evaluator {
  const register = compiler.newRegister();
  const source = compileExpression(expr.args[0], layout, outer, compiler);
  const within = { ...outer, registers: new Map(outer.registers).set(expr.variable, register) };
  const body = compileExpression(expr.args[1], layout, within, compiler);
  if (expr.kind === 'let') {
    return (row, x) => {
      x.values[register] = source(row, x);
      return body(row, x);
    };
  }
  return (row, x) => {
    const array = source(row, x) as SqlArray | null;
    if (array === null) return null;
    let answer: false | null = false;
    for (const element of array.elements) {
      spendStep();
      x.values[register] = element;
      const value = body(row, x);
      if (value === true) return true;
      if (value === null) answer = null;
    }
    return answer;
  };
}

const ownCosts: Partial<Record<Expr['kind'], number>> = { call: 1, compare: 1, in: 1, any: 5, subquery: 1000 };

/** Reading a value from text can fail, and so waits for the conditions that may be there to guard it. */
const parsingCost = 20;

function costOf(expr: Expr): number {
  const parses = expr.kind === 'call' && expr.name === 'cast' && expr.args[0].type.category === 'S';
  return expr.args.reduce((sum, arg) => sum + costOf(arg), parses ? parsingCost : (ownCosts[expr.kind] ?? 0));
}

export function cheapestFirst(conditions: readonly Expr[]): Expr[] {
  const costed = conditions.map((expr) => ({ expr, cost: costOf(expr) }));
  return costed.sort((a, b) => a.cost - b.cost).map(({ expr }) => expr);
}

/** Whether all the conditions are true. Unlike AND, it stops at a NULL. */
export function compileTest(
  conditions: readonly Expr[],
  layout: Layout,
  outer: Outer,
  compiler: Compiler,
): Evaluator | undefined {
  return allOf(cheapestFirst(conditions).map((expr) => compileExpression(expr, layout, outer, compiler)));
}

export function allOf(tests: readonly Evaluator[]): Evaluator | undefined {
  if (tests.length < 2) return tests[0];
  return (row, x) => {
    for (let i = 0; i < tests.length; i++) if (tests[i](row, x) !== true) return false;
    return true;
  };
}
