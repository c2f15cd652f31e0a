/** Plans any statement: those about the session here, and the rest in level 4. */

import { unsupported, VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { prepareFetch } from '../level4/cursors/statements.ts';
import { type Command, commandsOf, explainError, prepare } from '../level4/engine.ts';
import type { Execution } from '../level4/execution.ts';
import type { Batch, Prepared } from '../level4/prepared.ts';
import type { DeclareCursor } from '../level4/syntax/tree/cursor.ts';
import type { Txn } from '../level4/txn.ts';
import type { Ledger } from '../txn/ledger.ts';
import { isBehind, refresh } from '../txn/refresh.ts';
import { prepareCheckpoint } from './checkpoint.ts';
import { prepareDeallocate, prepareExecute, preparePrepare } from './named-statements.ts';
import { prepareDiscard, prepareReset, prepareSet, prepareSetTransaction, prepareShow } from './settings.ts';
import type { ClientStatement } from './statement.ts';

export function prepareStatement(txn: Txn, bound: ClientStatement): Prepared {
  const { command } = bound;
  const { statement, text } = command;
  txn.startStatement();
  switch (statement.kind) {
    case 'select':
    case 'insert':
    case 'update':
      return prepare(command, txn, bound);
    case 'set':
      return prepareSet(statement, txn);
    case 'setTransaction':
      return prepareSetTransaction(statement, txn);
    case 'reset':
      return prepareReset(statement, txn);
    case 'show':
      return prepareShow(statement, txn);
    case 'discard':
      return prepareDiscard(statement, txn);
    case 'prepare':
      return preparePrepare(statement, text, txn);
    case 'execute':
      return prepareExecute(statement, text, txn);
    case 'deallocate':
      return prepareDeallocate(statement, txn);
    case 'fetch':
    case 'move':
      return prepareFetch(statement, txn);
    case 'checkpoint':
      return prepareCheckpoint(txn);
    case 'explain':
      if (statement.statement.kind !== 'execute') return prepare(command, txn, bound);
      return prepareExecute(statement.statement, text, txn, statement);
    case 'copy':
      if (!bound.copy) throw unsupported('COPY outside varve sql and the server', { offset: statement.start });
      // Its data is not kept, so the transaction cannot be re-executed.
      txn.journal = undefined;
      return prepare(command, txn, bound);
    case 'begin':
    case 'commit':
    case 'rollback':
    case 'savepoint':
    case 'release':
    case 'rollbackTo':
    case 'setSnapshot':
      throw new VarveError(
        sqlState.invalid_transaction_termination,
        'only a session can begin or end a transaction or a savepoint',
        {
          offset: statement.start,
          hint: 'Use store.session() for these statements, or store.transact() in their place.',
        },
      );
    default:
      return prepare(command, txn, bound);
  }
}

/**
 * For a transaction that never waits, and so runs no statement again. NOWAIT and SKIP LOCKED must still not take a row
 * that its last holder has changed, so they get the newest snapshot first, if that can be had.
 */
export function refreshFor(ledger: Ledger, txn: Txn, statement: ClientStatement): void {
  try {
    if (isBehind(txn) && prepareStatement(txn, statement).locks === 'at once') refresh(ledger, txn);
  } catch (error) {
    throw explainError(error, statement.command.text);
  }
}

/** These touch the session and not the database, so a re-execution has no need of them. */
const sessionKinds = new Set<Command['statement']['kind']>([
  'set',
  'setTransaction',
  'reset',
  'show',
  'discard',
  'prepare',
  'deallocate',
  'checkpoint',
]);

/** Refuses a cursor that would be closed before anything could fetch from it. A call of the library has no session to hold one. */
function requireLaterStatements(
  { hold }: DeclareCursor,
  { command, commitsAlone }: ClientStatement,
  { isBlock, session }: Txn,
): void {
  if (isBlock || (hold && session.processId !== 0)) return;
  if (!commitsAlone && commandsOf(command.text).length > 1) return;
  throw new VarveError(sqlState.no_active_sql_transaction, 'DECLARE CURSOR can only be used in transaction blocks', {
    hint:
      session.processId === 0 ? 'Use store.session() or store.transact(), or else iterate() for a query.' : undefined,
  });
}

/** `prepared.run`, through the transaction's journal if it keeps one. */
export function runStatement(bound: ClientStatement, prepared: Prepared, execution: Execution): Iterable<Batch> {
  const { statement } = bound.command;
  const { journal } = execution.txn;
  if (statement.kind === 'declareCursor') requireLaterStatements(statement, bound, execution.txn);
  return journal && !sessionKinds.has(statement.kind) ? journal.run(prepared, execution) : prepared.run(execution);
}
