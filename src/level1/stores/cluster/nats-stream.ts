/** A JetStream stream. A part's fields travel in one header, and its bytes are the message. */
import type { JetStreamClient, JetStreamManager, StreamInfo } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { VarveError } from '../../../common/errors.ts';
import { closedError } from '../log-store.ts';
import type { Address } from './address.ts';
import { type Client, connect, loadClient, reasonOf, requestMs } from './nats-connection.ts';
import { type Bulletin, type Part, type Patience, persist, Silence, type Stream } from './stream.ts';
import { checkSettings, newSettings } from './stream-settings.ts';

const partHeader = 'Varve-Part';
const headerBytes = 256;
const mostPartBytes = 2 ** 19;
const replicas = 3;
/** No stream gets this far, so a message that expects it is always refused. */
const noSequence = Number.MAX_SAFE_INTEGER;
const burst = { least: 128, most: 8192 };
/** JetStream's error codes. */
const codes = { noPeers: 10005, nameInUse: 10058, wrongSequence: 10071 };
/** Those that pass: no peers yet, no leader, replica out of step, stream offline, sequence not settled. */
const passingCodes = new Set([codes.noPeers, 10008, 10009, 10063, 10118, 10164]);
const outOfRoomCodes = new Set([10002, 10023, 10028, 10047, 10077]);

export class NatsStream implements Stream {
  readonly name: string;
  partBytes = mostPartBytes;
  readonly #client: Client;
  readonly #connection: NatsConnection;
  readonly #publisher: JetStreamClient;
  readonly #manager: JetStreamManager;
  readonly #stream: string;
  #subject = '';
  #connected = true;
  /** Messages in a row that have timed out. */
  #unanswered = 0;
  #shortLeader: string | undefined;

  private constructor(name: string, stream: string, client: Client, to: NatsConnection, manager: JetStreamManager) {
    this.name = name;
    this.#stream = stream;
    this.#client = client;
    this.#connection = to;
    this.#manager = manager;
    this.#publisher = manager.jetstream();
    void this.#watchConnection();
  }

  /** Connects, creates the stream if it is missing and `creates`, and checks its settings. */
  static async open(address: Address, patience: Patience, creates: boolean): Promise<NatsStream> {
    const name = `the stream "${address.stream}" at ${address.servers.join(',')}`;
    const client = await loadClient();
    const connection = await connect(client, address, name, patience);
    try {
      if (!connection.info?.jetstream)
        throw new VarveError('55000', `could not open ${name}: JetStream is not enabled`);
      const manager = await client.jetstream.jetstreamManager(connection, { checkAPI: false, timeout: requestMs });
      const stream = new NatsStream(name, address.stream, client, connection, manager);
      const info = await persist(name, patience, () => stream.#ask(() => stream.#find(address, creates)));
      stream.#subject = checkSettings(name, info);
      // A message that is fetched comes as base64, and must still fit.
      const sizes = [mostPartBytes, connection.info.max_payload / 2, info.config.max_msg_size];
      stream.partBytes = Math.floor(Math.min(...sizes.filter((size) => size > 0))) - headerBytes;
      if (stream.partBytes < headerBytes) throw new VarveError('55000', `${name} takes only very small messages`);
      return stream;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  /**
   * Asks with a message that cannot be stored. Its refusal takes its place in the order of the writes, whereas a leader
   * that has been deposed without knowing it would still answer a request for the stream's state.
   */
  async last(): Promise<number> {
    const outcome = await this.#publish(noSequence, 'none', new Uint8Array(0));
    if (outcome === 'stored') throw new VarveError('XX001', `${this.name} ignores the expected last sequence`);
    return outcome;
  }

  async get(sequence: number): Promise<Part> {
    const message = await this.#ask(() => this.#manager.streams.getMessage(this.#stream, { seq: sequence }));
    if (!message) throw new Silence(`its message ${sequence} is missing`, false);
    const fields = /^([\w-]+) (\d+) (\d+) (\d+) (\d+)$/.exec(message.header.get(partHeader));
    if (!fields) throw new VarveError('XX001', `${this.name} is not a Varve log: message ${sequence} is foreign`);
    const [start, end, index, position] = fields.slice(2).map(Number);
    return { id: fields[1], start, end, index, position, bytes: message.data };
  }

  put(sequence: number, { id, start, end, index, position, bytes }: Part): Promise<'stored' | number> {
    return this.#publish(sequence - 1, [id, start, end, index, position].join(' '), bytes);
  }

  /**
   * Works around two faults of the server's version 2.9. A leader that was paused for longer than an election can come
   * back without some messages, and never notice. If it is elected again, nothing works until a sound replica takes
   * over. A sound one may be short for a moment, so it must be found short twice, at the same message.
   *
   * And a server that leads for a second time may go on numbering its proposals from where it left off. All replicas
   * pass over those in silence until the numbers have caught up, which messages that cannot be stored bring about.
   */
  async checkLeader(known: number): Promise<void> {
    const { state, cluster } = await this.#ask(() => this.#manager.streams.info(this.#stream));
    if (!cluster?.leader || !cluster.replicas) return;
    const finding = state.last_seq < known ? `${cluster.leader} ${state.last_seq}` : undefined;
    const confirmed = finding !== undefined && finding === this.#shortLeader;
    this.#shortLeader = confirmed ? undefined : finding;
    if (confirmed) await this.#connection.request(`$JS.API.STREAM.LEADER.STEPDOWN.${this.#stream}`);
    if (finding !== undefined || this.#unanswered === 0) return;
    const headers = this.#client.core.headers();
    headers.set('Nats-Expected-Last-Sequence', String(noSequence));
    const count = Math.min(burst.least * 2 ** this.#unanswered, burst.most);
    for (let i = 0; i < count; i++) this.#connection.publish(this.#subject, '', { headers });
  }

  tell(bulletin: Bulletin): void {
    if (!this.#connected || this.#connection.isClosed()) return;
    this.#connection.publish(this.#bulletinSubject, JSON.stringify(bulletin));
  }

  listen(listener: (bulletin: Bulletin) => void): void {
    this.#connection.subscribe(this.#bulletinSubject, {
      callback: (error, message) => {
        const bulletin = error ? undefined : bulletinIn(message.string());
        if (bulletin) listener(bulletin);
      },
    });
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  get #bulletinSubject(): string {
    return `_VARVE.${this.#stream}`;
  }

  async #watchConnection(): Promise<void> {
    for await (const { type } of this.#connection.status()) {
      if (type === 'disconnect' || type === 'reconnect') this.#connected = type === 'reconnect';
    }
  }

  async #find({ servers }: Address, creates: boolean): Promise<StreamInfo> {
    const { streams } = this.#manager;
    try {
      return await streams.info(this.#stream);
    } catch (error) {
      if (!(error instanceof this.#client.jetstream.JetStreamApiError)) throw error;
      if (error.code !== this.#client.jetstream.JetStreamApiCodes.StreamNotFound) throw error;
      if (!creates) throw new VarveError('58P01', `${this.name} does not exist`, { hint: 'Open it for writing once.' });
    }
    const { cluster, connect_urls: known = [] } = this.#connection.info ?? {};
    const add = (count: number): Promise<StreamInfo> => streams.add(newSettings(this.#stream, count));
    return add(cluster ? replicas : 1).catch((error: unknown) => {
      const code = this.#codeOf(error);
      if (code === codes.nameInUse) throw new Silence('it is being created', false);
      // A larger cluster with a server down must wait for it, and not settle for fewer copies for good.
      if (code === codes.noPeers && Math.max(servers.length, known.length) === 2) return add(2);
      throw error;
    });
  }

  #publish(lastSequence: number, fields: string, bytes: Uint8Array): Promise<'stored' | number> {
    const headers = this.#client.core.headers();
    headers.set(partHeader, fields);
    return this.#ask(async () => {
      try {
        await this.#publisher.publish(this.#subject, bytes, { headers, expect: { lastSequence }, retries: 1 });
        this.#unanswered = 0;
        return 'stored';
      } catch (error) {
        this.#unanswered = error instanceof this.#client.core.TimeoutError ? this.#unanswered + 1 : 0;
        const last = this.#codeOf(error) === codes.wrongSequence ? /\d+$/.exec(reasonOf(error)) : null;
        if (!last) throw error;
        return Number(last[0]);
      }
    });
  }

  /** The client would queue a request while it reconnects, which would put a commit in doubt for nothing. */
  async #ask<T>(request: () => Promise<T>): Promise<T> {
    if (this.#connection.isClosed()) throw closedError(this.#stream);
    if (!this.#connected) throw new Silence('no server is connected', false);
    try {
      return await request();
    } catch (error) {
      throw error instanceof VarveError || error instanceof Silence ? error : this.#translate(error);
    }
  }

  #codeOf(error: unknown): number | undefined {
    return error instanceof this.#client.jetstream.JetStreamApiError ? error.code : undefined;
  }

  #translate(error: unknown): Error {
    const { NoRespondersError, PermissionViolationError } = this.#client.core;
    for (let cause = error; cause instanceof Error; cause = cause.cause) {
      if (cause instanceof NoRespondersError) return new Silence('it has no leader', false);
      if (cause instanceof PermissionViolationError) {
        return new VarveError('42501', `permission denied for ${this.name}: ${cause.operation} ${cause.subject}`);
      }
    }
    const code = this.#codeOf(error);
    if (code === undefined || code === 0 || passingCodes.has(code)) return new Silence(reasonOf(error), true);
    return new VarveError(outOfRoomCodes.has(code) ? '53100' : '58030', `${this.name} refused: ${reasonOf(error)}`);
  }
}

function bulletinIn(text: string): Bulletin | undefined {
  try {
    const { writer, sequence, request } = JSON.parse(text);
    const numbers = request ? [sequence, request.sinceMs, request.holdMs] : [sequence];
    return typeof writer === 'string' && numbers.every(Number.isSafeInteger)
      ? { writer, sequence, request }
      : undefined;
  } catch {
    return undefined;
  }
}
