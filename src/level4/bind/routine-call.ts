/**
 * Binds a call of a created function or procedure. It competes with the built-in functions by its signature, and once
 * chosen looks like one of them, with its defaults filled in and its variadic arguments made into an array.
 */

import { sqlState } from '../../common/sql-state.ts';
import {
  anycompatiblearrayType,
  anycompatibleType,
  anyelementType,
  triggerType,
  voidType,
} from '../../common/types/pseudo.ts';
import { recordOf } from '../../common/types/record.ts';
import { noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import type { Parameter, RoutineDefinition } from '../../level2/definitions.ts';
import type { Execution } from '../execution.ts';
import type { CallTypes, ScalarFunction, SetFunction, Signature } from '../functions/builtin.ts';
import { bindTypes, isPolymorphic, substitute } from '../functions/polymorphism.ts';
import type { ResolvedCall } from '../functions/resolve.ts';
import type { Call } from '../syntax/tree/expression.ts';
import type { Binder } from './binder.ts';
import { coerce } from './coerce.ts';
import { commonCollation, implicit } from './collation.ts';
import { call, type Expr } from './expr.ts';
import { mistake } from './mistake.ts';
import { isInput } from './object-names.ts';
import type { Overload } from './overloads.ts';
import { requireExecute } from './read-rights.ts';
import { bindStored } from './stored.ts';

export interface RoutineSignature extends Signature {
  readonly routine: RoutineDefinition;
}

export function isOutput({ mode }: Parameter): boolean {
  return mode === 'out' || mode === 'inout' || mode === 'table';
}

/** Those that a call has arguments for. CALL has them for outputs too. */
export function listedParameters({ parameters, procedure }: RoutineDefinition): readonly Parameter[] {
  return procedure ? parameters : parameters.filter(isInput);
}

export function variadicElement(array: SqlType): SqlType | undefined {
  if (!isPolymorphic(array)) return array.element;
  return array === anycompatiblearrayType ? anycompatibleType : array.name === 'anyarray' ? anyelementType : undefined;
}

/** What a routine gives, if its parameters have these types and it is declared to return that. */
export function resultType(routine: RoutineDefinition, types: readonly SqlType[], declared: SqlType): SqlType {
  const outputs = routine.parameters.flatMap((each, i) => (isOutput(each) ? { name: each.name, type: types[i] } : []));
  if (outputs.length < (routine.procedure ? 1 : 2)) return declared;
  return recordOf(outputs.map(({ name, type }, i) => ({ name: name || `column${i + 1}`, type, typmod: noTypmod })));
}

export function routineSignatures({ names }: Binder, { name }: Call, procedure: boolean): RoutineSignature[] {
  return names.candidates('routine', name).flatMap((routine) => {
    if (routine.kind !== 'routine') return [];
    const listed = procedure ? listedParameters(routine) : routine.parameters.filter(isInput);
    const params = listed.map(({ type, mode }) => {
      const declared = names.catalog.type(type.oid);
      return (mode === 'variadic' && variadicElement(declared)) || declared;
    });
    return {
      routine,
      name: name.name,
      params,
      paramNames: listed.map((each) => each.name),
      variadic: listed.at(-1)?.mode === 'variadic',
      optional: listed.filter((each) => each.default).length,
      returns: voidType,
    };
  });
}

/** One expression for each listed parameter. */
function argumentsFor(
  binder: Binder,
  { signature, positions, args }: ResolvedCall<RoutineSignature>,
  given: readonly Expr[],
  node: Call,
): Expr[] {
  const fitted = (expr: Expr, type: SqlType, by: Binder = binder): Expr =>
    coerce(by, expr, { type }, 'assignment', node);
  return listedParameters(signature.routine).map((parameter, place) => {
    const declared = binder.names.catalog.type(parameter.type.oid);
    const own = given.flatMap((expr, i) => (positions[i] === place ? { expr, type: args[i] } : []));
    if (own.length === 0 && parameter.default) {
      const value = bindStored(binder, parameter.default);
      return isPolymorphic(declared) ? value : fitted(value, declared, binder.stored(parameter.default));
    }
    if (parameter.mode !== 'variadic') return fitted(own[0].expr, own[0].type);
    const array = substitute(declared, { element: own[0].type, compatible: own[0].type });
    if (node.variadic) return fitted(own[0].expr, array);
    const elements = own.map(({ expr, type }) => fitted(expr, type));
    return call('ARRAY', array, elements, (values: Value[]) => new SqlArray(values), { strict: false, rest: 0 });
  });
}

export function fitRoutine(
  binder: Binder,
  found: ResolvedCall<RoutineSignature>,
  given: readonly Expr[],
  node: Call,
): Overload<ScalarFunction | SetFunction> {
  const { names, library, findings } = binder;
  const { routine, name } = found.signature;
  if (routine.returns.oid === triggerType.oid)
    throw mistake(sqlState.feature_not_supported, 'trigger functions can only be called as triggers', node);
  names.use(routine, node.name);
  requireExecute(binder, routine);
  // A body runs on today's database, whatever time the text that calls it is from.
  const impurity = binder.past && library.routines.impurityOf(routine, library);
  if (impurity)
    throw mistake(
      sqlState.feature_not_supported,
      `function ${name} cannot be called as of a point, because its body ${impurity}`,
      node,
    );
  findings.callsRoutines = true;
  const listed = listedParameters(routine);
  const all = argumentsFor(binder, found, given, node);
  const declared = ({ type }: Pick<Parameter, 'type'>): SqlType => names.catalog.type(type.oid);
  const bindings = bindTypes(
    listed.map(declared),
    all.map(({ type }) => type),
  );
  if (!bindings) throw mistake(sqlState.datatype_mismatch, 'arguments of polymorphic types are not all alike', node);
  const parameters = routine.parameters.map((each) => {
    const type = declared(each);
    const passed = type.category === 'P' || type.element?.category === 'P' ? all[listed.indexOf(each)] : undefined;
    return passed && !isPolymorphic(type) ? passed.type : substitute(type, bindings);
  });
  const returns = resultType(routine, parameters, substitute(declared({ type: routine.returns }), bindings));
  const args = all.filter((_, i) => isInput(listed[i]));
  const outputs = routine.parameters.filter(isOutput);
  const common = {
    name,
    params: args.map(({ type }) => type),
    returns,
    acceptsNull: !routine.strict,
    // Whatever it is declared to be, it may read tables, and it runs only in a transaction.
    volatility: routine.volatility === 'volatile' ? 'volatile' : 'reading',
    routine,
    resultName: (outputs.length === 1 && outputs[0].name) || undefined,
  } as const;
  const { collation } = implicit({ type: returns, collation: commonCollation(args, node) });
  const implement = (types: CallTypes): ((...values: unknown[]) => Value[]) => {
    const run = library.routines.implement(routine, parameters, types.returns, library, collation);
    // An implementation is passed its arguments, and then the execution.
    return (...values) => run(values as Value[], values[args.length] as Execution);
  };
  const scalar = (types: CallTypes): ((...values: unknown[]) => Value) => {
    const run = implement(types);
    return (...values) => run(...values)[0] ?? null;
  };
  const callee: ScalarFunction | SetFunction = routine.returnsSet
    ? { ...common, kind: 'set', specialize: implement }
    : { ...common, kind: 'scalar', specialize: scalar };
  return { callee, args, types: { args: common.params, returns } };
}
