/** Chooses among the functions or operators of one name, and fits the arguments to the choice. */

import { sqlState } from '../../common/sql-state.ts';
import { findCast } from '../../common/types/casts.ts';
import { type Collated, isCollatable } from '../../common/types/collation.ts';
import { anyType } from '../../common/types/pseudo.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import type { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import type { Builtin, CallTypes, Implementation, ScalarFunction, SetFunction } from '../functions/builtin.ts';
import { type ResolvedCall, resolveCall } from '../functions/resolve.ts';
import type { Call, Expression } from '../syntax/tree/expression.ts';
import type { Span } from '../syntax/tree/name.ts';
import type { Binder } from './binder.ts';
import { coerce, typed } from './coerce.ts';
import { commonCollation, refuseSearch } from './collation.ts';
import { compare, isComparator, noSuchOperator } from './compare.ts';
import { call, constant, type Expr } from './expr.ts';
import { mistake } from './mistake.ts';
import { isSystemName, written } from './names.ts';
import { readsConnection, withCatalog } from './object-types.ts';
import { fitRoutine, isOutput, type RoutineSignature, routineSignatures } from './routine-call.ts';
import type { Scope } from './scope.ts';

export interface Overload<F extends Builtin = Builtin> {
  readonly callee: F;
  /** In the order of the parameters, with defaults filled in. */
  readonly args: readonly Expr[];
  readonly types: CallTypes;
  /** The last argument is an array that holds the variadic ones. */
  readonly spread?: boolean;
}

type Resolution = Exclude<ReturnType<typeof resolveCall<Builtin>>, string>;

function fitArguments(binder: Binder, found: Resolution, given: readonly Expr[], at: Span): Overload {
  const callee = found.signature;
  const args: Expr[] = [];
  given.forEach((arg, i) => {
    const place = callee.variadic ? i : found.positions[i];
    const anything = callee.params[Math.min(place, callee.params.length - 1)] === anyType;
    args[place] = anything ? typed(binder, arg) : coerce(binder, arg, { type: found.args[i] }, 'implicit', at);
  });
  const defaults = ('defaults' in callee && callee.defaults) || [];
  const firstOptional = callee.params.length - defaults.length;
  for (let i = firstOptional; i < callee.params.length; i++)
    args[i] ??= constant(callee.params[i], defaults[i - firstOptional]);
  const collator = commonCollation(args, at)?.collator;
  refuseSearch(callee.name, args, collator, at);
  const returns = withCatalog(found.returns, binder);
  return { callee, args, types: { args: args.map((arg) => arg.type), returns, collator } };
}

/** The type and collation of what a call gives. */
export function resultOf({ args, types }: Overload, type = types.returns): Collated {
  return { type, collation: isCollatable(type) ? commonCollation(args) : undefined };
}

function noSuchRoutine(binder: Binder, node: Call, args: readonly Expr[], what: string, ambiguous: boolean): Error {
  const shown = `${written(node.name).join('.')}(${args.map((arg) => arg.type.label).join(', ')})`;
  if (ambiguous) return mistake(sqlState.ambiguous_function, `${what} ${shown} is not unique`, node);
  if (binder.names.lacksSchema(node.name)) {
    return mistake(sqlState.invalid_schema_name, `schema "${node.name.schema}" does not exist`, node);
  }
  return mistake(sqlState.undefined_function, `${what} ${shown} does not exist`, node, {
    hint: `No ${what} matches the given name and argument types. You might need to add explicit type casts.`,
  });
}

/** Functions that PostgreSQL keeps in the schema of an extension, which a dump writes before their names. */
const ofExtensions = new Set(['uuid_generate_v4', 'gen_random_uuid']);

function builtinsFor({ name }: Call, { names, library }: Binder): readonly Builtin[] {
  const isFree = (): boolean => names.candidates('routine', name).length === 0;
  const inCatalog = isSystemName(name) || (ofExtensions.has(name.name) && isFree());
  return library
    .functions(name.name)
    .filter(({ schema, extension }) => (schema ? schema === name.schema : extension ? isFree() : inCatalog));
}

function choose(binder: Binder, node: Call, args: readonly Expr[], procedure: boolean): Overload {
  const ordered = node.withinGroup !== undefined;
  const builtins = builtinsFor(node, binder).filter(
    (each) => (each.kind === 'aggregate' && each.orderedSet === true) === ordered,
  );
  const created = ordered ? [] : routineSignatures(binder, node, procedure);
  const names = node.argumentNames;
  const argNames = names && [...args.slice(names.length).map(() => undefined), ...names];
  const spread = node.variadic ? args.at(-1) : undefined;
  const types = args.map((arg) => (arg === spread ? (arg.type.element ?? arg.type) : arg.type));
  const among = <S extends Builtin | RoutineSignature>(
    candidates: readonly S[],
  ): ResolvedCall<S> | 'none' | 'ambiguous' =>
    resolveCall(spread ? candidates.filter((each) => each.variadic) : candidates, types, { argNames });
  const own = created.length > 0 && binder.names.hidesBuiltin('routine', node.name) ? among(created) : 'none';
  const found = own === 'none' ? among<Builtin | RoutineSignature>([...builtins, ...created]) : own;
  const what = procedure ? 'procedure' : 'function';
  if (typeof found === 'string') throw noSuchRoutine(binder, node, args, what, found === 'ambiguous');
  binder.trace?.calls.set(node, found);
  const { signature } = found;
  if ((!('kind' in signature) && signature.routine.procedure) !== procedure) {
    const hint = procedure ? 'To call a function, use SELECT.' : 'To call a procedure, use CALL.';
    throw mistake(sqlState.wrong_object_type, `${node.name.name} is not a ${what}`, node, { hint });
  }
  if (!('kind' in signature)) return fitRoutine(binder, { ...found, signature }, args, node);
  if (!spread) return fitArguments(binder, { ...found, signature }, args, node);
  if (!spread.type.element) throw mistake(sqlState.datatype_mismatch, 'VARIADIC argument must be an array', node);
  const fitted = fitArguments(
    binder,
    { ...found, signature },
    args.with(-1, constant(spread.type.element, null)),
    node,
  );
  return { ...fitted, args: fitted.args.with(-1, spread), spread: true };
}

export function chooseFunction(binder: Binder, node: Call, args: readonly Expr[]): Overload {
  return choose(binder, node, args, false);
}

/** The call of a procedure, and the argument that was written for each of its output parameters. */
export function resolveProcedure(node: Call, scope: Scope): { expr: Expr; outputs: (Expression | undefined)[] } {
  const { binder } = scope;
  const inner = scope.in({ name: 'CALL arguments', noSubqueries: true });
  const overload = choose(
    binder,
    node,
    node.args.map((arg) => binder.expression(arg, inner)),
    true,
  );
  const { callee } = overload;
  if (callee.kind !== 'scalar' || !callee.routine)
    throw mistake(sqlState.wrong_object_type, `${node.name.name} is not a procedure`, node);
  const names = node.argumentNames ?? [];
  const unnamed = node.args.length - names.length;
  const argumentFor = (name: string, place: number): Expression | undefined =>
    place < unnamed ? node.args[place] : names.includes(name) ? node.args[unnamed + names.indexOf(name)] : undefined;
  const outputs = callee.routine.parameters.flatMap((each, i) => (isOutput(each) ? [argumentFor(each.name, i)] : []));
  return { expr: scalarCall({ ...overload, callee }), outputs };
}

/** The implementation to call, and the argument from which on it takes an array. */
export function specialized<F extends ScalarFunction | SetFunction>({
  callee,
  args,
  types,
  spread,
}: Overload<F>): {
  implementation: ReturnType<F['specialize']>;
  rest: number | undefined;
} {
  type Made = ReturnType<F['specialize']>;
  const last = callee.params.length - 1;
  if (!spread) return { implementation: callee.specialize(types) as Made, rest: callee.variadic ? last : undefined };
  // How many arguments there are is known only from the array.
  const spreading: Implementation<unknown> = (...values: Value[]) => {
    if (values[last] === null && !callee.nullSpreadsToNothing) return null;
    const elements = (values[last] as SqlArray | null)?.elements ?? [];
    const listed = [...types.args.slice(0, last), ...elements.map(() => types.args[args.length - 1])];
    return Reflect.apply(callee.specialize({ ...types, args: listed }), undefined, values.with(last, elements));
  };
  return { implementation: spreading as Made, rest: undefined };
}

function printsAlike(type: SqlType): boolean {
  return !readsConnection(type) && !findCast(type, textType)?.stable;
}

export function scalarCall(overload: Overload<ScalarFunction>): Expr {
  const { callee, args, types } = overload;
  const { implementation, rest } = specialized(overload);
  return call(callee.name, types.returns, args, implementation, {
    strict: !callee.acceptsNull,
    volatility: callee.castsToText && types.args.every(printsAlike) ? 'immutable' : callee.volatility,
    rest,
    routine: callee.routine,
  });
}

export function applyOperator(binder: Binder, left: Expr | undefined, operator: string, right: Expr, at: Span): Expr {
  if (left && isComparator(operator)) return compare(binder, left, operator, right, at);
  const args = left ? [left, right] : [right];
  const types = args.map((arg) => arg.type);
  const found = resolveCall(binder.library.functions(operator), types, { operator: true });
  if (found === 'ambiguous') {
    const shown = `${left ? `${left.type.label} ` : ''}${operator} ${right.type.label}`;
    throw mistake(sqlState.ambiguous_function, `operator is not unique: ${shown}`, at, {
      hint: 'You might need to add explicit type casts.',
    });
  }
  if (found === 'none' || found.signature.kind !== 'scalar') throw noSuchOperator(left, operator, right, at);
  return scalarCall({ ...fitArguments(binder, found, args, at), callee: found.signature });
}
