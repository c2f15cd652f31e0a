/**
 * Simplifies an expression whose operands are simplified already. As in PostgreSQL, a part that cannot affect the
 * result is never evaluated, and so raises no error: `NULL + 1/x`, `false AND 1/x > 0`. NOT moves down to the
 * comparisons, where an index can see them.
 */
import { boolType } from '../../common/types/boolean.ts';
import type { Value } from '../../common/values/value.ts';
import { type Comparator, constant, type Expr, logical, not } from './expr.ts';

export const opposites: Record<Comparator, Comparator> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

function is(expr: Expr, value: Value): boolean {
  return expr.kind === 'constant' && expr.value === value;
}

function negation(operand: Expr): Expr {
  if (operand.kind === 'constant') return constant(boolType, operand.value === null ? null : !operand.value);
  if (operand.kind === 'compare') return { ...operand, operator: opposites[operand.operator] };
  if (operand.kind !== 'and' && operand.kind !== 'or') return not(operand);
  return logical(operand.kind === 'and' ? 'or' : 'and', operand.args.map(negation));
}

function simplifyCase(args: readonly Expr[]): Expr[] {
  const kept: Expr[] = [];
  for (let i = 0; i + 1 < args.length; i += 2) {
    const condition = simplify(args[i]);
    if (is(condition, true)) return [...kept, args[i + 1]];
    if (condition.kind !== 'constant') kept.push(condition, args[i + 1]);
  }
  return [...kept, args[args.length - 1]];
}

export function simplify(expr: Expr): Expr {
  const { type, typmod } = expr;
  const [first, second] = expr.args;
  const oneOf = (args: readonly Expr[]): Expr => (args.length === 1 ? { ...args[0], type, typmod } : { ...expr, args });
  switch (expr.kind) {
    case 'call':
      return expr.strict && expr.args.some((arg) => is(arg, null)) ? { ...constant(type, null), typmod } : expr;
    case 'compare': {
      if (is(first, null) || is(second, null)) return constant(type, null);
      if (first.kind !== 'constant' || second.kind !== 'constant' || first.value === null || second.value === null)
        return expr;
      const order = expr.ordering.compare(first.value, second.value);
      return constant(type, expr.operator.includes(order < 0 ? '<' : order > 0 ? '>' : '='));
    }
    case 'and':
    case 'or': {
      const decisive = expr.kind === 'or';
      const args = expr.args.map(simplify).filter((arg) => !is(arg, !decisive));
      if (args.some((arg) => is(arg, decisive))) return constant(type, decisive);
      return args.length > 0 && args.every((arg) => is(arg, null)) ? args[0] : logical(expr.kind, args);
    }
    case 'not':
      return negation(simplify(first));
    case 'isNull':
      return first.kind === 'constant' ? constant(type, first.value === null) : expr;
    case 'let': {
      const body = simplify(second);
      return body.kind === 'constant' ? body : { ...expr, args: [first, body] };
    }
    case 'case':
      return oneOf(simplifyCase(expr.args));
    case 'coalesce': {
      const args = expr.args.filter((arg) => !is(arg, null));
      const last = args.findIndex((arg) => arg.kind === 'constant');
      return args.length === 0 ? first : oneOf(last < 0 ? args : args.slice(0, last + 1));
    }
    default:
      return expr;
  }
}
