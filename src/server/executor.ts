/**
 * Runs a connection's statements and sends their rows. Statements that are a transaction of their own are run again
 * if they lose a conflict, as long as none of their replies has left: the client cannot tell.
 */
import { performance } from 'node:perf_hooks';
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { LockBusyError } from '../level4/advisory-locks.ts';
import type { Command } from '../level4/engine.ts';
import type { Backend } from '../session/backend.ts';
import { isControl } from '../session/block.ts';
import { CopyIn } from '../session/copy/copy-in.ts';
import { CopyOut } from '../session/copy/copy-out.ts';
import { Portal } from '../session/portal.ts';
import type { Channel } from './channel.ts';
import type { Pace } from './pace.ts';
import { violation } from './protocol/fatal.ts';
import { working } from './protocol/inbox.ts';
import type { Replies } from './protocol/replies.ts';
import { commandTag } from './protocol/report.ts';
import { type Order, Run } from './run.ts';

/** How much is sent, or is taken of COPY's data, between two looks at the clock. */
const stepBytes = 2 ** 14;
/** Work that took longer than this is not done inside the commit, where it could not give way. */
const shortMs = 10;
const longRetries = 5;

/** The statements of an implicit transaction, and their replies, which are from `start` to `end`. */
interface Redo {
  readonly orders: Order[];
  readonly start: number;
  end: number;
  readonly startMs: number;
  readonly statements: Backend['session']['statements'];
}

export class Executor {
  readonly #backend: Backend;
  readonly #channel: Channel;
  readonly #replies: Replies;
  readonly #pace: Pace;
  /** Undefined before the transaction's first statement, and null once it cannot be run again. */
  #redo: Redo | null | undefined;
  /** Where the tag of the last statement begins. */
  #lastTag = 0;

  constructor(backend: Backend, channel: Channel, pace: Pace) {
    this.#backend = backend;
    this.#channel = channel;
    this.#replies = channel.replies;
    this.#pace = pace;
  }

  /** Runs a statement, or so many rows of it. Gives its run, unless it is of a kind that has none. */
  async execute(order: Order, rows: number = Infinity): Promise<Run | null> {
    const { command } = order;
    const { statement } = command;
    const catchingUp = isControl(statement) ? undefined : this.#backend.catchUp();
    if (catchingUp) await catchingUp;
    const redo = this.#redoWith(order, rows);
    this.#pace.startStatement();
    if (isControl(statement)) {
      this.#complete(await this.#backend.control(statement));
    } else if (statement.kind === 'copy') {
      const count = await (statement.direction === 'from' ? this.#copyIn(command) : this.#copyOut(command));
      this.#complete(commandTag('COPY', count));
    } else {
      const { position } = this.#replies;
      const run = await this.#start(order, rows);
      // The commit of a transaction that can be run again settles its counters' values soon enough.
      const securing = !redo && run.portal.prepared.columns ? this.#backend.secure() : undefined;
      if (securing) await this.#retracting(position, securing);
      if (redo) redo.end = this.#replies.position;
      return run;
    }
    return null;
  }

  async resume(run: Run, rows: number): Promise<void> {
    this.#redo = null;
    this.#pace.startStatement();
    run.portal.restartTimeout();
    run.allow(rows);
    while (this.#advance(run)) await this.#pace.giveWay();
  }

  /** Commits the implicit transaction. With `retract`, a failure takes back the tag that said all was done. */
  async commit(retract: boolean): Promise<void> {
    const redo = this.#redo;
    const elapsedMs = redo ? performance.now() - redo.startMs : 0;
    this.#redo = undefined;
    try {
      await this.#backend.sync();
    } catch (error) {
      if (redo && redo.end === this.#replies.position && this.#mayRedo(redo, error)) {
        return elapsedMs < shortMs ? this.#redoInCommit(redo) : this.#redoWithPriority(redo, elapsedMs);
      }
      if (retract && this.#lastTag >= this.#replies.taken) this.#replies.rewind(this.#lastTag);
      throw error;
    }
  }

  /** Fails the transaction. */
  fail(): void {
    this.#backend.fail();
    this.#redo = undefined;
  }

  sendNotices(): void {
    if (!this.#backend.session.notices?.length) return;
    for (const notice of this.#backend.takeNotices()) this.#replies.report(notice);
  }

  /** Takes back the replies from `start` on if a step fails, unless they have left. */
  async #retracting(start: number, step: Promise<void>): Promise<void> {
    try {
      await step;
    } catch (error) {
      if (start >= this.#replies.taken) this.#replies.rewind(start);
      throw error;
    }
  }

  /** Any other reply between two statements could not be made again, and a client may act on part of a result. */
  #redoWith(order: Order, rows: number): Redo | null {
    const { statement } = order.command;
    const { status, session } = this.#backend;
    const start = this.#replies.position;
    if (status !== 'idle' || rows !== Infinity || isControl(statement) || statement.kind === 'copy') {
      this.#redo = null;
    } else if (this.#redo === undefined) {
      this.#redo = { orders: [order], start, end: start, startMs: performance.now(), statements: session.statements };
    } else if (this.#redo?.end === start) {
      this.#redo.orders.push(order);
    } else {
      this.#redo = null;
    }
    return this.#redo;
  }

  #mayRedo({ start }: Redo, error: unknown): boolean {
    return error instanceof VarveError && error.code === sqlState.serialization_failure && start >= this.#replies.taken;
  }

  #rewind({ start, statements }: Redo): void {
    this.#replies.rewind(start);
    this.#backend.session.statements = statements;
  }

  async #redoInCommit(redo: Redo): Promise<void> {
    const commands = redo.orders.map(({ command }) => command);
    try {
      await this.#backend.autocommit(commands, ({ runner }) => {
        this.#rewind(redo);
        for (const order of redo.orders) {
          const run = new Run(Portal.open(runner, order.command, order.binding), order, this.#replies);
          while (run.step(Infinity));
          this.#complete(run.tag);
        }
      });
    } catch (error) {
      this.#rewind(redo);
      throw error;
    }
  }

  /** Other commits wait meanwhile, for a bounded time. Everything else goes on. */
  async #redoWithPriority(redo: Redo, elapsedMs: number): Promise<void> {
    for (let retry = 1; ; retry++) {
      try {
        return await this.#backend.withPriority(2 ** retry * (elapsedMs + shortMs), async () => {
          this.#rewind(redo);
          for (const order of redo.orders) {
            this.#pace.startStatement();
            await this.#start(order, Infinity);
          }
          await this.#backend.sync();
        });
      } catch (error) {
        if (retry < longRetries && this.#mayRedo(redo, error)) continue;
        if (redo.start >= this.#replies.taken) this.#rewind(redo);
        throw error;
      }
    }
  }

  async #start(order: Order, rows: number): Promise<Run> {
    for (let { described } = order; ; ) {
      const portal = this.#backend.open(order.command, order.binding, true);
      try {
        const run = new Run(portal, described === order.described ? order : { ...order, described }, this.#replies);
        run.allow(rows);
        while (this.#advance(run)) await this.#pace.giveWay();
        return run;
      } catch (error) {
        if (!(error instanceof LockBusyError && error.undone)) throw error;
        described = portal.prepared;
        await this.#pace.waitForLock(error);
      }
    }
  }

  /** True if it must give way before it can finish. */
  #advance(run: Run): boolean {
    while (run.step(stepBytes)) {
      this.sendNotices();
      if (this.#pace.due) return true;
    }
    if (this.#pace.owesSleep) return true;
    if (run.finished) this.#complete(run.tag);
    else this.#replies.signal('portalSuspended');
    return false;
  }

  #complete(tag: string): void {
    this.sendNotices();
    this.#lastTag = this.#replies.position;
    this.#replies.commandComplete(tag);
  }

  async #copyOut(command: Command): Promise<number> {
    const copy = new CopyOut(this.#backend, command);
    this.#replies.copyResponse('out', copy);
    for (let pieces = copy.next(); pieces; pieces = copy.next()) {
      for (const piece of pieces) this.#replies.copyData(piece);
      this.sendNotices();
      if (this.#pace.due) await this.#pace.giveWay();
    }
    this.#replies.signal('copyDone');
    return copy.count;
  }

  async #copyIn(command: Command): Promise<number> {
    const copy = new CopyIn(this.#backend, command);
    this.#replies.copyResponse('in', copy);
    this.#channel.flush();
    for (;;) {
      const message = this.#channel.next(working) ?? (await this.#pace.receive());
      if (message.type === 'c') return copy.end();
      if (message.type === 'f')
        throw new VarveError(sqlState.query_canceled, `COPY from stdin failed: ${message.string()}`);
      // A client may send Flush or Sync before it sees that the statement was a COPY.
      if (message.type === 'H' || message.type === 'S') continue;
      if (message.type !== 'd') throw violation(`unexpected message type "${message.type}" during COPY from stdin`);
      while (message.remaining > 0) {
        copy.write(message.bytes(Math.min(message.remaining, stepBytes)));
        // Notices wait for the end: a client that does not read while it writes could else block both sides.
        if (this.#pace.due) await this.#pace.giveWay();
      }
    }
  }
}
