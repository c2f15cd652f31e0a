/** These look at the type of an argument, so they are usually given NULL: `enum_range(NULL::mood)`. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { anyarrayType, anyenumType } from '../../common/types/pseudo.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import type { Builtin, CallTypes } from './builtin.ts';
import { generic } from './define.ts';

function memberAt({ args: [type] }: CallTypes, index: number): Value {
  const member = type.members?.at(index);
  if (member === undefined)
    throw new VarveError(sqlState.object_not_in_prerequisite_state, `enum ${type.label} contains no values`);
  return member;
}

function range({ args: [type] }: CallTypes, low: number | null, high: number | null): SqlArray {
  const members = type.members ?? [];
  return new SqlArray(
    members.slice(low === null ? 0 : members.indexOf(low), high === null ? undefined : members.indexOf(high) + 1),
  );
}

const traits = { acceptsNull: true, volatility: 'stable' } as const;

export const enumFunctions: readonly Builtin[] = [
  generic('enum_first', [anyenumType], anyenumType, (types) => () => memberAt(types, 0), traits),
  generic('enum_last', [anyenumType], anyenumType, (types) => () => memberAt(types, -1), traits),
  generic('enum_range', [anyenumType], anyarrayType, (types) => () => range(types, null, null), traits),
  generic(
    'enum_range',
    [anyenumType, anyenumType],
    anyarrayType,
    (types) => (low: number | null, high: number | null) => range(types, low, high),
    traits,
  ),
];
