/** Binds FROM: subqueries and joins, and what each may see of the items to its left. */
import { limits } from '../../common/limits.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import type { Span } from '../syntax/tree/name.ts';
import type { FromItem, Join } from '../syntax/tree/query.ts';
import { outerVariablesOf, outputsOf, overlaps } from './analysis.ts';
import { unify } from './coerce.ts';
import { compare } from './compare.ts';
import { conjunctsOf, constant, type Expr, newVariable, read } from './expr.ts';
import { bindCondition } from './expression.ts';
import { bindFunctionTable } from './function-source.ts';
import { mistake } from './mistake.ts';
import { crossJoin, oneRow, projected, type Relation } from './relation.ts';
import { columnAmong, mention, type Range, type Scope, type ScopeColumn } from './scope.ts';
import { aliased, bindTableReference, type FromTree, rangeOver } from './table-source.ts';

function beside(left: readonly Range[], right: readonly Range[], at: Span): Range[] {
  for (const { name, table } of right) {
    // Tables of one name from two schemas may stand together.
    const clashes = (other: Range): boolean =>
      other.name === name && !(table && table.name === name && other.table?.name === name && other.table !== table);
    if (name !== undefined && left.some(clashes))
      throw mistake(sqlState.duplicate_alias, `table name "${name}" specified more than once`, at);
  }
  if (left.length + right.length > limits.queryItems) {
    throw mistake(sqlState.statement_too_complex, `FROM can have at most ${limits.queryItems} items`, at);
  }
  return [...left, ...right];
}

/** `start` is what stands before the items, as the target of an UPDATE does. It is not visible to them. */
export function bindFrom(items: readonly FromItem[], outer: Scope, start?: FromTree): FromTree {
  let relation = start?.relation;
  let ranges: readonly Range[] = [];
  for (const item of items) {
    const next = bindItem(item, outer, ranges);
    ranges = beside(ranges, next.ranges, item);
    relation = relation ? crossJoin(relation, next.relation) : next.relation;
  }
  return { relation: relation ?? oneRow, ranges: start ? beside(start.ranges, ranges, items[0]) : ranges };
}

function asSource({ relation, ranges }: FromTree): FromTree {
  return { relation, ranges: [{ ...ranges[0], source: relation }] };
}

function bindItem(item: FromItem, outer: Scope, before: readonly Range[]): FromTree {
  const tree = bindByKind(item, outer, before);
  outer.binder.trace?.ranges.set(item, tree.ranges);
  return tree;
}

function bindByKind(item: FromItem, outer: Scope, before: readonly Range[]): FromTree {
  switch (item.kind) {
    case 'table':
      return asSource(bindTableReference(item, outer));
    case 'derived': {
      const query = outer.binder.query(
        item.query,
        item.lateral ? outer.inner({ ranges: before, clause: { name: 'FROM' } }) : outer.inner(),
      );
      return asSource({ relation: query.relation, ranges: [aliased(rangeOver(undefined, query.columns), item.alias)] });
    }
    case 'function':
      return bindFunctionTable(item, outer.inner({ ranges: before }));
    case 'join':
      return bindJoin(item, outer, before);
  }
}

function openColumns(ranges: readonly Range[]): ScopeColumn[] {
  return ranges.flatMap((range) => (range.qualifiedOnly ? [] : range.columns.filter((column) => !column.hidden)));
}

interface Matching {
  readonly conditions: readonly Expr[];
  readonly ranges: readonly Range[];
}

/** USING and NATURAL: each shared column appears once, and first. */
function matchByName(node: Join, left: FromTree, right: FromTree, scope: Scope): Matching {
  const [leftColumns, rightColumns] = [openColumns(left.ranges), openColumns(right.ranges)];
  const names =
    node.using?.map(({ name }) => name) ??
    leftColumns.map(({ name }) => name).filter((name) => rightColumns.some((column) => column.name === name));
  const find = (columns: ScopeColumn[], name: string, side: string): ScopeColumn => {
    const column = columnAmong([{ name: undefined, columns }], name, node);
    if (!column)
      throw mistake(
        sqlState.undefined_column,
        `column "${name}" specified in USING clause does not exist in ${side} table`,
        node,
      );
    mention(column);
    return column;
  };
  const conditions: Expr[] = [];
  const merged = names.map((name, i): ScopeColumn => {
    const sides = [find(leftColumns, name, 'left'), find(rightColumns, name, 'right')];
    const pair = sides.map(({ expr }) => expr);
    if (names.indexOf(name) < i)
      throw mistake(sqlState.duplicate_column, `column name "${name}" appears more than once in USING clause`, node);
    const { exprs, type, typmod, collation } = unify(scope.binder, pair, 'JOIN/USING', node);
    conditions.push(compare(scope.binder, pair[0], '=', pair[1], node));
    if (node.type === 'full') return { name, expr: { kind: 'coalesce', type, typmod, collation, args: exprs } };
    const side = node.type === 'right' ? 1 : 0;
    const serving = node.type === 'inner' ? sides : [sides[side]];
    const origin = serving.find(({ expr }) => expr.type.oid === type.oid && expr.typmod === typmod)?.origin;
    return { name, expr: exprs[side], origin };
  });
  const rest = [...leftColumns, ...rightColumns].filter((column) => !names.includes(column.name));
  const hidden = [
    ...beside(left.ranges, right.ranges, node),
    ...(node.usingAlias ? [{ name: node.usingAlias, columns: merged }] : []),
  ];
  return {
    conditions,
    ranges: [
      { name: undefined, columns: [...merged, ...rest] },
      ...hidden.map((range) => ({ ...range, qualifiedOnly: true })),
    ],
  };
}

function matchByCondition(node: Join, left: FromTree, right: FromTree, outer: Scope): Matching {
  const ranges = beside(left.ranges, right.ranges, node);
  const scope = outer.inner({ ranges, clause: { name: 'JOIN conditions' } });
  return { conditions: conjunctsOf(node.on && bindCondition(node.on, scope, 'JOIN/ON')), ranges };
}

/** An outer join may make up rows for this side, which a whole-row reference must tell from real rows of NULLs. */
function marked(side: FromTree): FromTree {
  if (side.ranges.every((range) => range.id)) return side;
  const variable = newVariable('present', { type: boolType });
  return {
    relation: projected(side.relation, [{ variable, expr: constant(boolType, true) }]),
    ranges: side.ranges.map((range) => ({ ...range, id: range.id ?? read(variable) })),
  };
}

function bindJoin(node: Join, outer: Scope, before: readonly Range[]): FromTree {
  const side = (item: FromItem, visible: readonly Range[], optional: Join['type']): FromTree => {
    const tree = bindItem(item, outer, visible);
    return node.type === optional || node.type === 'full' ? marked(tree) : tree;
  };
  const left = side(node.left, before, 'right');
  const right = side(node.right, [...before, ...left.ranges], 'left');
  if (
    (node.type === 'right' || node.type === 'full') &&
    overlaps(outerVariablesOf(right.relation), outputsOf(left.relation))
  ) {
    throw mistake(
      sqlState.invalid_column_reference,
      'the combining JOIN type must be INNER or LEFT for a LATERAL reference',
      node.right,
    );
  }
  const { conditions, ranges } = (node.using || node.natural ? matchByName : matchByCondition)(
    node,
    left,
    right,
    outer,
  );
  const relation: Relation =
    node.type === 'right'
      ? { kind: 'join', type: 'left', left: right.relation, right: left.relation, conditions }
      : { kind: 'join', type: node.type, left: left.relation, right: right.relation, conditions };
  return {
    relation,
    ranges: node.alias ? [aliased({ name: undefined, columns: openColumns(ranges) }, node.alias)] : ranges,
  };
}
