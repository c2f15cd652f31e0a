/** A short way to write a function that reads the catalog or the session. */

import type { SqlType } from '../../../common/types/sql-type.ts';
import { type Field, noTypmod } from '../../../common/types/sql-type.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Library } from '../../bind/binder.ts';
import type { Execution } from '../../execution.ts';
import type { ScalarFunction } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';
import { Inspection } from '../inspection.ts';

/** Its implementation takes an `Inspection` and then the arguments, and may give undefined for NULL. */
export type Reading = (
  name: string,
  params: readonly SqlType[],
  returns: SqlType,
  implementation: (at: Inspection, ...args: never[]) => Value | undefined,
  traits?: Parameters<typeof scalar>[4],
) => ScalarFunction;

export function readingIn(library: Library): Reading {
  return (name, params, returns, implementation, traits) => {
    const call = (...values: unknown[]): Value => {
      const at = new Inspection(values.pop() as Execution, library);
      return Reflect.apply(implementation, undefined, [at, ...values]) ?? null;
    };
    return scalar(name, params, returns, call, { volatility: 'reading', ...traits });
  };
}

export function fieldsNamed(types: Readonly<Record<string, SqlType>>): Field[] {
  return Object.entries(types).map(([name, type]) => ({ name, type, typmod: noTypmod }));
}
