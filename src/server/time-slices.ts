/**
 * How a connection shares the process. It works for a slice of time and then gives way, and wherever it waits it
 * obeys a cancel request, `statement_timeout` and the end of the connection.
 */
import { performance } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';
import { sqlState } from '../common/sql-state.ts';
import { statementTimeout } from '../level4/execution.ts';
import type { SessionState } from '../level4/session-state.ts';
import type { Alarm, Pace } from '../session/client.ts';
import type { Channel } from './channel.ts';
import { Fatal } from './protocol/fatal.ts';
import { queryMessages } from './protocol/inbox.ts';
import type { Message } from './protocol/message.ts';

/** What all long statements together may take of one turn of the event loop. An answer may need a few turns. */
const turnMs = 4;

/** The connections, of all servers in the process, that have given way and want to go on. */
let contenders = 0;

export class TimeSlices implements Pace, Alarm {
  readonly longestInCommitMs = 10;
  readonly alarm: Alarm = this;
  readonly #channel: Channel;
  readonly #session: SessionState;
  /** How long a client may keep a statement waiting, and with it a snapshot. 0 is for ever. */
  readonly #clientTimeoutMs: number;
  #sliceEndMs = 0;
  #deadlineMs = Infinity;

  constructor(channel: Channel, session: SessionState, clientTimeoutMs: number) {
    this.#channel = channel;
    this.#session = session;
    this.#clientTimeoutMs = clientTimeoutMs;
  }

  get due(): boolean {
    return this.#channel.full || this.#session.owedSleepMs > 0 || performance.now() > this.#sliceEndMs;
  }

  startSlice(): void {
    this.#sliceEndMs = performance.now() + turnMs / (contenders + 1);
  }

  startStatement(): void {
    const { statementTimeoutMs } = this.#session.settings;
    this.#deadlineMs = statementTimeoutMs === 0 ? Infinity : performance.now() + statementTimeoutMs;
    this.#session.owedSleepMs = 0;
  }

  /** Drops a cancel request or a sleep that was meant for a statement that has ended. */
  endQuery(): void {
    this.#session.forgetCancel();
    this.#session.owedSleepMs = 0;
  }

  /** Gives way between statements, where there is nothing to cancel. */
  async giveWayBetweenMessages(): Promise<void> {
    await this.#letOthersRun(() => this.#channel.check());
  }

  async giveWay(): Promise<boolean> {
    await this.#sleep(this.#session.owedSleepMs);
    this.#session.owedSleepMs = 0;
    await this.#letOthersRun(() => this.#check());
    return true;
  }

  /** The next message of a statement that is under way. */
  async receive(): Promise<Message> {
    for (;;) {
      this.#check();
      const message = this.#channel.next(queryMessages);
      if (message) return message;
      await this.#waitForClient();
      this.startSlice();
    }
  }

  async pause(limitMs: number): Promise<void> {
    this.#check();
    await this.#channel.wait(limitMs);
    this.#check();
    this.startSlice();
  }

  wake(): void {
    this.#channel.wake();
  }

  async #letOthersRun(check: () => void): Promise<void> {
    if (this.#channel.full) this.#channel.flush();
    while (this.#channel.full) {
      check();
      await this.#waitForClient();
    }
    contenders++;
    await setImmediate();
    contenders--;
    check();
    this.startSlice();
  }

  #waitForClient(): Promise<void> {
    const leftMs = this.#deadlineMs - performance.now();
    if (leftMs > 0 && leftMs < (this.#clientTimeoutMs || Infinity)) return this.#channel.wait(leftMs + 1);
    const overdue = new Fatal(
      sqlState.idle_in_transaction_session_timeout,
      'terminating connection because the client has kept a statement waiting',
    );
    return this.#channel.wait(this.#clientTimeoutMs, () => this.#channel.abort(overdue));
  }

  async #sleep(delayMs: number): Promise<void> {
    const endMs = performance.now() + delayMs;
    for (let nowMs = performance.now(); nowMs < endMs; nowMs = performance.now()) {
      await this.#channel.wait(Math.max(1, Math.min(endMs, this.#deadlineMs) - nowMs));
      this.#check();
    }
  }

  #check(): void {
    this.#channel.check();
    this.#session.poll();
    if (performance.now() > this.#deadlineMs) throw statementTimeout();
  }
}
