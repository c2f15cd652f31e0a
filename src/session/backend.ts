/**
 * One connection's transactions, with PostgreSQL's rules, for a session, the shell or the server to drive.
 *
 * Statements outside BEGIN gather in an implicit transaction, which `sync` commits: call it after a script, or at the
 * protocol's Sync. Any error undoes an implicit transaction, and leaves an explicit one failed until it is rolled
 * back. The driver makes one call at a time, and waits for those that return a promise.
 */

import { type Attempt, autocommit } from '../api/attempt.ts';
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Catalog } from '../level3/catalog.ts';
import { LockBusyError } from '../level4/advisory-locks.ts';
import { type Command, explainError, type PrepareOptions } from '../level4/engine.ts';
import type { Notice } from '../level4/execution.ts';
import type { Prepared } from '../level4/prepared.ts';
import { SessionState } from '../level4/session-state.ts';
import type { Settings } from '../level4/settings.ts';
import type { Begin, EndTransaction } from '../level4/syntax/tree/session.ts';
import type { CommitQueue } from '../txn/commit-queue.ts';
import { Block, type Control, isControl } from './block.ts';
import { type Binding, Portal } from './portal.ts';
import type { Params, Result } from './result.ts';
import type { RowMode } from './rows.ts';
import { action } from './utility.ts';

export interface BackendOptions {
  /** Recorded with its commits, in place of the store's user. */
  readonly user?: string;
  /** What `current_database()` gives. */
  readonly database?: string;
  /** What it starts with, and what RESET goes back to. */
  readonly settings?: Settings;
  /** Whether to keep notices for `takeNotices`. */
  readonly notices?: boolean;
}

const savepointCommands = { savepoint: 'SAVEPOINT', release: 'RELEASE SAVEPOINT', rollbackTo: 'ROLLBACK TO SAVEPOINT' };

function outsideBlock(command: string): VarveError {
  return new VarveError(sqlState.no_active_sql_transaction, `${command} can only be used in transaction blocks`);
}

/** These take no parameters and give no columns, and need no transaction to say so. */
function planless({ statement }: Command): Prepared | undefined {
  if (!isControl(statement) && statement.kind !== 'copy') return undefined;
  return action(statement.kind.toUpperCase(), () => undefined);
}

let lastProcessId = 0;

export class Backend {
  readonly session: SessionState;
  readonly #queue: CommitQueue;
  #block: Block | undefined;
  /** The last portal, which may be a write that is not finished. */
  #portal: Portal | undefined;
  #closed = false;

  constructor(queue: CommitQueue, { user, database, settings, notices }: BackendOptions = {}) {
    this.#queue = queue;
    this.session = new SessionState(queue.ledger, user, settings);
    this.session.processId = ++lastProcessId;
    this.session.locks = queue.ledger.locks.forSession();
    if (database !== undefined) this.session.database = database;
    if (notices) this.session.notices = [];
  }

  get status(): 'idle' | 'transaction' | 'failed' {
    if (!this.#block?.explicit) return 'idle';
    return this.#block.failed ? 'failed' : 'transaction';
  }

  /** An implicit one counts. */
  get inTransaction(): boolean {
    return this.#block !== undefined;
  }

  /** Gives a test of whether a ROLLBACK TO has gone back to before now. */
  rollbackTest(): () => boolean {
    const epoch = this.#block?.epoch ?? 0;
    return () => this.#block?.hasUndone(epoch) ?? false;
  }

  takeNotices(): Notice[] {
    return this.session.notices?.splice(0) ?? [];
  }

  /** Its transaction's, or else the newest. Looking at it is not recorded as a read. */
  get catalog(): Catalog {
    return (this.#block?.attempt?.runner.txn.writeSet.state ?? this.#queue.ledger.head.state).catalog;
  }

  /** The statement's parameters and columns, without running it. */
  describe(command: Command, hints?: PrepareOptions): Prepared {
    return planless(command) ?? this.#statement(command, (attempt) => attempt.runner.prepare(command, hints));
  }

  /** As `describe`, and converts the parameters. Gives a binding that need not convert them again. */
  bind(command: Command, binding: Binding): { prepared: Prepared; binding: Binding } {
    const bare = planless(command);
    if (bare) return { prepared: bare, binding };
    return this.#statement(command, ({ runner }) => {
      const prepared = runner.prepare(command, binding);
      const known = binding.values(prepared, runner);
      const values: Binding['values'] = (now, locale) =>
        now === prepared ? known.slice() : binding.values(now, locale);
      return { prepared, binding: { types: binding.types, args: binding.args, values } };
    });
  }

  /**
   * Where others write the log too, await this before a statement, so that a snapshot that it takes holds their commits.
   * It gives a promise only if there is something to wait for.
   */
  catchUp(): void | Promise<void> {
    if (this.#block?.attempt || this.#block?.failed) return;
    const syncing = this.guard(() => this.#queue.ledger.sync());
    return syncing ? this.#guarded(this.session.waitFor(syncing)) : undefined;
  }

  /** Likewise, await this before showing the rows of a portal, so that no other process shows the same `nextval`. */
  secure(): void | Promise<void> {
    const { leases } = this.#queue;
    const attempt = this.#block?.attempt;
    return leases && attempt ? this.#guarded(attempt.secure(leases)) : undefined;
  }

  /** Runs any statement but a `Control` to its end, with a program's values. */
  execute(command: Command, params: Params, mode: RowMode): Result | Promise<Result> {
    const { leases } = this.#queue;
    const request = { commands: [command], params, mode };
    const result = this.#statement(command, (attempt, block) => {
      block.show();
      return leases ? attempt.executeLeased(request, leases) : attempt.execute(request);
    });
    return result instanceof Promise ? this.#guarded(result) : result;
  }

  /**
   * Starts any statement but a `Control`. Other statements may run before a query's portal is drained. If the driver
   * is `patient`, a `LockBusyError` that is `undone` has failed nothing: it waits, and opens the statement again.
   */
  open(command: Command, binding?: Binding, patient = false): Portal {
    return this.#statement(command, ({ runner }, block) => {
      const { epoch, shown } = block;
      const { locks } = this.session;
      const [records, holds] = [runner.txn.writeSet.count, locks.count];
      const fail = (error: unknown, rows: number): void => {
        const didNothing = rows === 0 && runner.txn.writeSet.count === records;
        if (patient && didNothing && error instanceof LockBusyError) {
          locks.releaseAfter(holds);
          if (!shown) block.forgetSnapshot();
          this.#portal = undefined;
          error.undone = true;
        } else {
          this.fail();
        }
      };
      const live = (): boolean => this.#block === block && !block.failed && !block.hasUndone(epoch);
      block.show();
      this.#portal = Portal.open(runner, command, binding, { live, fail });
      return this.#portal;
    });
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
      default:
        return this.guard(() => {
          if (!block.explicit) throw outsideBlock(savepointCommands[statement.kind]);
          if (statement.kind === 'rollbackTo') block.rollBackTo(statement.name);
          else block[statement.kind](statement.name);
          return savepointCommands[statement.kind].split(' ')[0];
        });
    }
  }

  /** Commits the implicit transaction, if there is one. */
  async sync(): Promise<void> {
    const block = this.#block;
    if (!block || block.explicit) return;
    this.guard(() => this.#finishWriting());
    await this.#commit(block);
  }

  /** Whether these statements would be a transaction of their own. */
  canAutocommit(commands: readonly Command[]): boolean {
    return !this.#block && !commands.some(({ statement }) => isControl(statement));
  }

  /** Runs such statements so that they cannot lose a conflict. `work` may run twice, so it must show nothing. */
  async autocommit<T>(commands: readonly Command[], work: (attempt: Attempt) => T): Promise<T> {
    this.#checkOpen();
    const { session } = this;
    const block = new Block(session);
    try {
      const result = await autocommit(this.#queue, session, commands, work);
      session.settings = session.settings.lasting;
      return result;
    } catch (error) {
      session.settings = block.settingsBefore;
      throw error;
    } finally {
      session.locks.releaseAll('transaction');
    }
  }

  /** Holds the commits of others back while `work` runs a transaction, for `limitMs` at most, so that it cannot lose. */
  async withPriority(limitMs: number, work: () => Promise<void>): Promise<void> {
    const { priority } = this.#queue;
    try {
      await priority.wait(this, Infinity);
      void priority.hold(this, limitMs);
      await this.#queue.idle();
      await work();
    } finally {
      priority.leave(this);
    }
  }

  checkNotFailed(): void {
    if (!this.#block?.failed) return;
    throw new VarveError(
      sqlState.in_failed_sql_transaction,
      'current transaction is aborted, commands ignored until end of transaction block',
    );
  }

  /** Runs a step of the driver's own, such as parsing, whose failure must count as a statement's. */
  guard<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      this.fail();
      throw error;
    }
  }

  fail(): void {
    this.#portal = undefined;
    if (this.#block?.explicit) this.#block.failed = true;
    else this.#rollBack();
  }

  /** Rolls back what is open. */
  close(): void {
    this.#rollBack();
    this.session.locks.releaseAll('session');
    this.#closed = true;
  }

  #guarded<T>(step: Promise<T>): Promise<T> {
    return step.catch((error: unknown) => {
      this.fail();
      throw error;
    });
  }

  #checkOpen(): void {
    if (this.#closed) throw new VarveError(sqlState.connection_does_not_exist, 'the session is closed');
    this.#queue.ledger.checkOpen();
  }

  #finishWriting(): void {
    this.#portal?.finishWriting();
    this.#portal = undefined;
  }

  #enter(kind: Command['statement']['kind']): Block {
    this.#checkOpen();
    this.#finishWriting();
    this.#block ??= new Block(this.session);
    if (kind !== 'commit' && kind !== 'rollback' && kind !== 'rollbackTo') this.checkNotFailed();
    return this.#block;
  }

  #statement<T>({ statement, text }: Command, run: (attempt: Attempt, block: Block) => T): T {
    try {
      const block = this.#enter(statement.kind);
      if (block.explicit && statement.kind === 'discard' && statement.target === 'all') {
        throw new VarveError(sqlState.active_sql_transaction, 'DISCARD ALL cannot run inside a transaction block');
      }
      const { settings } = this.session;
      const result = run(block.attemptFor(statement), block);
      block.checkMode(settings);
      return result;
    } catch (error) {
      this.fail();
      throw explainError(error, text);
    }
  }

  #warn(code: string, message: string): void {
    this.session.notice({ severity: 'WARNING', code, message });
  }

  #begin(block: Block, { command, modes }: Begin): string {
    if (block.explicit) this.#warn(sqlState.active_sql_transaction, 'there is already a transaction in progress');
    block.explicit = true;
    if (modes.readOnly !== undefined) block.setReadOnly(modes.readOnly);
    return command;
  }

  async #end(block: Block, { kind, chain }: EndTransaction): Promise<string> {
    if (!block.explicit && chain) {
      this.fail();
      throw outsideBlock(`${kind.toUpperCase()} AND CHAIN`);
    }
    if (!block.explicit) this.#warn(sqlState.no_active_sql_transaction, 'there is no transaction in progress');
    const { readOnly } = this.session.settings;
    const commits = kind === 'commit' && !block.failed;
    if (commits) await this.#commit(block);
    else this.#rollBack();
    if (chain) {
      this.#block = new Block(this.session);
      this.#block.explicit = true;
      this.#block.setReadOnly(readOnly);
    }
    return commits ? 'COMMIT' : 'ROLLBACK';
  }

  async #commit(block: Block): Promise<void> {
    this.#block = undefined;
    try {
      await block.attempt?.commit(this.#queue, { ticket: this });
      this.session.settings = this.session.settings.lasting;
    } catch (error) {
      this.session.settings = block.settingsBefore;
      throw error;
    } finally {
      this.session.locks.releaseAll('transaction');
    }
  }

  #rollBack(): void {
    if (this.#block) this.session.settings = this.#block.settingsBefore;
    this.session.locks.releaseAll('transaction');
    this.#block = undefined;
    this.#portal = undefined;
  }
}
