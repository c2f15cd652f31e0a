/**
 * One session's transactions, by PostgreSQL's rules.
 *
 * Statements outside BEGIN gather in an implicit transaction, which `commitImplicit` commits. Any error undoes an
 * implicit transaction, and leaves an explicit one failed until it is rolled back. Its user, usually a `Driver`, makes
 * one call at a time, and waits for those that return a promise.
 */

import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Catalog } from '../level3/catalog.ts';
import { type Command, explainError } from '../level4/engine.ts';
import type { Prepared } from '../level4/prepared.ts';
import type { SessionState } from '../level4/session-state.ts';
import type { Settings } from '../level4/settings.ts';
import type { Begin, EndTransaction, SavepointStatement, SetSnapshot } from '../level4/syntax/tree/session.ts';
import type { Statement } from '../level4/syntax/tree/statement.ts';
import { startOf } from '../level4/temporary/lifetime.ts';
import type { Txn } from '../level4/txn.ts';
import { commit } from '../txn/commit.ts';
import type { CommitQueue } from '../txn/commit-queue.ts';
import { Portal, type PortalOptions } from './portal.ts';
import { prepareStatement } from './prepare.ts';
import { type ClientStatement, valuesOf } from './statement.ts';
import { leaveTransaction, setReadOnly, TransactionBlock } from './transaction-block.ts';
import { action } from './utility.ts';

type Control = Begin | EndTransaction | SavepointStatement | SetSnapshot;

const controlKinds = new Set<Statement['kind']>([
  'begin',
  'commit',
  'rollback',
  'savepoint',
  'release',
  'rollbackTo',
  'setSnapshot',
]);
const savepointCommands = { savepoint: 'SAVEPOINT', release: 'RELEASE SAVEPOINT', rollbackTo: 'ROLLBACK TO SAVEPOINT' };

export function isControl(statement: Statement): statement is Control {
  return controlKinds.has(statement.kind);
}

function outsideBlock(command: string): VarveError {
  return new VarveError(sqlState.no_active_sql_transaction, `${command} can only be used in transaction blocks`);
}

/** These take no parameters and give no columns, and need no transaction to say so. */
function planless({ statement }: Command): Prepared | undefined {
  if (!isControl(statement) && statement.kind !== 'copy') return undefined;
  return action(statement.kind.toUpperCase(), () => undefined);
}

export class Backend {
  readonly queue: CommitQueue;
  readonly session: SessionState;
  #block: TransactionBlock | undefined;
  /** The last portal, which may be a write that is not finished. */
  #portal: Portal | undefined;
  #closed = false;

  constructor(queue: CommitQueue, session: SessionState) {
    this.queue = queue;
    this.session = session;
  }

  get status(): 'idle' | 'transaction' | 'failed' {
    if (!this.#block?.explicit) return 'idle';
    return this.#block.failed ? 'failed' : 'transaction';
  }

  /** An implicit one counts. */
  get inTransaction(): boolean {
    return this.#block !== undefined;
  }

  /** Absent until a statement has needed a snapshot, and once the transaction has failed. */
  get txn(): Txn | undefined {
    return this.#block?.failed ? undefined : this.#block?.txn;
  }

  /** Whether its next statement may take a snapshot. */
  get needsSnapshot(): boolean {
    return !this.#block?.txn && !this.#block?.failed;
  }

  /** Its transaction's, or else the newest. Looking at it is not recorded as a read. */
  get catalog(): Catalog {
    return this.#block?.catalog ?? startOf(this.queue.ledger.head.state, this.session).state.catalog;
  }

  /** Gives a function that says whether a later ROLLBACK TO has undone this point. */
  rollbackTest(): () => boolean {
    const epoch = this.#block?.epoch ?? 0;
    return () => this.#block?.hasUndone(epoch) ?? false;
  }

  /** The statement's parameters and columns, without running it. */
  describe(statement: ClientStatement): Prepared {
    const { command } = statement;
    return planless(command) ?? this.guard(() => prepareStatement(this.txnFor(command), statement), command);
  }

  /** As `describe`, and converts the parameters. Gives a statement that need not convert them again. */
  bind(statement: ClientStatement): ClientStatement & { readonly described: Prepared } {
    const { command, types, args, formats } = statement;
    const bare = planless(command);
    if (bare) return { command, described: bare };
    return this.guard(() => {
      const txn = this.txnFor(command);
      const described = prepareStatement(txn, statement);
      const known = valuesOf(statement, described, txn);
      const values: ClientStatement['values'] = (prepared, locale) =>
        prepared === described ? known.slice() : valuesOf(statement, prepared, locale);
      return { command, types, args, formats, described, values };
    }, command);
  }

  /**
   * Starts any statement but a control statement. Its errors fail the transaction, and other statements may run before
   * a query's portal is drained.
   */
  open(statement: ClientStatement): Portal {
    return this.guard(() => {
      const txn = this.txnFor(statement.command);
      this.keepSnapshot();
      return this.start(txn, statement, { lazy: true, onError: () => this.fail() });
    });
  }

  /** The transaction in which a statement is to run. It begins one if need be. */
  txnFor({ statement }: Command): Txn {
    const block = this.#enter(statement.kind);
    if (block.explicit && statement.kind === 'discard' && statement.target === 'all') {
      throw new VarveError(sqlState.active_sql_transaction, 'DISCARD ALL cannot run inside a transaction block');
    }
    return block.txnFor(statement);
  }

  /** As `open`, in what `txnFor` gave, for a caller that decides by itself whether an error fails the transaction. */
  start(txn: Txn, statement: ClientStatement, { lazy, onError, prepared }: Omit<PortalOptions, 'isLive'>): Portal {
    const block = this.#block;
    const epoch = block?.epoch ?? 0;
    const isLive = (): boolean =>
      block !== undefined && this.#block === block && !block.failed && !block.hasUndone(epoch);
    this.#portal = new Portal(txn, statement, { lazy, isLive, onError, prepared });
    return this.#portal;
  }

  /** For a statement that was started, and whose results the client is to see. */
  keepSnapshot(): void {
    this.#block?.keepSnapshot();
  }

  /** For a statement that was started, showed nothing, and has been undone. */
  forgetStatement(): void {
    this.#portal = undefined;
    this.#block?.forgetStatement();
  }

  /** Refuses a statement that has made the transaction read-write too late. */
  checkMode(before: Settings): void {
    this.#block?.checkMode(before);
  }

  /** Runs BEGIN, COMMIT and their like, and gives the command tag. */
  async control(statement: Control): Promise<string> {
    const block = this.guard(() => this.#enter(statement.kind));
    switch (statement.kind) {
      case 'commit':
      case 'rollback':
        return this.#end(block, statement);
      case 'begin':
        return this.guard(() => this.#begin(block, statement));
      case 'setSnapshot':
        this.guard(() => block.importSnapshot(statement.id));
        return 'SET';
      default:
        return this.guard(() => {
          if (!block.explicit) throw outsideBlock(savepointCommands[statement.kind]);
          block[statement.kind](statement.name);
          return savepointCommands[statement.kind].split(' ')[0];
        });
    }
  }

  /** Commits the implicit transaction, if there is one. With `keepsLocks`, the caller must free those if it fails. */
  async commitImplicit(keepsLocks = false): Promise<void> {
    const block = this.#block;
    if (!block || block.explicit) return;
    this.guard(() => this.#finishWriting());
    await this.#commit(block, keepsLocks);
  }

  /** For a client that closes a cursor without a statement, which the journal therefore lacks. */
  closeCursor(name: string): void {
    this.session.cursors?.close(name);
    if (this.#block?.txn) this.#block.txn.reexecutable = false;
  }

  checkOpen(): void {
    if (this.#closed) throw new VarveError(sqlState.connection_does_not_exist, 'the session is closed');
    this.queue.ledger.checkOpen();
  }

  checkNotFailed(): void {
    if (!this.#block?.failed) return;
    throw new VarveError(
      sqlState.in_failed_sql_transaction,
      'current transaction is aborted, commands ignored until end of transaction block',
    );
  }

  /** Runs a step, such as parsing, whose failure must fail the transaction. An error's offset is one in `command`. */
  guard<T>(step: () => T, command?: Command): T {
    try {
      return step();
    } catch (error) {
      this.fail();
      throw command ? explainError(error, command.text) : error;
    }
  }

  fail(): void {
    this.#portal = undefined;
    if (this.#block?.explicit) this.#block.fail();
    else this.rollBack();
  }

  rollBack(): void {
    this.#block?.abandon();
    if (this.#block) leaveTransaction(this.session, this.#block.settingsBefore);
    this.#block = undefined;
    this.#portal = undefined;
  }

  /** Rolls back what is open. */
  close(): void {
    this.rollBack();
    this.session.locks.releaseAll('session');
    this.session.listener?.close();
    this.session.temporary = undefined;
    this.session.cursors = undefined;
    this.#closed = true;
  }

  #finishWriting(): void {
    this.#portal?.finishWriting();
    this.#portal = undefined;
  }

  #enter(kind: Statement['kind']): TransactionBlock {
    this.checkOpen();
    this.#finishWriting();
    this.#block ??= new TransactionBlock(this.queue.ledger, this.session);
    if (kind !== 'commit' && kind !== 'rollback' && kind !== 'rollbackTo') this.checkNotFailed();
    return this.#block;
  }

  #warn(code: string, message: string): void {
    this.session.notice({ severity: 'WARNING', code, message });
  }

  #begin(block: TransactionBlock, { command, modes }: Begin): string {
    if (block.explicit) this.#warn(sqlState.active_sql_transaction, 'there is already a transaction in progress');
    block.explicit = true;
    const { settings } = this.session;
    if (modes.readOnly !== undefined) setReadOnly(this.session, modes.readOnly);
    block.checkMode(settings);
    return command;
  }

  async #end(block: TransactionBlock, { kind, chain }: EndTransaction): Promise<string> {
    if (!block.explicit && chain) {
      this.fail();
      throw outsideBlock(`${kind.toUpperCase()} AND CHAIN`);
    }
    if (!block.explicit) this.#warn(sqlState.no_active_sql_transaction, 'there is no transaction in progress');
    const { readOnly } = this.session.settings;
    const commits = kind === 'commit' && !block.failed;
    if (commits) await this.#commit(block);
    else this.rollBack();
    if (chain) {
      this.#block = new TransactionBlock(this.queue.ledger, this.session);
      this.#block.explicit = true;
      setReadOnly(this.session, readOnly);
    }
    return commits ? 'COMMIT' : 'ROLLBACK';
  }

  async #commit({ txn, settingsBefore }: TransactionBlock, keepsLocks = false): Promise<void> {
    this.#block = undefined;
    try {
      await (txn && commit(this.queue, txn, { ticket: this }));
      leaveTransaction(this.session);
    } catch (error) {
      leaveTransaction(this.session, settingsBefore, keepsLocks);
      throw error;
    }
  }
}
