/**
 * The library's synchronous calls: `query`, `iterate`, `with`, and those of a scope. They run in a transaction that
 * the caller begins and ends, and cannot wait for anything, so they need no driver.
 */
import { watch } from '../common/meter.ts';
import { explainError } from '../level4/engine.ts';
import type { Execution } from '../level4/execution.ts';
import { type Prepared, type StartOptions, start } from '../level4/prepared.ts';
import type { Txn } from '../level4/txn.ts';
import type { Ledger } from '../txn/ledger.ts';
import { refuseCheckpoint } from './checkpoint.ts';
import { prepareStatement, refreshFor, runStatement } from './prepare.ts';
import { columnsOf, emptyResult, type Result, type Row } from './result.ts';
import { converterOf, type RowMode, withConverted } from './rows.ts';
import { type ClientStatement, valuesOf } from './statement.ts';

const lazily: StartOptions = { lazy: true };

function drain(statement: ClientStatement, prepared: Prepared, execution: Execution): Row[] {
  const convert = prepared.columns && converterOf(prepared.columns, statement.mode);
  const outer = watch(execution);
  let rows: Row[] = [];
  try {
    for (const batch of runStatement(statement, prepared, execution)) {
      if (convert) rows = withConverted(rows, batch, convert, execution);
    }
    return rows;
  } finally {
    watch(outer);
  }
}

function executeOne(txn: Txn, statement: ClientStatement): Result {
  try {
    refuseCheckpoint(statement);
    const prepared = prepareStatement(txn, statement);
    const execution = start(prepared, txn, valuesOf(statement, prepared, txn));
    const rows = drain(statement, prepared, execution);
    const count = prepared.columns ? rows.length : execution.count;
    return { command: prepared.command, count, columns: columnsOf(prepared), rows };
  } catch (error) {
    throw explainError(error, statement.command.text);
  }
}

/** Gives the result of the last statement. A failure undoes nothing: the caller must drop or restore the transaction. */
export function execute(txn: Txn, statements: readonly ClientStatement[]): Result {
  let result: Result | undefined;
  for (const statement of statements) result = executeOne(txn, statement);
  return result ?? emptyResult();
}

/** As `execute`, in a transaction that keeps locks. */
export function executeLocking(ledger: Ledger, txn: Txn, statements: readonly ClientStatement[]): Result {
  let result: Result | undefined;
  for (const statement of statements) {
    refreshFor(ledger, txn, statement);
    result = executeOne(txn, statement);
    txn.lockWrites();
    txn.session.locks.fallIdle();
  }
  return result ?? emptyResult();
}

/** As `execute`, without the cost of describing the rows. */
export function query(txn: Txn, statements: readonly ClientStatement[]): Row[] {
  if (statements.length !== 1) return execute(txn, statements).rows;
  const statement = statements[0];
  try {
    refuseCheckpoint(statement);
    const prepared = prepareStatement(txn, statement);
    return drain(statement, prepared, start(prepared, txn, valuesOf(statement, prepared, txn)));
  } catch (error) {
    throw explainError(error, statement.command.text);
  }
}

/** A mistake in the statement or its parameters is thrown at once, and not by the first `next`. */
export function iterate(txn: Txn, statements: readonly ClientStatement[]): IterableIterator<Row> {
  execute(txn, statements.slice(0, -1));
  const statement = statements.at(-1);
  if (!statement) return [].values();
  const { command, mode } = statement;
  try {
    refuseCheckpoint(statement);
    const prepared = prepareStatement(txn, statement);
    return stream(prepared, start(prepared, txn, valuesOf(statement, prepared, txn), lazily), mode, command.text);
  } catch (error) {
    throw explainError(error, command.text);
  }
}

function* stream(
  prepared: Prepared,
  execution: Execution,
  mode: RowMode | undefined,
  text: string,
): IterableIterator<Row> {
  const convert = prepared.columns && converterOf(prepared.columns, mode);
  let outer = watch(execution);
  try {
    for (const batch of prepared.run(execution)) {
      if (!convert) continue;
      for (const row of batch) {
        const converted = convert(row, execution);
        watch(outer);
        try {
          yield converted;
        } finally {
          outer = watch(execution);
        }
      }
    }
  } catch (error) {
    throw explainError(error, text);
  } finally {
    watch(outer);
  }
}
