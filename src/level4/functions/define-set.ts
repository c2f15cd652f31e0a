/** A short way to write the entry of a function that gives a set of rows. */
import type { SqlType } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import type { CallTypes, Implementation, SetFunction } from './builtin.ts';

export function setOf(
  name: string,
  params: readonly SqlType[],
  returns: SqlType,
  specialize: (types: CallTypes) => Implementation<Iterable<Value>>,
  traits?: Partial<Pick<SetFunction, 'columns' | 'defaults' | 'acceptsNull' | 'volatility' | 'resultName'>>,
): SetFunction {
  const optional = traits?.defaults?.length;
  return { kind: 'set', name, params, returns, volatility: 'immutable', optional, specialize, ...traits };
}
