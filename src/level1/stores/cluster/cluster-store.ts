/**
 * A log in a replicated stream, which is read from a local copy with the same bytes. The stream does the consensus:
 * each message is stored only if it gets the number after the last one that its writer has taken.
 *
 * The copy follows in the background, so `refresh` answers at once and without the cluster. A failure to reach the
 * cluster spoils nothing: a message that lands late is read like any other writer's. A stream that has lost this
 * copy's commits, and gone on without them, ends the store.
 */

import { diskError } from '../../../common/disk-error.ts';
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Disk } from '../disk.ts';
import { closedError, type LogStore, type WaitOptions } from '../log-store.ts';
import { Waiters } from '../waiters.ts';
import { Channel } from './channel.ts';
import { Courtesy } from './courtesy.ts';
import { type JoinOptions, join } from './join.ts';
import type { Replica } from './replica.ts';
import { isLastPart, type Patience, type Stream } from './stream.ts';

/** A writer may die between its commit and its bulletin, so the stream is also asked this often. */
const pollMs = 1000;

export class ClusterStore implements LogStore {
  readonly name: string;
  readonly #channel: Channel;
  readonly #replica: Replica;
  readonly #courtesy: Courtesy;
  readonly #clock: Patience['clock'];
  readonly #waiters = new Waiters();
  #seen = 0;
  /** The last message that a bulletin has told of. */
  #heard = 0;
  #following: Promise<void> | undefined;
  #cancelPoll: () => void;
  /** Present from a lost append until its writer tries again, which it does before the event loop moves on. */
  #loss: { readonly atMs: number; readonly cancel: () => void } | undefined;
  #closing: Promise<void> | undefined;

  private constructor(channel: Channel, replica: Replica, patience: Patience) {
    this.name = replica.copy.name;
    this.#channel = channel;
    this.#replica = replica;
    this.#clock = patience.clock;
    this.#courtesy = new Courtesy(channel.stream, patience);
    this.#cancelPoll = this.#pollLater();
    replica.onAdvance = () => this.#waiters.wake();
    channel.stream.listen((bulletin) => {
      this.#follow(bulletin.sequence);
      this.#courtesy.hear(bulletin);
    });
  }

  /** Takes over the stream, and closes it if the copy cannot be joined to it. */
  static async open(
    stream: Stream,
    patience: Patience,
    disk: Disk,
    path: string,
    options: JoinOptions,
  ): Promise<LogStore> {
    const channel = new Channel(stream, patience);
    try {
      return new ClusterStore(channel, await join(channel, disk, path, options), patience);
    } catch (error) {
      await stream.close();
      throw error;
    }
  }

  get durable(): number {
    return this.#replica.copy.durable;
  }

  read(position: number, target: Uint8Array): number {
    return this.#replica.copy.read(position, target);
  }

  refresh(): number {
    this.#seen = this.#replica.length();
    return this.#seen;
  }

  /** Only whole appends reach the copy, so nothing in it is torn. */
  accept(end: number): void {
    if (end >= this.#seen) return;
    throw new VarveError(
      sqlState.data_corrupted,
      `${this.#channel.stream.name} does not continue "${this.name}" at position ${end}`,
    );
  }

  async append(end: number, bytes: Uint8Array): Promise<boolean> {
    if (this.#waiters.closed) throw closedError(this.name);
    const replica = this.#replica;
    if (bytes.length === 0) {
      await replica.reach(await this.#channel.last());
      return replica.length() === end;
    }
    const workMs = this.#loss ? this.#clock.now() - this.#loss.atMs : 0;
    this.#loss?.cancel();
    this.#loss = undefined;
    let lost = false;
    try {
      await this.#courtesy.holdBack();
      lost = !(await this.#send(end, bytes));
      return !lost;
    } finally {
      if (lost) this.#askForTurn(workMs);
      else this.#courtesy.leave(replica.sequence);
    }
  }

  wait({ signal }: WaitOptions): Promise<void> {
    if (!this.#waiters.closed && this.#replica.length() > this.#seen) return Promise.resolve();
    return this.#waiters.wait(signal);
  }

  async flush(): Promise<void> {
    await this.#replica.copy.flush?.();
  }

  close(): Promise<void> {
    this.#waiters.close();
    this.#cancelPoll();
    this.#closing ??= this.#channel.stream.close().finally(() => this.#replica.close());
    return this.#closing;
  }

  async #send(end: number, bytes: Uint8Array): Promise<boolean> {
    const replica = this.#replica;
    await this.#following;
    await replica.verify();
    if (replica.length() !== end) return false;
    const first = replica.sequence + 1;
    // The replica may keep a part for longer than `bytes` may be held.
    const read = (from: number, to: number): Uint8Array => new Uint8Array(bytes.subarray(from - end, to - end));
    for (const part of this.#channel.partsOf(end, end + bytes.length, read)) {
      if (!isLastPart(part)) this.#courtesy.ask(first - 1, pollMs);
      const outcome = await this.#channel.put(first + part.index, part);
      if (outcome !== 'stored') return replica.reach(outcome).then(() => false);
      await replica.reach({ sequence: first + part.index, part }).catch((error: unknown) => {
        throw isLastPart(part) ? this.#keptError(error) : error;
      });
    }
    this.#seen = Math.max(this.#seen, end + bytes.length);
    return true;
  }

  #keptError(cause: unknown): VarveError {
    const { code, message } = diskError(cause, 'write to', this.name);
    return new VarveError(code, `${message}; the commit has been kept in ${this.#channel.stream.name} all the same`, {
      hint: 'Do not repeat it. Close the database and open it again, which fetches it.',
      cause,
    });
  }

  #askForTurn(workMs: number): void {
    this.#courtesy.ask(this.#replica.sequence, workMs);
    const giveUp = (): void => {
      this.#loss = undefined;
      this.#courtesy.leave(this.#replica.sequence);
    };
    this.#loss = { atMs: this.#clock.now(), cancel: this.#clock.after(0, giveUp, false) };
  }

  /** One fetch at a time, of all that has been heard of. What fails is left to the next poll. */
  #follow(sequence: number): void {
    this.#heard = Math.max(this.#heard, sequence);
    if (this.#following || this.#heard <= this.#replica.sequence || this.#waiters.closed) return;
    const forget = (): void => {
      this.#heard = 0;
    };
    this.#following = this.#replica
      .reach(this.#heard)
      .catch(forget)
      .then(() => {
        this.#following = undefined;
        this.#follow(0);
      });
  }

  #pollLater(): () => void {
    const poll = async (): Promise<void> => {
      this.#follow(await this.#channel.last().catch(() => 0));
      if (!this.#waiters.closed) this.#cancelPoll = this.#pollLater();
    };
    return this.#clock.after(pollMs, () => void poll(), false);
  }
}
