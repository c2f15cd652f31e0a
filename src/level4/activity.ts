/** What a connection is doing, for `pg_stat_activity`. Times are microseconds since 1970. */
import type { Host } from '../common/host.ts';

export class Activity {
  readonly connectedAt: number;
  /** The text of its statement, or of its last one. */
  query = '';
  queryStart: number | undefined;
  /** When it last began or ended a statement. */
  changedAt: number;
  isRunning = false;
  /** When its last wait for a lock began. */
  waitStart: number | undefined;
  /** Present while it has a transaction. */
  transaction: { readonly startedAt: number; readonly failed: boolean } | undefined;
  readonly #host: Pick<Host, 'clock'>;

  constructor(host: Pick<Host, 'clock'>) {
    this.#host = host;
    this.connectedAt = host.clock();
    this.changedAt = this.connectedAt;
  }

  start(query: string): void {
    this.query = query;
    this.changedAt = this.#host.clock();
    this.queryStart = this.changedAt;
    this.isRunning = true;
  }

  stop(): void {
    if (this.isRunning) this.changedAt = this.#host.clock();
    this.isRunning = false;
  }
}
