/** Binds what makes or takes apart arrays and rows, and the stars that stand for several columns. */

import { limits } from '../../common/limits.ts';
import { sqlState } from '../../common/sql-state.ts';
import { arrayOf } from '../../common/types/array.ts';
import { castsImplicitly } from '../../common/types/casts.ts';
import { int4Type } from '../../common/types/integer.ts';
import { jsonbType } from '../../common/types/json.ts';
import { recordOf } from '../../common/types/record.ts';
import { noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { charType, maxNameBytes, nameType, textType } from '../../common/types/text.ts';
import { baseOf } from '../../common/types/user.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import { arrayElement, arraySlice, type SliceBounds, stackArrays } from '../functions/array/subscript.ts';
import { jsonAt } from '../functions/json/subscript.ts';
import type { Origin } from '../prepared.ts';
import type * as Syntax from '../syntax/tree/expression.ts';
import type { Span, Subscript } from '../syntax/tree/name.ts';
import { coerce, expectType, type Target, typed, unify } from './coerce.ts';
import { implicit } from './collation.ts';
import { type CallExpr, call, constant, type Expr, isNull, sizeOf } from './expr.ts';
import { mistake } from './mistake.ts';
import { columnAmong, mention, type Range, type Scope } from './scope.ts';

export interface NamedExpr {
  readonly name: string;
  readonly expr: Expr;
  readonly origin?: Origin;
}

/** It is never folded, so that a cast to a composite type can still give its literals their types. */
export function rowOf(fields: readonly NamedExpr[], type?: SqlType): CallExpr {
  const shape = fields.map(({ name, expr }) => ({
    name,
    type: expr.type,
    typmod: expr.typmod ?? noTypmod,
    collation: implicit(expr).collation,
  }));
  const args = fields.map(({ expr }) => expr);
  const implementation = (values: Value[]): Value => values;
  return {
    kind: 'call',
    name: 'row',
    signature: 'row',
    type: type ?? recordOf(shape),
    args,
    implementation,
    strict: false,
    volatility: 'immutable',
    rest: 0,
  };
}

export function fieldOf(row: Expr, index: number): Expr {
  const { name, type, typmod, collation } = (row.type.fields ?? [])[index];
  return call(`.${index} ${name}`, type, [row], (values: readonly Value[]) => values[index] ?? null, {
    typmod,
    collation,
  });
}

export function namedField(row: Expr, name: string, at: Span): Expr {
  const { fields, label } = row.type;
  if (!fields)
    throw mistake(
      sqlState.wrong_object_type,
      `column notation .${name} applied to type ${label}, which is not a composite type`,
      at,
    );
  const index = fields.findIndex((field) => field.name === name);
  if (index < 0) throw mistake(sqlState.undefined_column, `column "${name}" not found in data type ${label}`, at);
  return fieldOf(row, index);
}

function visible(range: Range): NamedExpr[] {
  return range.columns
    .filter((column) => !column.hidden)
    .map((column) => ({ name: column.name, expr: mention(column), origin: column.origin }));
}

export function wholeRow(range: Range): Expr {
  const fields = visible(range);
  if (range.scalar) return fields[0].expr;
  const row = rowOf(fields, range.rowType);
  return range.id ? { kind: 'case', type: row.type, args: [isNull(range.id), constant(row.type, null), row] } : row;
}

export function rangeNamed(name: string, scope: Scope, at: Span): Range {
  const range = scope.range(name, at);
  if (!range) throw mistake(sqlState.undefined_table, `missing FROM-clause entry for table "${name}"`, at);
  return range;
}

/** The item of FROM that `t` or `t.*` stands for. Its fields go by their aliases, which its row type does not know. */
export function rangeMeant(node: Syntax.Expression, scope: Scope): Range | undefined {
  const isBare = node.kind === 'column' && node.qualifiers.length === 0;
  const isFree = isBare && !scope.column(node) && !scope.binder.external?.value(node);
  const name = isFree ? node.name : node.kind === 'star' ? node.qualifiers.at(-1) : undefined;
  const range = name === undefined ? undefined : scope.range(name, node);
  return range?.scalar ? undefined : range;
}

export function bindField(node: Syntax.FieldSelection, scope: Scope): Expr {
  const range = rangeMeant(node.operand, scope);
  const column = range && columnAmong([{ ...range, columns: visible(range) }], node.name, node);
  if (column) return column.expr;
  if (range) throw mistake(sqlState.undefined_column, `column ${range.name}.${node.name} does not exist`, node);
  return namedField(scope.binder.expression(node.operand, scope), node.name, node);
}

export function expandStar(star: Syntax.Star, scope: Scope): NamedExpr[] {
  scope.binder.trace?.scopes.set(star, scope);
  const meant = star.operand && rangeMeant(star.operand, scope);
  if (meant) return visible(meant);
  const qualifier = star.qualifiers.at(-1);
  if (qualifier !== undefined && scope.range(qualifier, star)) return visible(rangeNamed(qualifier, scope, star));
  const operand =
    star.operand ??
    (qualifier === undefined ? undefined : ({ ...star, kind: 'column', qualifiers: [], name: qualifier } as const));
  if (!operand) {
    if (scope.ranges.length === 0)
      throw mistake(sqlState.syntax_error, 'SELECT * with no tables specified is not valid', star);
    return scope.ranges.filter((range) => !range.qualifiedOnly).flatMap(visible);
  }
  if (qualifier !== undefined && operand.kind === 'column' && !scope.binder.external?.value(operand))
    rangeNamed(qualifier, scope, star);
  const row = scope.binder.expression(operand, scope);
  if (!row.type.fields) throw mistake(sqlState.wrong_object_type, `type ${row.type.label} is not composite`, star);
  if (sizeOf(row) * row.type.fields.length > limits.expandedExpression) {
    throw mistake(sqlState.statement_too_complex, 'expression is too complex to repeat for each of its fields', star);
  }
  return row.type.fields.map(({ name }, i) => ({ name, expr: fieldOf(row, i) }));
}

export function bindFields(nodes: readonly Syntax.Expression[], scope: Scope): Expr[] {
  if (nodes.length > limits.resultColumns) {
    throw mistake(sqlState.too_many_columns, `a row can have at most ${limits.resultColumns} entries`, nodes[0]);
  }
  return nodes.flatMap((node) =>
    node.kind === 'star' ? expandStar(node, scope).map(({ expr }) => expr) : [scope.binder.expression(node, scope)],
  );
}

export function anonymousRow(fields: readonly Expr[]): Expr {
  return rowOf(fields.map((expr, i) => ({ name: `f${i + 1}`, expr })));
}

export function bindRow(node: Syntax.RowConstructor, scope: Scope): Expr {
  return anonymousRow(bindFields(node.fields, scope));
}

/** `cast` is the array type that it is being cast to, which then types its elements. */
export function bindArray(node: Syntax.ArrayConstructor, scope: Scope, cast?: Target): Expr {
  const { binder } = scope;
  const items = node.elements.map((each) =>
    each.kind === 'array' ? bindArray(each, scope, cast) : binder.expression(each, scope),
  );
  if (items.length === 0 && !cast) {
    throw mistake(sqlState.indeterminate_datatype, 'cannot determine type of empty array', node, {
      hint: 'Cast it, as in ARRAY[]::integer[].',
    });
  }
  const nested = items.some((item) => item.type.element);
  const wanted = nested ? cast?.type : cast?.type.element;
  const target = wanted && { type: wanted, typmod: cast?.typmod };
  const { exprs, type }: { exprs: Expr[] } & Target = target
    ? { ...target, exprs: items.map((item) => coerce(binder, item, target, 'explicit', node)) }
    : unify(binder, items, 'ARRAY', node);
  const traits = { strict: false, rest: 0 };
  if (nested) return call('ARRAY', type, exprs, stackArrays, traits);
  return call('ARRAY', arrayOf(type), exprs, (values: Value[]) => new SqlArray(values), traits);
}

export interface BoundSubscripts {
  readonly slice: boolean;
  readonly args: readonly Expr[];
  /** Pairs the values of `args` up as the bounds of a slice. */
  bounds(values: readonly number[]): SliceBounds[];
}

export function bindSubscripts(subscripts: readonly Subscript[], scope: Scope): BoundSubscripts {
  const args: Expr[] = [];
  const place = (node: Syntax.Expression | undefined): number | undefined =>
    node &&
    args.push(expectType(scope.binder, scope.binder.expression(node, scope), int4Type, 'a subscript', node)) - 1;
  const places = subscripts.map((each) =>
    each.kind === 'index'
      ? { first: true, upper: place(each.index) }
      : { lower: place(each.lower), upper: place(each.upper) },
  );
  return {
    slice: subscripts.some((each) => each.kind === 'slice'),
    args,
    bounds: (values) =>
      places.map(({ first, lower, upper }) => ({
        lower: first ? 1 : lower === undefined ? undefined : values[lower],
        upper: upper === undefined ? undefined : values[upper],
      })),
  };
}

/** Each is an integer or a text, whichever it casts to implicitly. */
export function bindJsonSubscripts(subscripts: readonly Subscript[], scope: Scope): Expr[] {
  const { binder } = scope;
  return subscripts.map((each) => {
    if (each.kind === 'slice')
      throw mistake(sqlState.datatype_mismatch, 'jsonb subscript does not support slices', each);
    const step = typed(binder, binder.expression(each.index, scope));
    const type = [int4Type, textType].find((wanted) => castsImplicitly(step.type, wanted));
    if (!type) {
      const hint = 'jsonb subscript must be coercible to either integer or text.';
      throw mistake(sqlState.datatype_mismatch, `subscript type ${step.type.label} is not supported`, each, { hint });
    }
    return coerce(binder, step, { type }, 'implicit', each);
  });
}

/** A `name` is 64 bytes, counted from 0 and padded with zeros. pg_dump tells an array type by `typname[0]`. */
function byteOfName(name: string, index: number): Value {
  if (index < 0 || index > maxNameBytes) return null;
  const byte = new TextEncoder().encode(name).at(index);
  return byte ? String.fromCharCode(byte) : '';
}

export function bindSubscripting(node: Syntax.Subscripting, scope: Scope): Expr {
  const { binder } = scope;
  const operand = typed(binder, binder.expression(node.operand, scope));
  const type = baseOf(operand.type);
  if (type === jsonbType)
    return call('[]', jsonbType, [operand, ...bindJsonSubscripts(node.subscripts, scope)], jsonAt, { rest: 1 });
  if (type === nameType && node.subscripts.length === 1 && node.subscripts[0].kind !== 'slice')
    return call('[]', charType, [operand, ...bindSubscripts(node.subscripts, scope).args], byteOfName);
  if (!type.element)
    throw mistake(
      sqlState.datatype_mismatch,
      `cannot subscript type ${type.label} because it does not support subscripting`,
      node,
    );
  const { slice, args, bounds } = bindSubscripts(node.subscripts, scope);
  const traits = { rest: 1, typmod: operand.typmod };
  if (!slice) return call('[]', type.element, [operand, ...args], arrayElement, traits);
  const cut = (array: SqlArray, values: number[]): Value => arraySlice(array, bounds(values));
  return call(`[:]${JSON.stringify(bounds(args.map((_, i) => i)))}`, type, [operand, ...args], cut, traits);
}
