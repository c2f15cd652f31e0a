/** Assignment to a part of a value: a field, an element, a slice, or a place in JSON. It makes a changed copy. */

import { sqlState } from '../../common/sql-state.ts';
import { jsonbType } from '../../common/types/json.ts';
import { baseOf } from '../../common/types/user.ts';
import type { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import { arrayElement, withElement, withSlice } from '../functions/array/subscript.ts';
import { withJsonAt } from '../functions/json/subscript.ts';
import type { Identifier, Subscript } from '../syntax/tree/name.ts';
import type { AssignmentTarget } from '../syntax/tree/write.ts';
import { bindJsonSubscripts, bindSubscripts, namedField } from './containers.ts';
import { call, constant, type Expr, newVariable, share } from './expr.ts';
import { mistake } from './mistake.ts';
import { assignable } from './row-expression.ts';
import type { Scope } from './scope.ts';

/** Gives the new value of a part from its old one. */
type Change = (part: Expr) => Expr;

function withField(row: Expr, step: Identifier, change: Change): Expr {
  const part = change(namedField(row, step.name, step));
  const fields = row.type.fields ?? [];
  const put = (old: readonly Value[] | null, given: Value): Value =>
    fields.map(({ name }, i) => (name === step.name ? given : (old?.[i] ?? null)));
  return call(`.${step.name}=`, baseOf(row.type), [row, part], put, { strict: false });
}

function present<T>(subscripts: readonly (T | null)[]): T[] {
  const found = subscripts.filter((each) => each !== null);
  if (found.length < subscripts.length)
    throw mistake(sqlState.null_value_not_allowed, 'subscript in assignment must not be null', undefined);
  return found;
}

function withJsonPart(json: Expr, subscripts: readonly Subscript[], change: Change, scope: Scope): Expr {
  const steps = bindJsonSubscripts(subscripts, scope);
  const put = (old: string | null, given: string | null, path: (string | number | null)[]): Value =>
    withJsonAt(old, present(path), given ?? 'null');
  return call('[]=', jsonbType, [json, change(constant(jsonbType, null)), ...steps], put, { strict: false, rest: 2 });
}

function withArrayPart(array: Expr, subscripts: readonly Subscript[], change: Change, scope: Scope): Expr {
  const type = baseOf(array.type);
  const { typmod } = array;
  if (!type.element) {
    throw mistake(
      sqlState.datatype_mismatch,
      `cannot subscript type ${type.label} because it does not support subscripting`,
      subscripts[0],
    );
  }
  const { slice, args, bounds } = bindSubscripts(subscripts, scope);
  const part = slice
    ? { ...constant(type, null), typmod }
    : call('[]', type.element, [array, ...args], arrayElement, { rest: 1, typmod });
  const put = (old: SqlArray | null, given: Value, values: (number | null)[]): Value =>
    slice
      ? withSlice(old, bounds(present(values)), given as SqlArray | null)
      : withElement(old, present(values), given);
  return call('[]=', type, [array, change(part), ...args], put, { strict: false, rest: 2, typmod });
}

/** A value for a column or a variable, or for the part of it that a path of fields and subscripts leads to. */
export interface PartAssignment {
  readonly place: AssignmentTarget;
  readonly value: Expr;
}

/** Gives a value of the type beneath any domain. */
function withInnerPart(whole: Expr, { place, value }: PartAssignment, scope: Scope): Expr {
  const { path } = place;
  const [step] = path;
  const subscripts: Subscript[] = [];
  for (const each of path) {
    if (each.kind === 'field') break;
    subscripts.push(each);
  }
  const rest = { ...place, path: path.slice(subscripts.length || 1) };
  const change: Change = (part) => withParts(part, [{ place: rest, value }], scope);
  const withSubscripted = baseOf(whole.type) === jsonbType ? withJsonPart : withArrayPart;
  return share(whole, (old) =>
    step.kind === 'field' ? withField(old, step, change) : withSubscripted(old, subscripts, change, scope),
  );
}

/** `whole` after the assignments, in turn. If its type is a domain, only the final value has to meet that. */
export function withParts(whole: Expr, assignments: readonly PartAssignment[], scope: Scope): Expr {
  const result = assignments.reduce(
    (old, each) => (each.place.path.length === 0 ? each.value : withInnerPart(old, each, scope)),
    whole,
  );
  const [{ place }] = assignments;
  return assignable(scope.binder, result, newVariable(place.name, whole), place);
}

export function noDefaultForPart(place: AssignmentTarget): Error {
  return mistake(sqlState.feature_not_supported, 'cannot set a part of a column to DEFAULT', place);
}
