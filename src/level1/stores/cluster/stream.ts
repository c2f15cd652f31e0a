/**
 * All that a cluster store asks of NATS, so that tests can put a faulty stream in its place. Messages are numbered
 * from 1. Each call is one try, and `persist` makes more.
 */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Disk } from '../disk.ts';

/** One message: a stretch of the bytes of one append. An append counts once its last part follows all the others. */
export interface Part {
  /** Names the append, among all tries of all writers. */
  readonly id: string;
  /** Where the log ends before the append, and after it. */
  readonly start: number;
  readonly end: number;
  /** This part's place among them, from 0, and the position of its first byte. */
  readonly index: number;
  readonly position: number;
  readonly bytes: Uint8Array;
}

export function isLastPart({ position, bytes, end }: Part): boolean {
  return position + bytes.length === end;
}

export interface Message {
  readonly sequence: number;
  /** Absent if the server spent the number on a message that it then refused. */
  readonly part: Part | undefined;
}

/** What writers tell each other beside the stream. It only saves time: any of it may be lost. */
export interface Bulletin {
  readonly writer: string;
  /** The last message that the writer knows of. */
  readonly sequence: number;
  /** Present if it asks for the next turn: since when it has tried, by its clock, and how long it needs. */
  readonly request?: { readonly sinceMs: number; readonly holdMs: number };
}

export interface Stream {
  /** For messages. It holds no credentials. */
  readonly name: string;
  /** How many times the connection has broken, or the server has announced that the stream was deleted. */
  readonly disruptions: number;
  /** The most bytes that one part may hold. It can change. */
  partBytes(): number;
  /** The number of a message that is no older than any that had been acknowledged when this was called. */
  last(): Promise<number>;
  /** Gives nothing for a number that was spent on a refused message. */
  get(sequence: number): Promise<Part | undefined>;
  /** Stores a part only if it gets this number. If not, gives the last number in use, whose message may yet be dropped. */
  put(sequence: number, part: Part): Promise<'stored' | number>;
  /** Called while tries fail, to get a faulty leader going or out of the way. `known` is a message that it must have. */
  checkLeader(known: number): Promise<void>;
  tell(bulletin: Bulletin): void;
  listen(listener: (bulletin: Bulletin) => void): void;
  close(): Promise<void>;
}

/** A try that got no usable answer. */
export class Silence extends Error {
  /** Whether the request may have taken effect, or may yet. */
  readonly inDoubt: boolean;

  constructor(reason: string, inDoubt: boolean) {
    super(reason);
    this.inDoubt = inDoubt;
  }
}

export interface Patience {
  readonly clock: Pick<Disk, 'now' | 'after'>;
  /** How long to go on trying. */
  readonly waitMs: number;
}

const longestPauseMs = 200;
/** A process that was itself stopped past the limit has not yet given the cluster a chance. */
const leastTries = 3;

/** Tries until there is an answer, or fails with 08006. */
export async function persist<T>(name: string, { clock, waitMs }: Patience, attempt: () => Promise<T>): Promise<T> {
  const startedMs = clock.now();
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Silence)) throw error;
      if (tries >= leastTries && clock.now() - startedMs > waitMs) {
        throw new VarveError(
          sqlState.connection_failure,
          `could not reach ${name} within ${waitMs / 1000} s: ${error.message}`,
          {
            hint: 'Nothing was committed. Snapshots still answer, and the store goes on once the cluster is back.',
          },
        );
      }
    }
    await new Promise<void>((resolve) => clock.after(Math.min(2 ** tries, longestPauseMs), resolve, true));
  }
}
