/**
 * Bound expressions: every name is resolved and every node has a type. All operands are in `args`, so one traversal
 * serves every kind. Only what the planner must recognise, or what evaluates lazily, has a kind; the rest are calls.
 */

import { VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import { collatorOf, isCollatable } from '../../common/types/collation.ts';
import { type Collation, type Locale, noTypmod, type Ordering, type SqlType } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import { bytesHeldBy, reserveFor } from '../../common/values/weight.ts';
import type { RoutineDefinition } from '../../level2/definitions.ts';
import type { Implementation, Volatility } from '../functions/builtin.ts';
import { commonCollation } from './collation.ts';
import type { Rows } from './relation.ts';

/** A column of some relation, or a value that an expression names. It is identified by the object itself. */
export interface Variable {
  readonly name: string;
  readonly type: SqlType;
  readonly typmod: number;
  readonly collation?: Collation;
}

interface Node<K extends string> {
  readonly kind: K;
  readonly type: SqlType;
  readonly typmod?: number;
  /** Absent where it is the type's. */
  readonly collation?: Collation;
  readonly args: readonly Expr[];
}

export interface Constant extends Node<'constant'> {
  readonly value: Value;
}

export interface ParameterExpr extends Node<'parameter'> {
  readonly index: number;
}

export interface VariableExpr extends Node<'variable'> {
  readonly variable: Variable;
}

export interface CallExpr extends Node<'call'> {
  readonly name: string;
  /** Calls with the same signature and arguments are the same. Unlike `type`, it survives a cast that does nothing. */
  readonly signature: string;
  readonly implementation: Implementation<Value>;
  readonly strict: boolean;
  readonly volatility: Volatility;
  /** From this argument on, they are passed as one array. */
  readonly rest?: number;
  /** Present if it calls a function that was created. */
  readonly routine?: RoutineDefinition;
}

export type Comparator = '=' | '<>' | '<' | '<=' | '>' | '>=';

/** How two values are compared. `family` is shared by the types whose values can be compared as they are held. */
export interface Comparing {
  readonly ordering: Ordering;
  readonly family: number;
}

export interface Comparison extends Node<'compare'>, Comparing {
  readonly operator: Comparator;
}

/** Whether `args[0]` is among the elements of the array `args[1]`. */
export interface Membership extends Node<'in'>, Comparing {}

/** `let`: `args[1]`, where the variable is `args[0]`. `any`: whether `args[1]` holds for an element of `args[0]`. */
export interface Binding extends Node<'let' | 'any'> {
  readonly variable: Variable;
}

export interface SubqueryExpr extends Node<'subquery'> {
  readonly form: 'scalar' | 'exists' | 'array' | 'any';
  readonly rows: Rows;
  /** As written, to tell equal subqueries. */
  readonly text: string;
  /** Of `any`: the condition on a row, in which `operands` stand for `args`. */
  readonly test?: { readonly operands: readonly Variable[]; readonly condition: Expr };
}

/** The `args` of `case` are condition, result, condition, result, …, and last the result for no match. */
export type Simple = Node<'and' | 'or' | 'not' | 'isNull' | 'case' | 'coalesce'>;

/**
 * `once`: `args[0]`, which needs no row, is computed when it is first asked for, and kept for the rest of the run. A commit
 * can then test a condition that holds it. `hint`: true. `args[0]` is a condition that will be tested later, and that may
 * only guide the choice of rows to read (`plan/barrier.ts`).
 */
export type Marked = Node<'once' | 'hint'>;

export type Expr =
  | Constant
  | ParameterExpr
  | VariableExpr
  | CallExpr
  | Comparison
  | Membership
  | Binding
  | SubqueryExpr
  | Simple
  | Marked;

const noArgs: readonly Expr[] = [];

export function constant(type: SqlType, value: Value): Constant {
  return { kind: 'constant', type, value, args: noArgs };
}

export function parameter(index: number, type: SqlType): ParameterExpr {
  return { kind: 'parameter', type, index, args: noArgs };
}

export function newVariable(name: string, like: Pick<Expr, 'type' | 'typmod' | 'collation'>): Variable {
  return { name, type: like.type, typmod: like.typmod ?? noTypmod, collation: like.collation };
}

export function read(variable: Variable): VariableExpr {
  const { type, typmod, collation } = variable;
  return { kind: 'variable', type, typmod, collation, variable, args: noArgs };
}

/** Without a COLLATE around it. A comparison or a sort key has its own ordering, and needs only the value. */
export function uncollated(expr: Expr): Expr {
  return expr.kind === 'call' && expr.signature.startsWith('COLLATE') ? uncollated(expr.args[0]) : expr;
}

/** Where the order changes, the result is a call, so that it is not taken for the same expression. */
export function withCollation(expr: Expr, collation: Collation | undefined): Expr {
  if (expr.collation === collation) return expr;
  const { kind, type, typmod } = expr;
  const collator = collatorOf({ type, collation });
  if (kind === 'constant' || kind === 'parameter' || collatorOf(expr) === collator) return { ...expr, collation };
  const signature = `COLLATE ${collator?.key}`;
  return call('collate', type, [expr], (value: Value) => value, { typmod, collation, signature });
}

/** For what is immutable, and so asks nothing of it. */
export const anyLocale: Locale = { timeZone: 'UTC', now: 0 };

type CallTraits = Partial<
  Pick<CallExpr, 'strict' | 'volatility' | 'rest' | 'typmod' | 'routine' | 'collation' | 'signature'>
>;

/**
 * Strict and immutable unless said otherwise. An immutable call on constants is made here, once, unless it gives a large
 * value: plans are cached, so that is made once for each run instead.
 */
export function call(
  name: string,
  type: SqlType,
  args: readonly Expr[],
  implementation: Implementation<Value>,
  traits?: CallTraits,
): Expr {
  const input = commonCollation(args);
  const signature = `${traits?.routine?.id ?? name} ${type.oid} ${traits?.typmod} ${args.map((arg) => arg.type.oid)}${input?.collator?.key ?? ''}`;
  const expr: CallExpr = {
    kind: 'call',
    name,
    signature,
    type,
    args,
    implementation,
    strict: true,
    volatility: 'immutable',
    collation: input && isCollatable(type) ? input : undefined,
    ...traits,
  };
  if (expr.volatility !== 'immutable' || !args.every((arg) => arg.kind === 'constant')) return expr;
  const values = args.map((arg) => arg.value);
  if (expr.strict && values.includes(null))
    return { ...constant(type, null), typmod: expr.typmod, collation: expr.collation };
  const passed = expr.rest === undefined ? values : [...values.slice(0, expr.rest), values.slice(expr.rest)];
  try {
    reserveFor(values);
    const value: Value = Reflect.apply(implementation, undefined, [...passed, { ...anyLocale }]);
    const bytes = bytesHeldBy(value);
    if (bytes > limits.foldedBytes && bytes > limits.foldedBytes + 16 * bytesHeldBy(values)) return expr;
    return { ...constant(type, value), typmod: expr.typmod, collation: expr.collation };
  } catch (error) {
    if (error instanceof VarveError && error.code === sqlState.query_canceled) throw error;
    // It is an error only if it is reached: CASE WHEN n > 0 THEN 1 ELSE 1/0 END.
    return expr;
  }
}

export function logical(kind: 'and' | 'or', operands: readonly Expr[]): Expr {
  const args = operands.flatMap((operand) => (operand.kind === kind ? operand.args : [operand]));
  if (args.length === 0) return constant(boolType, kind === 'and');
  return args.length === 1 ? args[0] : { kind, type: boolType, args };
}

export function not(operand: Expr): Expr {
  return operand.kind === 'not' ? operand.args[0] : { kind: 'not', type: boolType, args: [operand] };
}

export function isNull(operand: Expr): Expr {
  return { kind: 'isNull', type: boolType, args: [operand] };
}

export function conjunctsOf(condition: Expr | undefined): readonly Expr[] {
  if (!condition || (condition.kind === 'constant' && condition.value === true)) return [];
  return condition.kind === 'and' ? condition.args : [condition];
}

/** Lets `body` use a value several times while it is computed once. Small pure ones are repeated, for indexes to match. */
export function share(value: Expr, body: (value: Expr) => Expr): Expr {
  const leaf = (expr: Expr): boolean => ['constant', 'parameter', 'variable'].includes(expr.kind);
  if (leaf(value) || (value.kind === 'call' && value.volatility === 'immutable' && value.args.every(leaf))) {
    return body(value);
  }
  const variable = newVariable('value', value);
  const result = body(read(variable));
  const { type, typmod, collation } = result;
  return { kind: 'let', type, typmod, collation, variable, args: [value, result] };
}

export function shareAll(values: readonly Expr[], body: (values: readonly Expr[]) => Expr): Expr {
  const from = (shared: readonly Expr[]): Expr =>
    shared.length === values.length ? body(shared) : share(values[shared.length], (value) => from([...shared, value]));
  return from([]);
}

export function sizeOf(expr: Expr): number {
  return expr.args.reduce((size, arg) => size + sizeOf(arg), 1);
}

/** Replaces the outermost parts for which `change` gives something. It does not look inside a subquery's rows. */
export function rewrite(expr: Expr, change: (part: Expr) => Expr | undefined): Expr {
  const changed = change(expr);
  if (changed) return changed;
  const args = expr.args.map((arg) => rewrite(arg, change));
  return args.every((arg, i) => arg === expr.args[i]) ? expr : { ...expr, args };
}

export function substitute(expr: Expr, values: ReadonlyMap<Variable, Expr>): Expr {
  return rewrite(expr, (part) => {
    const value = part.kind === 'variable' ? values.get(part.variable) : undefined;
    return value && { ...value, type: part.type, collation: part.collation };
  });
}

export function contains(expr: Expr, test: (part: Expr) => boolean): boolean {
  return test(expr) || expr.args.some((arg) => contains(arg, test));
}

export function hasSubquery(expr: Expr): boolean {
  return contains(expr, (part) => part.kind === 'subquery');
}

/** Whether two expressions are the same but for casts that change nothing. */
export function sameExpr(a: Expr, b: Expr, aliases?: ReadonlyMap<Variable, Variable>): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind || a.args.length !== b.args.length) return false;
  if (a.kind === 'variable' && b.kind === 'variable') return (aliases?.get(a.variable) ?? a.variable) === b.variable;
  if (identity(a) !== identity(b)) return false;
  const within = 'variable' in a && 'variable' in b ? new Map(aliases).set(a.variable, b.variable) : aliases;
  return a.args.every((arg, i) => sameExpr(arg, b.args[i], within));
}

function identity(expr: Expr): string {
  switch (expr.kind) {
    case 'constant':
      return expr.value === null ? '' : `${expr.type.oid} ${expr.type.print(expr.value, anyLocale)}`;
    case 'parameter':
      return `${expr.index}`;
    case 'call':
      return expr.signature;
    case 'compare':
      return `${expr.operator} ${expr.family} ${expr.ordering.collator?.key}`;
    case 'in':
      return `${expr.ordering.collator?.key}`;
    case 'subquery':
      return expr.text;
    default:
      return collatorOf(expr)?.key ?? '';
  }
}
