/** Chooses the types of one of the standard's JSON constructors. */
import { sqlState } from '../../common/sql-state.ts';
import { byteaType } from '../../common/types/bytea.ts';
import { isJsonType, jsonbType, jsonType } from '../../common/types/json.ts';
import { baseOf } from '../../common/types/user.ts';
import { jsonConstructor } from '../functions/json/constructors.ts';
import { flavors } from '../functions/json/flavor.ts';
import type { Call, JsonClauses } from '../syntax/tree/expression.ts';
import type { Span } from '../syntax/tree/name.ts';
import type { Binder } from './binder.ts';
import { coerce, type Target, typed } from './coerce.ts';
import type { Expr } from './expr.ts';
import { mistake } from './mistake.ts';
import type { Overload } from './overloads.ts';
import type { Scope } from './scope.ts';

function refuseBytes({ type }: Target, at: Span): void {
  if (baseOf(type) === byteaType) throw mistake(sqlState.feature_not_supported, 'JSON as bytea is not supported', at);
}

/** FORMAT JSON says that a string holds JSON, and is not to be quoted. */
function asJson(binder: Binder, value: Expr, at: Span): Expr {
  if (isJsonType(baseOf(value.type))) return value;
  refuseBytes(value, at);
  if (value.type.category !== 'S') {
    throw mistake(sqlState.datatype_mismatch, 'cannot use non-string types with explicit FORMAT JSON clause', at);
  }
  return coerce(binder, value, { type: jsonType }, 'explicit', at);
}

/** Without RETURNING, it makes jsonb if it is given any. What it makes is still to be cast to `target`. */
export function chooseJsonConstructor(
  node: Call,
  clauses: JsonClauses,
  { binder }: Scope,
  given: readonly Expr[],
): { overload: Overload; target: Target } {
  const args = given.map((arg, i) =>
    clauses.formatted.includes(i) ? asJson(binder, typed(binder, arg), node.args[i]) : typed(binder, arg),
  );
  const target: Target = clauses.returning
    ? binder.names.type(clauses.returning)
    : { type: args.some(({ type }) => type === jsonbType) ? jsonbType : jsonType };
  refuseBytes(target, node);
  const [json, jsonb] = flavors;
  const callee = jsonConstructor(node.name.name, clauses, target.type === jsonbType ? jsonb : json);
  return { overload: { callee, args, types: { args: args.map(({ type }) => type), returns: callee.returns } }, target };
}
