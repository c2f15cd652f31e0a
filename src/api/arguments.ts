/** The `(sql, params, options)` that every method takes, checked and parsed. */
import { VarveError } from '../common/errors.ts';
import { isArrayBuffer, isDate, kindOf } from '../common/js-kind.ts';
import { limits } from '../common/limits.ts';
import { checkOptionNames } from '../common/options.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Params, QueryOptions } from '../session/result.ts';
import type { RowMode } from '../session/rows.ts';
import { type ClientStatement, parse } from '../session/statement.ts';
import { Sql } from './sql.ts';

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

export function statementsOf(sql: string | Sql, params: Params = noParams, options?: QueryOptions): ClientStatement[] {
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
    return statementsOf(text, values, options);
  }
  const commands = parse(sql);
  if (commands.length > 1 && params.length > 0) {
    throw new VarveError(sqlState.syntax_error, 'cannot insert multiple commands into a prepared statement', {
      hint: 'A script takes no parameters. Run its statements one by one, in transact.',
    });
  }
  const mode = modeOf(options);
  return commands.length === 1
    ? [{ command: commands[0], args: params, mode }]
    : commands.map((command) => ({ command, mode }));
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

/** Copies the parameters, for statements that run later: by then the caller may have changed what it passed. */
export function withCopiedParams(statements: readonly ClientStatement[]): ClientStatement[] {
  return statements.map(({ command, args, mode }) => ({ command, args: args?.map((arg) => copyOf(arg, 0)), mode }));
}

/** A script that spells out `BEGIN … COMMIT` asks for just the one transaction that `store.execute` gives it anyway. */
export function withoutBeginAndCommit(statements: ClientStatement[]): ClientStatement[] {
  const last = statements.at(-1)?.command.statement;
  if (last?.kind !== 'commit' || last.chain) return statements;
  const begin = statements.findIndex(
    ({ command: { statement } }) => statement.kind === 'begin' && !statement.modes.readOnly,
  );
  return begin < 0 ? statements : statements.slice(0, -1).toSpliced(begin, 1);
}
