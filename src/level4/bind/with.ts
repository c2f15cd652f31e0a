/** Binds WITH. A member is bound once, and each reference to it reads the same rows. */

import { limits } from '../../common/limits.ts';
import { sqlState } from '../../common/sql-state.ts';
import { collatorOf } from '../../common/types/collation.ts';
import type { Span } from '../syntax/tree/name.ts';
import type { SetOperation, With, WithMember } from '../syntax/tree/query.ts';
import { anatomy } from './analysis.ts';
import type { BoundQuery, OutputColumn } from './binder.ts';
import { contains, type Expr } from './expr.ts';
import { mistake } from './mistake.ts';
import type { Relation, Shared } from './relation.ts';
import type { Member, Scope } from './scope.ts';
import { combine, commonColumns, conformed } from './set-operation.ts';
import { rowsOf } from './subquery.ts';

type Bound = ReturnType<Member>;

function renamed(node: WithMember, columns: readonly OutputColumn[]): OutputColumn[] {
  if (node.columns.length > columns.length) {
    const counts = `${columns.length} columns available but ${node.columns.length} columns specified`;
    throw mistake(sqlState.invalid_column_reference, `WITH query "${node.name}" has ${counts}`, node);
  }
  return columns.map((column, i) => ({ ...column, name: node.columns[i]?.name ?? column.name }));
}

/** Says where a step reads the last rows in a way that needs all the rows, and so has no meaning. */
function misuse(node: Relation, working: Shared, place?: string): string | undefined {
  if (node.kind === 'sharedScan') return node.shared === working ? place : undefined;
  const { inputs, exprs } = anatomy(node);
  const placeOf = (i: number): string | undefined => {
    if (node.kind === 'join' && (node.type === 'full' || (node.type === 'left' && i > 0))) return 'an outer join';
    if (node.kind === 'aggregate' && node.calls.length > 0) return 'a query with aggregate functions';
    if (node.kind !== 'setOperation' || node.operator === 'union') return undefined;
    return node.all || (node.operator === 'except' && i > 0) ? node.operator.toUpperCase() : undefined;
  };
  const inSubquery = (part: Expr): boolean =>
    part.kind === 'subquery' && misuse(part.rows.relation, working, 'a subquery') !== undefined;
  if (exprs.some((expr) => contains(expr, inSubquery))) return 'a subquery';
  return inputs.map((input, i) => misuse(input, working, place ?? placeOf(i))).find((found) => found);
}

/** `seed UNION step`, where the step may read the rows that were found last. */
function bindRecursion(node: WithMember, union: SetOperation, outer: Scope): BoundQuery {
  const { binder } = outer;
  const seed = binder.query(union.left, outer);
  const working: Shared = { name: node.name, writes: false, materialized: true, references: 0 };
  const self: Member = (at) => {
    if (working.references > 0)
      throw mistake(
        sqlState.invalid_recursion,
        `recursive reference to query "${node.name}" must not appear more than once`,
        at,
      );
    return { shared: working, columns: renamed(node, seed.columns) };
  };
  const step = binder.query(union.right, outer.inner({ members: new Map([[node.name, self]]) }), true);
  if (working.references === 0) return combine(union, seed, step, outer);
  if (union.orderBy?.length || union.limit || union.offset)
    throw mistake(sqlState.feature_not_supported, 'ORDER BY and LIMIT in a recursive query are not implemented', union);
  const place = misuse(step.relation, working);
  if (place) {
    throw mistake(
      sqlState.invalid_recursion,
      `recursive reference to query "${node.name}" must not appear within ${place}`,
      union.right,
    );
  }
  const outputs = commonColumns(union, seed, step, outer);
  const columns = outputs.map(({ variable }, i) => {
    const given = seed.columns[i].variable.type;
    if (collatorOf(seed.columns[i].variable) !== collatorOf(variable)) {
      const message = `recursive query "${node.name}" column ${i + 1} has another collation in non-recursive term than overall`;
      throw mistake(sqlState.collation_mismatch, message, union.left);
    }
    if (given.oid === variable.type.oid) return variable;
    const types = `type ${given.label} in non-recursive term but type ${variable.type.label} overall`;
    throw mistake(
      sqlState.datatype_mismatch,
      `recursive query "${node.name}" column ${i + 1} has ${types}`,
      union.left,
    );
  });
  return {
    relation: {
      kind: 'recursion',
      seed: rowsOf(seed),
      step: conformed(step, columns, outer),
      working,
      all: union.all,
      columns,
    },
    columns: outputs,
  };
}

function bindMember(node: WithMember, recursive: boolean, scope: Scope): Bound {
  const { statement, name } = node;
  const union =
    recursive && statement.kind === 'setOperation' && statement.operator === 'union' ? statement : undefined;
  const query = union
    ? bindWith(union.with, scope, (inner) => bindRecursion(node, union, inner))
    : scope.binder.query(statement, scope);
  const writes = 'table' in statement;
  const shared = {
    name,
    rows: rowsOf(query),
    writes,
    materialized: writes || node.materialized === true,
    references: 0,
  };
  return { shared, columns: renamed(node, query.columns) };
}

export function bindWith(node: With | undefined, outer: Scope, bindBody: (scope: Scope) => BoundQuery): BoundQuery {
  if (!node) return bindBody(outer);
  if (node.members.length > limits.queryItems) {
    throw mistake(sqlState.statement_too_complex, `WITH can have at most ${limits.queryItems} members`, node);
  }
  const members = new Map<string, Member>();
  const bound = new Map<WithMember, Bound | undefined>();
  const scope = outer.inner({ members });
  const bind = (member: WithMember, at: Span): Bound => {
    if (bound.has(member) && !bound.get(member)) {
      if ([...bound].findLast(([, result]) => !result)?.[0] !== member) {
        throw mistake(sqlState.feature_not_supported, 'mutual recursion between WITH items is not implemented', at);
      }
      throw mistake(
        sqlState.invalid_recursion,
        `recursive query "${member.name}" does not have the form non-recursive-term UNION [ALL] recursive-term`,
        at,
      );
    }
    if ('table' in member.statement && outer.parent) {
      throw mistake(
        sqlState.feature_not_supported,
        'WITH clause containing a data-modifying statement must be at the top level',
        member,
      );
    }
    const known = bound.get(member);
    if (known) return known;
    bound.set(member, undefined);
    const result = bindMember(member, node.recursive, scope);
    bound.set(member, result);
    return result;
  };
  for (const member of node.members) {
    if (members.has(member.name))
      throw mistake(sqlState.duplicate_alias, `WITH query name "${member.name}" specified more than once`, member);
    // Without RECURSIVE a member sees only those before it.
    if (!node.recursive) bind(member, member);
    members.set(member.name, (at) => {
      if ('table' in member.statement && !member.statement.returning) {
        throw mistake(
          sqlState.feature_not_supported,
          `WITH query "${member.name}" does not have a RETURNING clause`,
          at,
        );
      }
      return bind(member, at);
    });
  }
  const shared = node.members.map((member) => bind(member, member).shared);
  if (shared.some((each) => each.writes)) outer.binder.findings.isolated = true;
  const body = bindBody(scope);
  return { ...body, relation: { kind: 'with', members: shared, input: body.relation } };
}
