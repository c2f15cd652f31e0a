/**
 * Flattens joins and filters into a region: a list of members, whose order is the planner's to choose, and the
 * conditions among them. IN and EXISTS become members too.
 */
import { isVolatile, isVolatileRelation, outerVariablesOf, outputsOf, overlaps, usesAny } from '../bind/analysis.ts';
import { conjunctsOf, type Expr, hasSubquery, type SubqueryExpr, substitute, type Variable } from '../bind/expr.ts';
import type { Join, Relation } from '../bind/relation.ts';

export interface Member {
  readonly relation: Relation;
  /** Any but `inner` joins it to all that went before, by `on`, and so cannot come first. */
  readonly type: Exclude<Join['type'], 'full'>;
  readonly on: readonly Expr[];
}

export interface Region {
  readonly members: readonly Member[];
  readonly conditions: readonly Expr[];
}

function isNullWith(expr: Expr, variables: ReadonlySet<Variable>): boolean {
  if (expr.kind === 'variable') return variables.has(expr.variable);
  const strict = expr.kind === 'compare' || (expr.kind === 'call' && expr.strict && expr.rest === undefined);
  return strict && expr.args.some((arg) => isNullWith(arg, variables));
}

/** Whether the condition fails when all these are NULL, so that an outer join's padded rows would be lost anyway. */
function rejectsNulls(condition: Expr, variables: ReadonlySet<Variable>): boolean {
  const [first] = condition.args;
  if (condition.kind === 'not' && first.kind === 'isNull') return isNullWith(first.args[0], variables);
  return isNullWith(condition.kind === 'in' ? first : condition, variables);
}

export function regionOf(root: Relation, given: readonly Expr[]): Region {
  const members: Member[] = [];
  // Inner conditions come first, since they may guard the outer ones against rows that would be errors.
  let conditions = given;
  const visit = (node: Relation): void => {
    if (node.kind === 'filter' && (node === root || !node.conditions.some(isVolatile))) {
      conditions = node.conditions.concat(conditions);
      visit(node.input);
    } else if (node.kind !== 'join' || node.type === 'full' || node.fixed) {
      members.push({ relation: node, type: 'inner', on: [] });
    } else if (
      node.type === 'inner' ||
      (node.type === 'left' && conditions.some((each) => rejectsNulls(each, outputsOf(node.right))))
    ) {
      conditions = node.conditions.concat(conditions);
      visit(node.left);
      visit(node.right);
    } else {
      visit(node.left);
      members.push({ relation: node.right, type: node.type, on: node.conditions });
    }
  };
  visit(root);
  const own = outputsOf(root);
  const remaining = conditions.flatMap((condition) => {
    const joined = asJoin(condition, own);
    if (joined) members.push(...joined.members);
    return joined ? joined.conditions : condition;
  });
  return { members, conditions: remaining };
}

function asJoin(condition: Expr, own: ReadonlySet<Variable>): Region | undefined {
  const subquery = condition.kind === 'not' ? condition.args[0] : condition;
  if (subquery.kind !== 'subquery' || isVolatile(subquery) || !usesAny(subquery, own)) return undefined;
  if (subquery.form === 'exists') return existsAsJoin(subquery, subquery === condition ? 'semi' : 'anti', own);
  return subquery === condition ? inAsJoin(subquery, own) : undefined;
}

function existsAsJoin({ rows }: SubqueryExpr, type: 'semi' | 'anti', own: ReadonlySet<Variable>): Region | undefined {
  let body = rows.relation;
  while (body.kind === 'project') body = body.input;
  if (body.kind !== 'filter' || overlaps(outerVariablesOf(body.input), own)) return undefined;
  return { members: [{ relation: body.input, type, on: body.conditions }], conditions: [] };
}

/** `x IN (query)` is a join with the query's distinct values, which may then come first and probe an index on x. */
function inAsJoin({ rows, test, args }: SubqueryExpr, own: ReadonlySet<Variable>): Region | undefined {
  if (
    !test ||
    args.some(hasSubquery) ||
    isVolatileRelation(rows.relation) ||
    overlaps(outerVariablesOf(rows.relation), own)
  )
    return undefined;
  const pairs = conjunctsOf(test.condition);
  const keys = pairs.flatMap((pair) =>
    pair.kind === 'compare' && pair.operator === '=' ? { expr: pair.args[1], ordering: pair.ordering } : [],
  );
  if (keys.length < pairs.length || keys.length === 0) return undefined;
  const operands = new Map(test.operands.map((operand, i) => [operand, args[i]]));
  return {
    members: [{ relation: { kind: 'distinct', input: rows.relation, keys }, type: 'inner', on: [] }],
    conditions: pairs.map((pair) => substitute(pair, operands)),
  };
}
