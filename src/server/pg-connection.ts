/** A connection once it has logged in: it takes one message at a time, and answers it. */

import { parse } from '../api/arguments.ts';
import { unsupported, VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Backend } from '../session/backend.ts';
import type { Channel } from './channel.ts';
import { Executor } from './executor.ts';
import { Extended } from './extended.ts';
import { Pace } from './pace.ts';
import { Fatal } from './protocol/fatal.ts';
import { working } from './protocol/inbox.ts';
import type { Message } from './protocol/message.ts';
import type { Formats } from './protocol/replies.ts';
import { reportOf } from './protocol/report.ts';
import { ReportedSettings } from './settings.ts';
import { type Template, templateOf } from './template.ts';

const allText: Formats = [];

export class PgConnection {
  readonly #backend: Backend;
  readonly #channel: Channel;
  readonly #pace: Pace;
  readonly #executor: Executor;
  readonly #extended: Extended;
  readonly #settings: ReportedSettings;
  readonly #patienceMs: number;
  /** After an error in the extended protocol, everything up to the next Sync is passed over. */
  #skipping = false;
  #waiting = false;
  /** What is being run in place of a simple query's text. */
  #template: Template | undefined;

  /** `patienceMs` is how long a client may stop in the middle of a statement. */
  constructor(backend: Backend, channel: Channel, patienceMs: number) {
    this.#backend = backend;
    this.#channel = channel;
    this.#patienceMs = patienceMs;
    this.#pace = new Pace(channel, backend.session, patienceMs);
    this.#executor = new Executor(backend, channel, this.#pace);
    this.#extended = new Extended(backend, this.#executor, channel.replies);
    this.#settings = new ReportedSettings(backend, channel.replies);
  }

  /** Resolves when the client says goodbye, and rejects with whatever else ends the connection. */
  async hold(): Promise<void> {
    this.#ready();
    for (;;) {
      let message = this.#channel.next(working);
      if (message && this.#pace.due) await this.#pace.rest();
      while (!message) {
        this.#waiting = true;
        await this.#channel.wait(this.#idleLimitMs(), this.#timeOut);
        this.#waiting = false;
        this.#pace.startSlice();
        message = this.#channel.next(working);
      }
      if (message.type === 'X') return;
      if (this.#skipping && message.type !== 'S') continue;
      try {
        // Parse and Bind look at the catalog, and so take the transaction's snapshot.
        const catchingUp = message.type === 'P' || message.type === 'B' ? this.#backend.catchUp() : undefined;
        if (catchingUp) await catchingUp;
        const answering = this.#answer(message);
        if (answering) await answering;
      } catch (error) {
        this.#refuse(error, message);
      }
    }
  }

  /** As in PostgreSQL, a request that finds nothing running is lost. */
  cancel(): void {
    if (this.#waiting) return;
    this.#backend.session.interruption = new VarveError(
      sqlState.query_canceled,
      'canceling statement due to user request',
    );
    this.#channel.wake();
  }

  /** An implicit transaction that waits for its Sync holds a snapshot too. */
  #idleLimitMs(): number {
    if (this.#backend.status !== 'idle') return this.#settings.idleTransactionMs;
    return this.#backend.inTransaction ? this.#patienceMs : 0;
  }

  readonly #timeOut = (): void => {
    this.#channel.abort(
      new Fatal(
        sqlState.idle_in_transaction_session_timeout,
        'terminating connection due to idle-in-transaction timeout',
      ),
    );
  };

  #answer(message: Message): void | Promise<void> {
    switch (message.type) {
      case 'Q':
        return this.#query(message);
      case 'P':
        return this.#extended.parse(message);
      case 'B':
        return this.#extended.bind(message);
      case 'D':
        return this.#extended.describe(message);
      case 'E':
        return this.#extended.execute(message);
      case 'C':
        return this.#extended.close(message);
      case 'S':
        return this.#sync(message);
      case 'H':
        message.end();
        return this.#channel.flush();
      case 'F':
        throw unsupported('the function call message');
      default:
        // The rest of the data of a COPY that has failed.
        return;
    }
  }

  async #query(message: Message): Promise<void> {
    const extended = this.#extended;
    extended.forgetUnnamed();
    extended.text = message.string();
    message.end();
    this.#template = templateOf(extended.text, this.#backend.catalog);
    const binding = this.#template?.binding;
    const commands = this.#template ? [this.#template.command] : parse(extended.text);
    if (commands.length === 0) this.#channel.replies.signal('emptyQueryResponse');
    for (const command of commands) {
      if (command !== commands[0] && this.#pace.due) await this.#pace.giveWay();
      await extended.run({ command, binding, formats: allText });
    }
    await this.#executor.commit(commands.length > 0);
    this.#ready();
  }

  async #sync(message: Message): Promise<void> {
    message.end();
    this.#skipping = false;
    await this.#executor.commit(false);
    this.#ready();
  }

  #refuse(error: unknown, { type }: Message): void {
    if (error instanceof Fatal) throw error;
    if (this.#template && error instanceof VarveError) error.offset &&= this.#template.offsetInText(error.offset);
    this.#executor.fail();
    this.#executor.sendNotices();
    this.#channel.replies.report(reportOf(error, this.#extended.text));
    this.#skipping = type !== 'Q' && type !== 'S' && type !== 'F';
    if (this.#skipping) this.#channel.flush();
    else this.#ready();
  }

  #ready(): void {
    const { status, session } = this.#backend;
    if (status === 'idle') this.#extended.closePortals();
    session.interruption = undefined;
    session.owedMs = 0;
    this.#template = undefined;
    this.#executor.sendNotices();
    this.#settings.report();
    this.#channel.replies.readyForQuery(status);
    this.#channel.flush();
  }
}
