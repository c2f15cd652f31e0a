/** Partition keys and bounds as SQL. */

import { baseOf } from '../../../common/types/user.ts';
import type { Value } from '../../../common/values/value.ts';
import type { PartitionBound, PartitionScheme, RangeEdge, TableDefinition } from '../../../level2/definitions.ts';
import { describingLocale } from '../../../level2/describe.ts';
import { collateClause } from '../../bind/object-names.ts';
import { quoteLiteral } from '../../syntax/quote.ts';
import { clauses, columnList } from './constraint.ts';
import { type Printing, printKeyExpression } from './expression.ts';

/** What follows PARTITION BY. */
export function printScheme({ id: table, partitionBy }: TableDefinition, at: Printing): string | undefined {
  const keys = partitionBy?.keys.map(({ slot = 0, expression, collated, type }) =>
    clauses(
      expression ? printKeyExpression(expression, { table }, at, false) : columnList(table, [slot], at),
      collated && collateClause(type, at),
    ),
  );
  return keys && `${partitionBy?.strategy.toUpperCase()} (${keys.join(', ')})`;
}

function printBoundValue(value: Value, { keys }: PartitionScheme, part: number, at: Printing): string {
  if (value === null || typeof value === 'boolean') return value === null ? 'NULL' : String(value);
  const type = baseOf(at.names.catalog.type(keys[part].type.oid));
  const text = type.print(value, at.locale ?? describingLocale);
  // Only these read back as their own type without quotes.
  const isBare = type.name === 'int4' ? /^\d+$/.test(text) : type.name === 'numeric' && /^\d+\.\d+$/.test(text);
  return isBare ? text : quoteLiteral(text);
}

export function printBound({ table, values, from, to, modulus, remainder }: PartitionBound, at: Printing): string {
  const scheme = at.names.catalog.get(table, 'table').partitionBy;
  if (modulus !== undefined) return `FOR VALUES WITH (modulus ${modulus}, remainder ${remainder})`;
  if (scheme && values)
    return `FOR VALUES IN (${values.map((value) => printBoundValue(value, scheme, 0, at)).join(', ')})`;
  if (!scheme || !from || !to) return 'DEFAULT';
  const edge = (parts: readonly RangeEdge[]): string =>
    parts
      .map(({ value = null, infinite }, i) =>
        infinite ? `${infinite.toUpperCase()}VALUE` : printBoundValue(value, scheme, i, at),
      )
      .join(', ');
  return `FOR VALUES FROM (${edge(from)}) TO (${edge(to)})`;
}
