/** The typed trees of comparisons and tests. Only operators, AND, OR and ANY are left of IN and BETWEEN. */
import { arrayOf } from '../../../../common/types/array.ts';
import { boolType } from '../../../../common/types/boolean.ts';
import { isComparator } from '../../../bind/compare.ts';
import { commonType } from '../../../functions/common-type.ts';
import type * as Syntax from '../../../syntax/tree/expression.ts';
import { type Analysis, watched } from './analysis.ts';
import { asCondition, cast } from './casts.ts';
import { operation, quantified } from './operators.ts';
import type { QueryTree, SubqueryTerm, Term } from './tree.ts';

function joined(kind: 'and' | 'or', args: readonly Term[]): Term {
  return args.length === 1 ? args[0] : { kind, type: boolType, args };
}

/** `(a OR b) OR c`, and not one node. */
function chained(kind: 'and' | 'or', terms: readonly Term[]): Term {
  return terms.reduce((left, right) => joined(kind, [left, right]));
}

export function negation(term: Term): Term {
  return { kind: 'not', type: boolType, args: [term] };
}

/** Parentheses around the first operand leave no trace. */
export function logicalTerm(analysis: Analysis, node: Syntax.Logical): Term {
  const flat = ({ operands: [first, ...rest] }: Syntax.Logical): Syntax.Expression[] =>
    first.kind === node.kind ? [...flat(first), ...rest] : [first, ...rest];
  const args = flat(node).map((operand) => asCondition(analysis, analysis.term(operand)));
  return joined(node.kind, args);
}

export function againstQuery(
  analysis: Analysis,
  left: Term,
  operator: string,
  form: SubqueryTerm['form'],
  query: QueryTree,
): Term {
  const fields = left.kind === 'row' && !left.cast ? left.args : [left];
  const args = fields.map((field, i) => operation(analysis, operator, [field, query.body.outputs[i].term]).args[0]);
  return { kind: 'subquery', type: boolType, form, operator, query, args };
}

export function comparison(analysis: Analysis, left: Term, operator: string, right: Term): Term {
  const isRow = left.kind === 'row' && !left.cast && isComparator(operator);
  if (isRow && right.kind === 'subquery' && right.form === 'scalar') {
    return againstQuery(analysis, left, operator, 'row', right.query);
  }
  if (!isRow || right.kind !== 'row' || right.cast) return operation(analysis, operator, [left, right]);
  const pairs = left.args.map((field, i) => operation(analysis, operator, [field, right.args[i]]));
  if (operator === '=' || operator === '<>' || pairs.length === 1)
    return joined(operator === '=' ? 'and' : 'or', pairs);
  const args = [left, right].map((row, side) => ({ ...row, args: pairs.map((pair) => pair.args[side]) }));
  return { kind: 'rows', type: boolType, text: operator, args };
}

function test(operand: Term, what: string, negated: boolean): Term {
  return { kind: 'test', type: boolType, text: `IS ${negated ? 'NOT ' : ''}${what.toUpperCase()}`, args: [operand] };
}

export function isTerm(analysis: Analysis, node: Syntax.IsTest): Term {
  const operand = analysis.term(node.operand);
  return test(node.test === 'null' ? operand : asCondition(analysis, operand), node.test, node.negated);
}

export function distinctTerm(analysis: Analysis, node: Syntax.DistinctTest): Term {
  const [left, right] = [analysis.term(node.left), analysis.term(node.right)];
  if (node.right.kind === 'null') return test(left, 'null', !node.negated);
  if (node.left.kind === 'null') return test(right, 'null', !node.negated);
  const differ = (a: Term, b: Term): Term => ({
    ...operation(analysis, '=', [a, b]),
    kind: 'distinct',
    text: 'IS DISTINCT FROM',
  });
  const byField = left.kind === 'row' && right.kind === 'row' && left.args.length > 0;
  const term = chained('or', byField ? left.args.map((a, i) => differ(a, right.args[i])) : [differ(left, right)]);
  return node.negated ? negation(term) : term;
}

export function betweenTerm(analysis: Analysis, node: Syntax.Between): Term {
  const [operand, low, high] = [node.operand, node.low, node.high].map(analysis.term);
  const [above, below] = node.negated ? ['<', '>'] : ['>=', '<='];
  const [inner, outer] = node.negated ? (['or', 'and'] as const) : (['and', 'or'] as const);
  const within = (a: Term, b: Term): Term =>
    joined(inner, [comparison(analysis, operand, above, a), comparison(analysis, operand, below, b)]);
  return node.symmetric ? joined(outer, [within(low, high), within(high, low)]) : within(low, high);
}

/** Two or more items that name no column of their own query go into an array. */
export function inTerm(analysis: Analysis, node: Syntax.InList): Term {
  const operator = node.negated ? '<>' : '=';
  const operand = analysis.term(node.operand);
  const items = node.list.map((item) => watched(analysis, () => analysis.term(item)));
  const fixed = items.flatMap(({ term, varies }) => (varies ? [] : term));
  const type = fixed.length > 1 ? commonType([operand, ...fixed].map((term) => term.type)) : undefined;
  const gathers = type !== undefined && !type.element && type.category !== 'P';
  const tests = items.flatMap(({ term, varies }) =>
    gathers && !varies ? [] : comparison(analysis, operand, operator, term),
  );
  if (gathers) {
    const args = fixed.map((term) => cast(analysis, term, { type }));
    tests.unshift(quantified(analysis, operand, operator, node.negated, { kind: 'array', type: arrayOf(type), args }));
  }
  return chained(node.negated ? 'and' : 'or', tests);
}
