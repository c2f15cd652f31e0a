/** A JetStream stream. A part's fields travel in one header, and its bytes are the message. */
import type { StoredMsg, StreamInfo } from '@nats-io/jetstream';
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { UnsettledError } from '../disk.ts';
import type { Address } from './address.ts';
import { LeaderLease } from './leader-lease.ts';
import { reasonOf } from './nats-connection.ts';
import { findOrCreate } from './nats-create.ts';
import { codes, isOutOfRoom, translate } from './nats-errors.ts';
import { NatsLink } from './nats-link.ts';
import { type Bulletin, type Part, type Patience, Silence, type Stream } from './stream.ts';
import { checkSettings, hasOnlyRefusedGaps, ordersRefusals, replicasOf } from './stream-settings.ts';

const partHeader = 'Varve-Part';
const headerBytes = 256;
const mostPartBytes = 2 ** 19;
/** No stream gets this far, so a message that expects it is always refused. */
const noSequence = Number.MAX_SAFE_INTEGER;
const burst = { least: 128, most: 8192 };
/** Shorter than an election, so that a leader of a newer version is noticed before it can be deposed. */
const infoLifeMs = 2000;
/** How often a leader is asked whether its followers have answered, and for how long. It calls them every second. */
const leaseWait = { pauseMs: 50, limitMs: 1500 };
/** A message of more bytes costs more to fetch again than to ask about. */
const smallBytes = 2 ** 14;

export class NatsStream implements Stream {
  readonly name: string;
  readonly #link: NatsLink;
  readonly #stream: string;
  readonly #subject: string;
  readonly #lease = new LeaderLease();
  #info: StreamInfo;
  #infoAtMs = -Infinity;
  /** Where the stream ended when it last had no room. */
  #fullAt: number | undefined;
  /** The last large message that was fetched. */
  #large: StoredMsg | undefined;
  /** Messages in a row that have timed out. */
  #unanswered = 0;
  #shortLeader: string | undefined;

  private constructor(link: NatsLink, info: StreamInfo) {
    this.name = link.name;
    this.#link = link;
    this.#stream = link.address.stream;
    this.#subject = checkSettings(link.name, info);
    this.#info = info;
  }

  /** Connects, creates the stream if it is missing and `creates`, and checks its settings. */
  static async open(address: Address, patience: Patience, creates: boolean): Promise<NatsStream> {
    const link = await NatsLink.open(address, patience);
    try {
      const stream = new NatsStream(link, await findOrCreate(link, creates));
      stream.partBytes();
      return stream;
    } catch (error) {
      await link.connection.close();
      throw error;
    }
  }

  get disruptions(): number {
    return this.#link.disruptions;
  }

  partBytes(): number {
    // A message that is fetched comes as base64, and must still fit.
    const sizes = [mostPartBytes, (this.#link.connection.info?.max_payload ?? 0) / 2, this.#info.config.max_msg_size];
    const bytes = Math.floor(Math.min(...sizes.filter((size) => size > 0))) - headerBytes;
    if (bytes < headerBytes)
      throw new VarveError(sqlState.object_not_in_prerequisite_state, `${this.name} takes only very small messages`);
    return bytes;
  }

  /**
   * A leader that has been deposed without knowing it still answers questions, so its word alone is not enough. Before
   * version 2.12, the refusal of a message takes its place in the order of the writes, and so comes from a quorum. Later
   * servers refuse without one, as all do when they are full. Then the leader's lease decides.
   *
   * Do not ask with a wrong `Nats-Expected-Last-Msg-Id`. That does reach the quorum, but from version 2.14 each replica
   * takes the refusal for a failed write, and stops the stream.
   */
  last(): Promise<number> {
    return this.#link.ask(async () => {
      const { clock } = this.#link.patience;
      const sinceMs = clock.now();
      const refused = sinceMs - this.#infoAtMs < infoLifeMs ? await this.#lastByRefusal() : undefined;
      if (refused !== undefined) return refused;
      for (;;) {
        const askedMs = clock.now();
        const info = await this.#describe();
        if (replicasOf(info) === 1) return info.state.last_seq;
        const last = await this.#lastByRefusal();
        if (last !== undefined) return last;
        if (this.#leaseCovers(info, askedMs, sinceMs)) return info.state.last_seq;
        if (clock.now() - sinceMs > leaseWait.limitMs)
          throw new Silence('its leader has lost the other servers', false);
        await new Promise<void>((resolve) => clock.after(leaseWait.pauseMs, resolve, true));
      }
    });
  }

  get(sequence: number): Promise<Part | undefined> {
    return this.#link.ask(async () => {
      const message = (await this.#kept(sequence)) ?? (await this.#fetch(sequence)) ?? (await this.#gapAt(sequence));
      if (!message) return undefined;
      const fields = /^([\w-]+) (\d+) (\d+) (\d+) (\d+)$/.exec(message.header.get(partHeader));
      if (!fields)
        throw new VarveError(
          sqlState.data_corrupted,
          `${this.name} is not a Varve log: message ${sequence} is foreign`,
        );
      const [start, end, index, position] = fields.slice(2).map(Number);
      const bytes = message.data;
      if (bytes.length > smallBytes) this.#large = message;
      return { id: fields[1], start, end, index, position, bytes };
    });
  }

  put(sequence: number, { id, start, end, index, position, bytes }: Part): Promise<'stored' | number> {
    return this.#link.ask(async () => {
      try {
        return await this.#publish(sequence - 1, [id, start, end, index, position].join(' '), bytes);
      } catch (error) {
        if (this.#link.codeOf(error) === codes.tooLarge) {
          // The limit has been lowered. The next try knows the new one.
          await this.#describe().catch(() => undefined);
          throw new Silence(reasonOf(error), false);
        }
        const fault = translate(this.#link.client, this.name, error);
        throw fault instanceof VarveError && this.#othersMayStore(error) ? new UnsettledError(fault) : fault;
      }
    });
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
    const { client, connection } = this.#link;
    const { state, cluster } = await this.#link.ask(() => this.#describe());
    if (!cluster?.leader || !cluster.replicas) return;
    const finding = state.last_seq < known ? `${cluster.leader} ${state.last_seq}` : undefined;
    const confirmed = finding !== undefined && finding === this.#shortLeader;
    this.#shortLeader = confirmed ? undefined : finding;
    if (confirmed) await connection.request(`$JS.API.STREAM.LEADER.STEPDOWN.${this.#stream}`);
    if (finding !== undefined || this.#unanswered === 0 || !ordersRefusals(this.#info)) return;
    const headers = client.core.headers();
    headers.set('Nats-Expected-Last-Sequence', String(noSequence));
    const count = Math.min(burst.least * 2 ** this.#unanswered, burst.most);
    for (let i = 0; i < count; i++) connection.publish(this.#subject, '', { headers });
  }

  tell(bulletin: Bulletin): void {
    if (this.#link.isUp) this.#link.connection.publish(this.#bulletinSubject, JSON.stringify(bulletin));
  }

  listen(listener: (bulletin: Bulletin) => void): void {
    this.#link.connection.subscribe(this.#bulletinSubject, {
      callback: (error, message) => {
        const bulletin = error ? undefined : bulletinIn(message.string());
        if (bulletin) listener(bulletin);
      },
    });
  }

  close(): Promise<void> {
    return this.#link.connection.close();
  }

  get #bulletinSubject(): string {
    return `_VARVE.${this.#stream}`;
  }

  async #describe(): Promise<StreamInfo> {
    const askedMs = this.#link.patience.clock.now();
    this.#info = await this.#link.inTime(this.#link.streams.info(this.#stream));
    this.#infoAtMs = askedMs;
    return this.#info;
  }

  /** Asks with a message that cannot be stored. Gives nothing where its refusal would prove nothing. */
  async #lastByRefusal(): Promise<number | undefined> {
    const info = this.#info;
    // A server that is full steps down at each message, so it gets none until the stream has grown.
    const isFull = info.config.sealed || info.state.last_seq === this.#fullAt;
    if (replicasOf(info) === 1 || !ordersRefusals(info) || isFull) return undefined;
    try {
      const outcome = await this.#publish(noSequence, 'none', new Uint8Array(0));
      if (outcome === 'stored')
        throw new VarveError(sqlState.data_corrupted, `${this.name} ignores the expected last sequence`);
      return outcome;
    } catch (error) {
      const code = this.#link.codeOf(error);
      if (!isOutOfRoom(code) && code !== codes.sealed) throw error;
      this.#fullAt = info.state.last_seq;
      return undefined;
    }
  }

  #leaseCovers(info: StreamInfo, askedMs: number, sinceMs: number): boolean {
    const { leader, replicas: others = [] } = info.cluster ?? {};
    // The list leaves out the server that answers. A follower may do so, in an election or for a new stream.
    if (!leader || others.some(({ name }) => name === leader)) return false;
    const silencesMs = others.flatMap(({ active }) => (active > 0 ? [active / 1e6] : []));
    const answeredMs = this.#link.patience.clock.now();
    return this.#lease.covers({ leader, replicas: replicasOf(info), silencesMs, askedMs, answeredMs }, sinceMs);
  }

  #fetch(sequence: number): Promise<StoredMsg | null> {
    return this.#link.inTime(this.#link.streams.getMessage(this.#stream, { seq: sequence }));
  }

  /** An idle member asks for the last message every second. Its time, to the nanosecond, shows that it is the same. */
  async #kept(sequence: number): Promise<StoredMsg | undefined> {
    const large = this.#large;
    if (large?.seq !== sequence) return undefined;
    const { state } = await this.#describe();
    return state.last_seq === sequence && state.last_ts === large.timestamp ? large : undefined;
  }

  /** For a message that was not found. Gives nothing if the stream passed over its number. */
  async #gapAt(sequence: number): Promise<StoredMsg | null> {
    const isPassed = hasOnlyRefusedGaps(this.#info) && (await this.#describe()).state.last_seq >= sequence;
    if (!isPassed || !hasOnlyRefusedGaps(this.#info)) throw new Silence(`its message ${sequence} is missing`, false);
    // It may have been stored between the two questions.
    return this.#fetch(sequence);
  }

  async #publish(lastSequence: number, fields: string, bytes: Uint8Array): Promise<'stored' | number> {
    const link = this.#link;
    const headers = link.client.core.headers();
    headers.set(partHeader, fields);
    try {
      await link.inTime(
        link.publisher.publish(this.#subject, bytes, { headers, expect: { lastSequence }, retries: 1 }),
      );
      this.#unanswered = 0;
      return 'stored';
    } catch (error) {
      this.#unanswered = error instanceof link.client.core.TimeoutError ? this.#unanswered + 1 : 0;
      const last = link.codeOf(error) === codes.wrongSequence ? /\d+$/.exec(reasonOf(error)) : null;
      if (!last) throw error;
      return Number(last[0]);
    }
  }

  /** Whether the leader may have run out of room only after the quorum had the message. A stream's limits bind all alike. */
  #othersMayStore(error: unknown): boolean {
    const code = this.#link.codeOf(error);
    if (replicasOf(this.#info) === 1 || !isOutOfRoom(code)) return false;
    return code === codes.storeFailed ? !reasonOf(error).startsWith('maximum ') : ordersRefusals(this.#info);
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
