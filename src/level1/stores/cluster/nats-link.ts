/** A connection to NATS, and the one way to make a request over it. */
import type { JetStreamClient, StreamAPI } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { closedError } from '../log-store.ts';
import type { Address } from './address.ts';
import { type Client, connect, loadClient, requestMs } from './nats-connection.ts';
import { codeOf, translate } from './nats-errors.ts';
import { type Patience, Silence } from './stream.ts';

/** The client's own limit for a request. `inTime` nearly always decides before it. */
const longestRequestMs = 5 * requestMs;

export class NatsLink {
  /** The stream's, for messages. It holds no credentials. */
  readonly name: string;
  readonly address: Address;
  readonly patience: Patience;
  readonly client: Client;
  readonly connection: NatsConnection;
  readonly streams: StreamAPI;
  readonly publisher: JetStreamClient;
  #connected = true;
  #disruptions = 0;

  private constructor(parts: Omit<NatsLink, 'isUp' | 'disruptions' | 'ask' | 'inTime' | 'codeOf'>) {
    this.name = parts.name;
    this.address = parts.address;
    this.patience = parts.patience;
    this.client = parts.client;
    this.connection = parts.connection;
    this.streams = parts.streams;
    this.publisher = parts.publisher;
    void this.#watch();
    // A user who may not subscribe to this gets one error here, and the connection goes on.
    this.connection.subscribe(`$JS.EVENT.ADVISORY.STREAM.DELETED.${this.address.stream}`, {
      callback: () => void this.#disruptions++,
    });
  }

  static async open(address: Address, patience: Patience): Promise<NatsLink> {
    const name = `the stream "${address.stream}" at ${address.servers.join(',')}`;
    const client = await loadClient();
    const connection = await connect(client, address, name, patience);
    const manager = await client.jetstream.jetstreamManager(connection, { checkAPI: false, timeout: longestRequestMs });
    const [streams, publisher] = [manager.streams, manager.jetstream()];
    return new NatsLink({ name, address, patience, client, connection, streams, publisher });
  }

  get isUp(): boolean {
    return this.#connected && !this.connection.isClosed();
  }

  get disruptions(): number {
    return this.#disruptions;
  }

  /** Runs `work`, and fails only with a `Silence` or a `VarveError`. */
  async ask<T>(work: () => Promise<T>): Promise<T> {
    if (this.connection.isClosed()) throw closedError(this.address.stream);
    // The client would queue a request while it reconnects, which would put a commit in doubt for nothing.
    if (!this.#connected) throw new Silence('no server is connected', false);
    try {
      return await work();
    } catch (error) {
      throw translate(this.client, this.name, error);
    }
  }

  /**
   * Gives up on a request that is late, unless the link is to blame. A ping queues behind all that is on its way in
   * either direction, so its return shows that the link has drained. Asking again before then would only add to the queue.
   */
  inTime<T>(request: Promise<T>): Promise<T> {
    const { clock } = this.patience;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(new this.client.core.TimeoutError());
      const afterPing = (tookMs: number): void => void clock.after(Math.min(tookMs, requestMs), giveUp, false);
      const cancel = clock.after(requestMs, () => void this.connection.rtt().then(afterPing, giveUp), false);
      request.then(resolve, reject).finally(cancel);
    });
  }

  /** JetStream's code for a failure inside `ask`. */
  codeOf(error: unknown): number | undefined {
    return codeOf(this.client, error);
  }

  async #watch(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type === 'disconnect' || type === 'reconnect') this.#connected = type === 'reconnect';
      if (type === 'disconnect') this.#disruptions++;
    }
  }
}
