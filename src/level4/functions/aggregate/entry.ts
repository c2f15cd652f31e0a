import type { SqlType } from '../../../common/types/sql-type.ts';
import type { AggregateFunction } from '../builtin.ts';

/** A short way to write the entry of an aggregate. */
export function aggregate(
  name: string,
  params: readonly SqlType[],
  returns: SqlType,
  specialize: AggregateFunction['specialize'],
  traits?: Pick<AggregateFunction, 'acceptsNull' | 'orderedSet'>,
): AggregateFunction {
  return { kind: 'aggregate', name, params, returns, specialize, ...traits };
}
