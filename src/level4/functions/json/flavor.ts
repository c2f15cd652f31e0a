/** Most JSON functions exist twice, as `json_x` and `jsonb_x`. A flavor holds all that differs between the two. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { jsonbType, jsonType } from '../../../common/types/json.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { checkNesting, jsonKind } from '../../../common/values/json-text.ts';
import { toJsonb } from '../../../common/values/jsonb.ts';

export interface Flavor {
  readonly name: 'json' | 'jsonb';
  readonly type: SqlType;
  /** The SQLSTATE for a NULL key. */
  readonly nullKeyCode: string;
  /** Makes a value of the type from valid JSON text that a function has put together. */
  finish(json: string): string;
}

export const flavors: readonly Flavor[] = [
  { name: 'json', type: jsonType, nullKeyCode: sqlState.null_value_not_allowed, finish: checkNesting },
  {
    name: 'jsonb',
    type: jsonbType,
    nullKeyCode: sqlState.invalid_parameter_value,
    finish: (json) => toJsonb(checkNesting(json)),
  },
];

/** Passes on the argument of a function that works on only one kind of container. */
export function expectKind(json: string, kind: 'object' | 'array', functionName: string): string {
  const found = jsonKind(json);
  if (found === kind) return json;
  const what = found === 'object' || found === 'array' ? `an ${found}` : 'a scalar';
  throw new VarveError(sqlState.invalid_parameter_value, `cannot call ${functionName} on ${what}`, {
    detail: `It needs an ${kind}.`,
  });
}
