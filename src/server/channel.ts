/**
 * A client's socket, as messages in and replies out. Whoever uses it waits in one way: `wait` ends when anything has
 * happened, and the waiter looks again at what it wanted. So a wait for data, for room or for time can be cut short.
 */
import type { Socket } from 'node:net';
import { clearTimeout, setTimeout } from 'node:timers';
import { type SecureContext, TLSSocket } from 'node:tls';
import { sqlState } from '../common/sql-state.ts';
import { Fatal, violation } from './protocol/fatal.ts';
import { Inbox, type Vocabulary } from './protocol/inbox.ts';
import type { Message } from './protocol/message.ts';
import { Replies } from './protocol/replies.ts';
import { reportOf } from './protocol/report.ts';

/** With this much unread or unsent, the side that makes more must wait. */
const bufferBytes = 2 ** 16;
/** How long a client that has hung up is still served what it sent before. */
const hangUpGraceMs = 100;
/** How long a client has to take its last replies. */
const closeTimeoutMs = 1000;

export class Channel {
  readonly replies = new Replies();
  readonly #inbox = new Inbox();
  #socket: Socket;
  #fatal: Fatal | undefined;
  #hungUp = false;
  /** Whether the inbox holds less than a message. */
  #starved = true;
  #wake: (() => void) | undefined;

  constructor(socket: Socket) {
    this.#socket = socket;
    this.#listen();
  }

  /** Whether the replies should be sent, and the client given time to read them, before more are made. */
  get full(): boolean {
    return this.replies.length + this.#socket.writableLength >= bufferBytes;
  }

  /** The next message, if it has come. */
  next(vocabulary: Vocabulary): Message | undefined {
    this.check();
    const message = this.#inbox.next(vocabulary);
    this.#starved = !message;
    if (message) return message;
    if (this.#hungUp) throw lost();
    if (this.#socket.isPaused()) this.#socket.resume();
    return undefined;
  }

  async receive(vocabulary: Vocabulary): Promise<Message> {
    this.flush();
    for (;;) {
      const message = this.next(vocabulary);
      if (message) return message;
      await this.wait();
    }
  }

  flush(): void {
    if (this.replies.length === 0) return;
    const bytes = this.replies.take();
    if (this.#socket.writable) this.#socket.write(bytes);
  }

  /** After `limitMs`, unless that is 0, it calls `overdue` and ends. */
  wait(limitMs = 0, overdue?: () => void): Promise<void> {
    return new Promise((resolve) => {
      if (this.#fatal) return resolve();
      if (limitMs === 0) {
        this.#wake = resolve;
        return;
      }
      const timer = setTimeout(
        () => {
          overdue?.();
          this.wake();
        },
        Math.min(limitMs, 2 ** 31 - 1),
      );
      this.#wake = (): void => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  wake(): void {
    const wake = this.#wake;
    this.#wake = undefined;
    wake?.();
  }

  /** Has the next `check` throw. Nothing is cut off meanwhile, so a commit that is under way gets its answer. */
  abort(fatal: Fatal): void {
    this.#fatal ??= fatal;
    this.wake();
  }

  check(): void {
    if (this.#fatal) throw this.#fatal;
  }

  /** Answers a request for encryption: with TLS if there is a context, and else with a refusal. */
  encrypt(secureContext: SecureContext | undefined): void {
    // A man in the middle could have injected these bytes.
    if (secureContext && this.#inbox.length > 0) throw violation('received unencrypted data after SSL request');
    this.#socket.write(secureContext ? 'S' : 'N');
    if (!secureContext) return;
    for (const event of ['data', 'drain', 'end']) this.#socket.removeAllListeners(event);
    this.#socket = new TLSSocket(this.#socket, { isServer: true, secureContext, ALPNProtocols: ['postgresql'] });
    this.#listen();
  }

  /** Resolves when the socket has closed. */
  close(reason?: unknown): Promise<void> {
    const socket = this.#socket;
    if (socket.destroyed) return Promise.resolve();
    if (reason !== undefined && !this.#hungUp) this.replies.report(reportOf(reason, '', 'FATAL'));
    this.flush();
    // Closing with bytes unread would reset the connection, and the client might never see why.
    socket.removeAllListeners('data').resume().end();
    const timer = setTimeout(() => socket.destroy(), closeTimeoutMs);
    return new Promise((resolve) => socket.once('close', () => resolve(clearTimeout(timer))));
  }

  #listen(): void {
    const socket = this.#socket;
    socket.on('data', (chunk: Buffer) => {
      this.#inbox.add(chunk);
      if (!this.#starved && this.#inbox.length >= bufferBytes) socket.pause();
      this.wake();
    });
    socket.on('drain', () => this.wake());
    socket.on('end', () => {
      this.#hungUp = true;
      if (!this.#inbox.endsInTerminate) setTimeout(() => this.abort(lost()), hangUpGraceMs).unref();
      this.wake();
    });
    socket.on('error', () => socket.destroy());
    socket.on('close', () => this.abort(lost()));
  }
}

function lost(): Fatal {
  return new Fatal(sqlState.connection_failure, 'connection to client lost');
}
