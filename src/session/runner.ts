/** Runs statements on one transaction's work, with a program's values going in and coming out. It undoes nothing. */

import { type Request, valuesOf } from '../api/arguments.ts';
import { unsupported, VarveError } from '../common/errors.ts';
import { append, watch } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Locale } from '../common/types/sql-type.ts';
import type { WriteSet } from '../level3/write-set.ts';
import { type Command, explainError, type PrepareOptions, prepare } from '../level4/engine.ts';
import { type Execution, Txn } from '../level4/execution.ts';
import type { Journal, Step } from '../level4/journal.ts';
import { type Batch, type Prepared, type StartOptions, start } from '../level4/prepared.ts';
import type { SessionState } from '../level4/session-state.ts';
import { prepareDeallocate, prepareExecute, preparePrepare } from './named-statements.ts';
import { emptyResult, type Params, type Result, type Row } from './result.ts';
import { converterOf, type RowMode } from './rows.ts';
import { prepareDiscard, prepareReset, prepareSet, prepareSetTransaction, prepareShow } from './settings.ts';

/** These touch the session and not the database, so a replay has no need of them. */
const sessionKinds = new Set<Command['statement']['kind']>([
  'set',
  'setTransaction',
  'reset',
  'show',
  'discard',
  'prepare',
  'deallocate',
]);

const lazily: StartOptions = { lazy: true };

export class Runner implements Locale {
  readonly session: SessionState;
  readonly txn: Txn;
  /** Present where a transaction may be replayed. */
  journal: Journal | undefined;
  readonly #readOnly: boolean;

  /** Without `now`, the transaction's time is read when it is first needed. */
  constructor(session: SessionState, writeSet: WriteSet, readOnly: boolean, now?: number) {
    this.session = session;
    this.txn = new Txn(session, writeSet, readOnly, now);
    this.#readOnly = readOnly;
  }

  get timeZone(): string {
    return this.session.settings.timeZone;
  }

  get now(): number {
    return this.txn.now;
  }

  prepare(command: Command, hints?: PrepareOptions): Prepared {
    const { session, txn } = this;
    const { statement, text } = command;
    txn.readOnly = this.#readOnly || session.settings.readOnly;
    switch (statement.kind) {
      case 'select':
      case 'insert':
      case 'update':
        return prepare(command, txn, hints);
      case 'set':
        return prepareSet(statement, txn, session);
      case 'setTransaction':
        return prepareSetTransaction(statement, session);
      case 'reset':
        return prepareReset(statement, txn, session);
      case 'show':
        return prepareShow(statement, txn);
      case 'discard':
        return prepareDiscard(statement, txn, session);
      case 'prepare':
        return preparePrepare(statement, text, txn, session);
      case 'execute':
        return prepareExecute(statement, text, txn, session);
      case 'deallocate':
        return prepareDeallocate(statement, session);
      case 'explain':
        if (statement.statement.kind !== 'execute') return prepare(command, txn, hints);
        return prepareExecute(statement.statement, text, txn, session, statement);
      case 'copy':
        if (!hints?.copy) throw unsupported('COPY outside varve sql and the server', { offset: statement.start });
        // Its data is not kept, so it could not be replayed.
        this.journal = undefined;
        return prepare(command, txn, hints);
      case 'begin':
      case 'commit':
      case 'rollback':
      case 'savepoint':
      case 'release':
      case 'rollbackTo':
        throw new VarveError(
          sqlState.invalid_transaction_termination,
          'only a session can begin or end a transaction or a savepoint',
          {
            offset: statement.start,
            hint: 'Use store.session() for these statements, or store.transact() in their place.',
          },
        );
      default:
        return prepare(command, txn, hints);
    }
  }

  /** Gives the result of the last statement. */
  execute({ commands, params, mode }: Request): Result {
    let result: Result | undefined;
    for (const command of commands) result = this.#execute(command, params, mode);
    return result ?? emptyResult();
  }

  /** As `execute`, without the cost of describing the rows. */
  query(request: Request): Row[] {
    const { commands, params, mode } = request;
    if (commands.length !== 1) return this.execute(request).rows;
    const command = commands[0];
    try {
      const prepared = this.prepare(command, { args: params });
      const execution = this.#start(prepared, params);
      return this.#drain(command, prepared, execution, mode);
    } catch (error) {
      throw explainError(error, command.text);
    }
  }

  /** A mistake in the statement or its parameters is thrown at once, and not by the first `next`. */
  iterate({ commands, params, mode }: Request): IterableIterator<Row> {
    this.execute({ commands: commands.slice(0, -1), params, mode });
    const command = commands.at(-1);
    if (!command) return [].values();
    try {
      const prepared = this.prepare(command, { args: params });
      return stream(prepared, this.#start(prepared, params, lazily), mode, command.text);
    } catch (error) {
      throw explainError(error, command.text);
    }
  }

  /** `prepared.run`, with what it shows noted in the journal. */
  run({ statement }: Command, prepared: Prepared, execution: Execution): Iterable<Batch> {
    const { journal } = this;
    const step = journal && !sessionKinds.has(statement.kind) ? journal.begin(prepared, execution) : undefined;
    return journal && step ? this.#recorded(journal, step, execution) : prepared.run(execution);
  }

  *#recorded(journal: Journal, step: Step, execution: Execution): Generator<Batch> {
    const { session } = this;
    session.step = step;
    try {
      for (const batch of step.prepared.run(execution)) {
        journal.shown(step, batch);
        session.step = undefined;
        yield batch;
        session.step = step;
      }
      step.ending = execution.count;
    } catch (error) {
      step.failed(error);
      throw error;
    } finally {
      session.step = undefined;
      journal.end(step, execution);
    }
  }

  #start(prepared: Prepared, params: Params, options?: StartOptions): Execution {
    return start(prepared, this.txn, valuesOf(params, prepared.parameters, this), options);
  }

  #drain(command: Command, prepared: Prepared, execution: Execution, mode: RowMode): Row[] {
    const outer = watch(execution);
    try {
      return drain(prepared, this.run(command, prepared, execution), execution, mode);
    } finally {
      watch(outer);
    }
  }

  #execute(command: Command, params: Params, mode: RowMode): Result {
    try {
      const prepared = this.prepare(command, { args: params });
      const execution = this.#start(prepared, params);
      const rows = this.#drain(command, prepared, execution, mode);
      const columns = prepared.columns?.map(({ name, type }) => ({ name, type: type.label })) ?? [];
      return { command: prepared.command, count: prepared.columns ? rows.length : execution.count, columns, rows };
    } catch (error) {
      throw explainError(error, command.text);
    }
  }
}

function drain(prepared: Prepared, batches: Iterable<Batch>, execution: Execution, mode: RowMode): Row[] {
  const convert = prepared.columns && converterOf(prepared.columns, mode);
  let rows: Row[] = [];
  for (const batch of batches) {
    if (!convert) continue;
    // A first push would make room for 17 rows, and most results have one.
    if (rows.length === 0 && batch.length === 1) rows = [convert(batch[0], execution)];
    else for (let i = 0; i < batch.length; i++) append(rows, convert(batch[i], execution));
  }
  return rows;
}

function* stream(prepared: Prepared, execution: Execution, mode: RowMode, text: string): IterableIterator<Row> {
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
