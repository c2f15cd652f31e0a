/**
 * Polymorphic parameters come in two families. All of a call's `anyelement` family must stand for exactly one type;
 * its `anycompatible` family is cast to a common one.
 */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { arrayOf } from '../../common/types/array.ts';
import { sameType } from '../../common/types/casts.ts';
import {
  anyarrayType,
  anycompatiblearrayType,
  anycompatibleType,
  anyenumType,
  anynonarrayType,
  polymorphicTypes,
} from '../../common/types/pseudo.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { commonType, isUnknown } from './common-type.ts';

/** What each family stands for in one call. `element` is absent if only unknown literals were given for it. */
export interface TypeBindings {
  readonly element: SqlType | undefined;
  readonly compatible: SqlType;
}

export function isPolymorphic(type: SqlType): boolean {
  return type.category === 'P' && polymorphicTypes.includes(type);
}

function isArrayParam(param: SqlType): boolean {
  return param === anyarrayType || param === anycompatiblearrayType;
}

function isCompatibleParam(param: SqlType): boolean {
  return param === anycompatibleType || param === anycompatiblearrayType;
}

/** Undefined if the arguments contradict the parameters or one another. */
export function bindTypes(params: readonly SqlType[], args: readonly SqlType[]): TypeBindings | undefined {
  const exact: SqlType[] = [];
  const loose: SqlType[] = [];
  for (const [i, param] of params.entries()) {
    if (!isPolymorphic(param) || isUnknown(args[i])) continue;
    const type = isArrayParam(param) ? args[i].element : args[i];
    if (!type) return undefined;
    (isCompatibleParam(param) ? loose : exact).push(type);
  }
  const element = exact.at(0);
  const compatible = commonType(loose);
  if (!compatible || !exact.every((type) => sameType(type, exact[0]))) return undefined;
  if (params.includes(anynonarrayType) && element?.element) return undefined;
  if (params.includes(anyenumType) && element?.category !== 'E') return undefined;
  return { element, compatible };
}

/** The actual type that a declared one stands for. */
export function substitute(declared: SqlType, bindings: TypeBindings): SqlType {
  if (!isPolymorphic(declared)) return declared;
  const type = isCompatibleParam(declared) ? bindings.compatible : bindings.element;
  if (!type)
    throw new VarveError(
      sqlState.datatype_mismatch,
      'could not determine polymorphic type because input has type unknown',
    );
  if (!isArrayParam(declared)) return type;
  if (type.element && !type.base)
    throw new VarveError(sqlState.undefined_object, `could not find array type for data type ${type.label}`);
  return arrayOf(type);
}
