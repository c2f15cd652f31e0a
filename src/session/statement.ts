/** A statement with its parameters, as the library, the command and the server all hand it over. */
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Locale, SqlType } from '../common/types/sql-type.ts';
import type { Value } from '../common/values/value.ts';
import { type Command, commandsOf, explainError, type PrepareOptions } from '../level4/engine.ts';
import type { Prepared } from '../level4/prepared.ts';
import type { RowMode } from './rows.ts';

export interface ClientStatement extends PrepareOptions {
  readonly command: Command;
  /** Gives a value for each parameter, once their types are known. Without it, `args` are a program's values. */
  values?(prepared: Prepared, locale: Locale): Value[];
  /** The form in which a program wants the rows. */
  readonly mode?: RowMode;
  /** Whether a client of the server wants each column in the binary format. */
  readonly formats?: readonly boolean[];
  /** Outside BEGIN, it is committed by itself, though its text may hold other statements. */
  readonly commitsAlone?: boolean;
  /** The plan whose columns the client has been told of already. */
  readonly described?: Prepared;
}

export function parse(text: string): readonly Command[] {
  try {
    return commandsOf(text);
  } catch (error) {
    throw explainError(error, text);
  }
}

export function checkParameterCount(given: number, wanted: number): void {
  if (given === wanted) return;
  throw new VarveError(
    sqlState.protocol_violation,
    `the statement takes ${wanted} parameter${wanted === 1 ? '' : 's'}, but got ${given}`,
  );
}

/** `undefined` is NULL, as it is to PostgreSQL's drivers. */
function fromProgram(args: readonly unknown[], types: readonly SqlType[], locale: Locale): Value[] {
  checkParameterCount(args.length, types.length);
  const values = new Array<Value>(types.length);
  let i = 0;
  try {
    for (; i < types.length; i++) {
      const arg = args[i];
      values[i] = arg === null || arg === undefined ? null : types[i].fromJs(arg, locale);
    }
  } catch (error) {
    if (error instanceof VarveError) error.detail ??= `The value is that of parameter $${i + 1}.`;
    throw error;
  }
  return values;
}

/** The statement's parameters, as values of the types that its plan takes. */
export function valuesOf(statement: ClientStatement, prepared: Prepared, locale: Locale): Value[] {
  if (!statement.values) return fromProgram(statement.args ?? [], prepared.parameters, locale);
  const values = statement.values(prepared, locale);
  checkParameterCount(values.length, prepared.parameters.length);
  return values;
}

const counted = new Set(['SELECT', 'UPDATE', 'DELETE', 'MERGE', 'COPY', 'FETCH', 'MOVE']);

/** PostgreSQL's command tag, such as `UPDATE 3`. */
export function commandTag(command: string, count: number): string {
  if (command === 'INSERT') return `INSERT 0 ${count}`;
  return counted.has(command) ? `${command} ${count}` : command;
}
