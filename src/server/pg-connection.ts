/** A connection once it has logged in: it takes one message at a time, and answers it. */
import type { Store } from '../api/store.ts';
import { unsupported, VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { registerSession } from '../level4/session-registry.ts';
import type { SessionOptions } from '../level4/session-state.ts';
import type { Backend } from '../session/backend.ts';
import { Driver } from '../session/driver.ts';
import { parse } from '../session/statement.ts';
import type { Channel } from './channel.ts';
import { ExtendedProtocol } from './extended-protocol.ts';
import { Fatal, shutdownError } from './protocol/fatal.ts';
import { queryMessages } from './protocol/inbox.ts';
import type { Message } from './protocol/message.ts';
import { reportOf } from './protocol/report.ts';
import { ReplySink } from './reply-sink.ts';
import { ReportedSettings } from './settings.ts';
import { type Template, templateOf } from './template.ts';
import { TimeSlices } from './time-slices.ts';

export class PgConnection {
  readonly #backend: Backend;
  readonly #channel: Channel;
  readonly #slices: TimeSlices;
  readonly #sink: ReplySink;
  readonly #driver: Driver;
  readonly #extended: ExtendedProtocol;
  readonly #settings: ReportedSettings;
  readonly #clientTimeoutMs: number;
  /** After an error in the extended protocol, everything up to the next Sync is passed over. */
  #skipping = false;
  #waiting = false;
  /** From ReadyForQuery outside a transaction until the next message: the only time for notifications. */
  #isReady = false;
  /** What is being run in place of a simple query's text. */
  #template: Template | undefined;

  /** `clientTimeoutMs` is how long a client may stop in the middle of a statement. 0 is for ever. */
  constructor(store: Store, options: SessionOptions, channel: Channel, clientTimeoutMs: number) {
    const backend = store.connect({ ...options, notices: true, defersSleep: true });
    this.#backend = backend;
    this.#channel = channel;
    this.#clientTimeoutMs = clientTimeoutMs;
    this.#slices = new TimeSlices(channel, backend.session, clientTimeoutMs);
    this.#sink = new ReplySink(channel, this.#slices);
    this.#driver = new Driver(backend, this.#sink, this.#slices);
    this.#extended = new ExtendedProtocol(backend, this.#driver, this.#sink, channel.replies);
    this.#settings = new ReportedSettings(backend, channel.replies);
  }

  /**
   * Resolves when the client says goodbye, and rejects with whatever else ends the connection. Either way, what is open
   * is rolled back. A cancel request must show `secret`.
   */
  async serve(secret?: Uint8Array): Promise<void> {
    const { session } = this.#backend;
    const terminate = (): void => this.#channel.abort(shutdownError());
    const unregister = registerSession({ state: session, secret, cancel: () => this.#cancel(), terminate });
    session.listener?.watch(() => (this.#isReady ? this.#channel.wake() : undefined));
    try {
      this.#channel.replies.backendKeyData(session.processId, secret ?? new Uint8Array(4));
      await this.#answerAll();
    } finally {
      unregister();
      this.#backend.close();
    }
  }

  async #answerAll(): Promise<void> {
    this.#ready();
    for (;;) {
      let message = this.#channel.next(queryMessages);
      if (message && this.#slices.due) await this.#slices.giveWayBetweenMessages();
      while (!message) {
        this.#waiting = true;
        await this.#channel.wait(this.#idleLimitMs(), this.#timeOut);
        this.#waiting = false;
        this.#slices.startSlice();
        if (this.#isReady) {
          this.#sendNotifications();
          this.#channel.flush();
        }
        message = this.#channel.next(queryMessages);
      }
      this.#isReady = false;
      if (message.type === 'X') return;
      if (this.#skipping && message.type !== 'S') continue;
      try {
        // Parse and Bind look at the catalog, and so take the transaction's snapshot.
        const catchingUp = message.type === 'P' || message.type === 'B' ? this.#driver.catchUp() : undefined;
        if (catchingUp) await catchingUp;
        const answering = this.#answer(message);
        if (answering) await answering;
      } catch (error) {
        this.#reportError(error, message);
      }
    }
  }

  /** As in PostgreSQL, a request that finds nothing running is lost. */
  #cancel(): void {
    if (this.#waiting) return;
    this.#backend.session.cancel();
    this.#channel.wake();
  }

  /** An implicit transaction that waits for its Sync holds a snapshot too. */
  #idleLimitMs(): number {
    if (this.#backend.status !== 'idle') return this.#settings.idleTransactionMs;
    return this.#backend.inTransaction ? this.#clientTimeoutMs : 0;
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
    this.#backend.session.activity?.start(extended.text);
    this.#template = templateOf(extended.text, this.#backend.catalog);
    const statements = this.#template ? [this.#template] : parse(extended.text).map((command) => ({ command }));
    if (statements.length === 0) this.#channel.replies.signal('emptyQueryResponse');
    for (const statement of statements) {
      if (statement !== statements[0] && this.#slices.due) await this.#slices.giveWay();
      await extended.run(statement);
    }
    try {
      await this.#driver.commit();
    } catch (error) {
      // As in PostgreSQL, the last statement of a simple query is complete only if it has committed.
      this.#sink.retractTag();
      throw error;
    }
    this.#ready();
  }

  async #sync(message: Message): Promise<void> {
    message.end();
    this.#skipping = false;
    await this.#driver.commit();
    this.#ready();
  }

  #reportError(error: unknown, { type }: Message): void {
    if (error instanceof Fatal) throw error;
    if (this.#template && error instanceof VarveError) error.offset &&= this.#template.offsetInText(error.offset);
    this.#driver.fail();
    this.#sink.sendNotices(this.#backend.session);
    this.#channel.replies.report(reportOf(error, this.#extended.text));
    this.#skipping = type !== 'Q' && type !== 'S' && type !== 'F';
    if (this.#skipping) this.#channel.flush();
    else this.#ready();
  }

  /** As many as there is room for. The rest follow when the client has read those. */
  #sendNotifications(): void {
    const { listener } = this.#backend.session;
    const channel = this.#channel;
    for (;;) {
      if (channel.full) channel.flush();
      const notification = channel.full ? undefined : listener?.next();
      if (!notification) return;
      channel.replies.notificationResponse(notification);
    }
  }

  #ready(): void {
    const { status } = this.#backend;
    if (status === 'idle') this.#extended.closePortals();
    this.#slices.endQuery();
    this.#template = undefined;
    this.#sink.sendNotices(this.#backend.session);
    this.#settings.report();
    this.#backend.session.activity?.stop();
    this.#isReady = status === 'idle';
    if (this.#isReady) this.#sendNotifications();
    this.#channel.replies.readyForQuery(status);
    this.#channel.flush();
  }
}
