/** The `(sql, params, options)` that every method takes, checked and parsed. */

import { VarveError } from '../common/errors.ts';
import { isArrayBuffer, isDate, kindOf } from '../common/js-kind.ts';
import { limits } from '../common/limits.ts';
import { checkOptionNames } from '../common/options.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Locale, SqlType } from '../common/types/sql-type.ts';
import type { Value } from '../common/values/value.ts';
import { type Command, commandsOf, explainError } from '../level4/engine.ts';
import type { Params, QueryOptions } from '../session/result.ts';
import type { RowMode } from '../session/rows.ts';
import { Sql } from './sql.ts';

export interface Request {
  readonly commands: readonly Command[];
  readonly params: Params;
  readonly mode: RowMode;
}

const noParams: Params = [];
const optionNames = ['rows'];

function modeOf(options: QueryOptions | undefined): RowMode {
  if (options === undefined) return 'object';
  checkOptionNames('a statement', options, optionNames);
  const mode = options.rows ?? 'object';
  if (mode === 'object' || mode === 'array' || mode === 'text') return mode;
  throw new VarveError(
    sqlState.invalid_parameter_value,
    `option rows must be "object", "array" or "text", not "${String(mode)}"`,
  );
}

export function parse(text: string): readonly Command[] {
  try {
    return commandsOf(text);
  } catch (error) {
    throw explainError(error, text);
  }
}

export function requestOf(sql: string | Sql, params: Params = noParams, options?: QueryOptions): Request {
  if (!Array.isArray(params)) {
    throw new VarveError(sqlState.invalid_parameter_value, 'the parameters must be an array', {
      hint: 'Options go in the third argument.',
    });
  }
  if (typeof sql !== 'string') {
    if (!(sql instanceof Sql))
      throw new VarveError(sqlState.invalid_parameter_value, 'the SQL must be a string, or a value of the sql tag');
    if (params.length > 0)
      throw new VarveError(sqlState.invalid_parameter_value, 'a value of the sql tag brings its own parameters');
    const { text, values } = sql.flatten();
    return requestOf(text, values, options);
  }
  const commands = parse(sql);
  if (commands.length > 1 && params.length > 0) {
    throw new VarveError(sqlState.syntax_error, 'cannot insert multiple commands into a prepared statement', {
      hint: 'A script takes no parameters. Run its statements one by one, in transact.',
    });
  }
  return { commands, params, mode: modeOf(options) };
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function copyOf(value: unknown, depth: number): unknown {
  if (!isObject(value)) return value;
  if (depth > limits.nestingDepth)
    throw new VarveError(sqlState.statement_too_complex, 'a parameter is nested too deeply, or holds itself');
  if (Array.isArray(value)) return Array.from(value, (item) => copyOf(item, depth + 1));
  if (isDate(value)) return new Date(value.getTime());
  // A Buffer's own `slice` does not copy.
  if (value instanceof Uint8Array) return Uint8Array.prototype.slice.call(value);
  if (isArrayBuffer(value) || ArrayBuffer.isView(value)) return structuredClone(value);
  if ('toJSON' in value && typeof value.toJSON === 'function') {
    const json = copyOf(value.toJSON(), depth + 1);
    return { toJSON: () => json };
  }
  if (kindOf(value) !== 'Object') return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyOf(item, depth + 1)]));
}

/** For a request that may run later: by then the caller may have changed what it passed. */
export function detached({ commands, params, mode }: Request): Request {
  return { commands, params: params.map((param) => copyOf(param, 0)), mode };
}

export function checkParameterCount(given: number, wanted: number): void {
  if (given === wanted) return;
  throw new VarveError(
    sqlState.protocol_violation,
    `the statement takes ${wanted} parameter${wanted === 1 ? '' : 's'}, but got ${given}`,
  );
}

/** `undefined` is NULL, as it is to PostgreSQL's drivers. */
export function valuesOf(params: Params, types: readonly SqlType[], locale: Locale): Value[] {
  checkParameterCount(params.length, types.length);
  const values = new Array<Value>(types.length);
  let i = 0;
  try {
    for (; i < types.length; i++) {
      const param = params[i];
      values[i] = param === null || param === undefined ? null : types[i].fromJs(param, locale);
    }
  } catch (error) {
    if (error instanceof VarveError) error.detail ??= `The value is that of parameter $${i + 1}.`;
    throw error;
  }
  return values;
}
