/** Short ways to write an entry in a table of functions. */
import type { SqlType } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import type { CallTypes, Implementation, ScalarFunction } from './builtin.ts';

type Traits = Partial<
  Pick<
    ScalarFunction,
    'variadic' | 'paramNames' | 'defaults' | 'acceptsNull' | 'nullSpreadsToNothing' | 'volatility' | 'castsToText'
  >
>;

/** A function whose implementation depends on the types of the call. */
export function generic(
  name: string,
  params: readonly SqlType[],
  returns: SqlType,
  specialize: (types: CallTypes) => Implementation<Value>,
  traits?: Traits,
): ScalarFunction {
  const optional = traits?.defaults?.length;
  return { kind: 'scalar', name, params, returns, volatility: 'immutable', optional, specialize, ...traits };
}

export function scalar(
  name: string,
  params: readonly SqlType[],
  returns: SqlType,
  implementation: Implementation<Value>,
  traits?: Traits,
): ScalarFunction {
  return generic(name, params, returns, () => implementation, traits);
}
