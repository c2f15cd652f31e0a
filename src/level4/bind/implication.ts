/** Proves that one condition follows from another, as a partial index needs. It may say no where a proof is harder. */
import { boolType } from '../../common/types/boolean.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import { mirrored } from './compare.ts';
import { type Comparator, type Comparison, constant, type Expr, logical, not, sameExpr } from './expr.ts';
import { simplify } from './simplify.ts';

/** A longer list is not taken apart, since a proof can cost the square of its length. */
const longestList = 100;

/** Spells out a short list as comparisons, and `flag = true` as `flag`. */
function unfolded(condition: Expr): Expr {
  const [left, right] = condition.args;
  if (condition.kind === 'not' && left.kind === 'in') {
    const listed = unfolded(left);
    return listed === left ? condition : simplify(not(listed));
  }
  if (right?.kind !== 'constant') return condition;
  if (condition.kind === 'compare' && typeof right.value === 'boolean' && ['=', '<>'].includes(condition.operator))
    return right.value === (condition.operator === '=') ? left : not(left);
  if (condition.kind !== 'in' || !(right.value instanceof SqlArray)) return condition;
  const { elements } = right.value;
  const type = right.type.element;
  if (!type || elements.length === 0 || elements.length > longestList) return condition;
  const { ordering, family } = condition;
  const equal = { kind: 'compare', type: boolType, operator: '=', ordering, family } as const;
  return logical(
    'or',
    elements.map((element) => ({ ...equal, args: [left, constant(type, element)] })),
  );
}

function isNullWith(expr: Expr, operand: Expr): boolean {
  if (sameExpr(expr, operand)) return true;
  const strict = expr.kind === 'compare' || expr.kind === 'not' || (expr.kind === 'call' && expr.strict);
  return strict && expr.args.some((arg) => isNullWith(arg, operand));
}

function turned(comparison: Comparison): Comparison {
  return { ...comparison, operator: mirrored[comparison.operator], args: comparison.args.toReversed() };
}

/** The sign of the first comparison's right side less the second's, if that is known. */
function orderOfBounds({ args: [, a], ordering }: Comparison, { args: [, b] }: Comparison): number | undefined {
  if (a.kind !== 'constant' || b.kind !== 'constant') return sameExpr(a, b) ? 0 : undefined;
  return a.value === null || b.value === null ? undefined : Math.sign(ordering.compare(a.value, b.value));
}

/** Puts the known bound at -2, 0 or 2 and the wanted one at 0, and tries each place at, between and beyond them. */
function narrows(known: Comparison, wanted: Comparison): boolean {
  const order = sameExpr(known.args[0], wanted.args[0]) ? orderOfBounds(known, wanted) : undefined;
  if (order === undefined) return false;
  const holds = (operator: Comparator, offset: number): boolean =>
    operator.includes(offset < 0 ? '<' : offset > 0 ? '>' : '=');
  return [-3, -2, -1, 0, 1, 2, 3].every((at) => !holds(known.operator, at - 2 * order) || holds(wanted.operator, at));
}

function impliesSimply(known: Expr, wanted: Expr): boolean {
  if (known.kind === 'compare' && wanted.kind === 'compare') {
    const pairs = [known, turned(known)].flatMap((each) => [
      [each, wanted],
      [each, turned(wanted)],
    ]);
    return (
      known.family === wanted.family &&
      known.ordering.collator === wanted.ordering.collator &&
      pairs.some(([a, b]) => narrows(a, b))
    );
  }
  if (wanted.kind !== 'not' || wanted.args[0].kind !== 'isNull') return sameExpr(known, wanted);
  return sameExpr(known, wanted) || isNullWith(known.kind === 'in' ? known.args[0] : known, wanted.args[0].args[0]);
}

/** Whether `goal` is true of every row of which `premise` is. */
export function implies(premise: Expr, goal: Expr): boolean {
  if (sameExpr(premise, goal)) return true;
  const [known, wanted] = [unfolded(premise), unfolded(goal)];
  if (wanted.kind === 'and') return wanted.args.every((part) => implies(known, part));
  if (known.kind === 'or') return known.args.every((arm) => implies(arm, wanted));
  if (known.kind === 'and' && known.args.some((part) => implies(part, wanted))) return true;
  if (wanted.kind === 'or') return wanted.args.some((arm) => implies(known, arm));
  return impliesSimply(known, wanted);
}
