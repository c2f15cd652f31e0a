/** What the driver asks of the library, the command and the server: a place for results, and a way to wait. */
import type { Command } from '../level4/engine.ts';
import type { Notice } from '../level4/notice.ts';
import type { Batch } from '../level4/prepared.ts';
import type { SessionState } from '../level4/session-state.ts';
import type { Backend } from './backend.ts';
import type { Portal } from './portal.ts';

export type { Batch, Command, Notice };

/** Takes results. Until they have left for the client it can take them back, and their statements can run again unseen. */
export interface Sink {
  /** A place to rewind to. It must advance on any output that the driver did not write, which a retry would lose. */
  readonly position: number;
  /** Whether what it holds must leave for the client before it gets more. */
  readonly isFull: boolean;
  /** Forgets what came after a position. False, with nothing forgotten, if some of that has left. */
  rewind(position: number): boolean;
  start(portal: Portal): void;
  /** Gives how many of the rows it took, which is at least one. The rest are offered again. */
  write(portal: Portal, rows: Batch): number;
  /** A statement has ended. BEGIN, COPY and their like have had no `start`. */
  complete(command: string, count: number): void;
  /** A statement has given as many rows as were asked for, and may have more. */
  suspend?(): void;
  /** Without this, notices stay in the session. */
  sendNotices?(session: SessionState): void;
  /** Carries the data of a COPY, and gives the number of rows. Without this, COPY is refused. */
  copy?(backend: Backend, command: Command): Promise<number>;
}

/** When a long statement lets the event loop turn. */
export interface Pace {
  /** Whether to call `giveWay` before doing more. */
  readonly due: boolean;
  /** Statements that took longer than this are not run again inside the commit, where they could not give way. */
  readonly longestInCommitMs: number;
  /** Also sends on what a full sink holds, and sleeps what `pg_sleep` asked for. False if no more rows are wanted. */
  giveWay(): Promise<boolean>;
  startStatement?(): void;
  /** How it waits for a lock, if a plain timer will not do. */
  readonly alarm?: Alarm;
}

export interface Alarm {
  /** Resolves at `wake`, after `limitMs`, or for no reason. It rejects if the statement is to stop. */
  pause(limitMs: number): Promise<void>;
  wake(): void;
}
