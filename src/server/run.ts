/** One statement with its parameters, on its way to the client: the protocol's portal. */

import type { Command } from '../level4/engine.ts';
import type { Batch, Prepared } from '../level4/prepared.ts';
import type { Binding, Portal } from '../session/portal.ts';
import type { Formats, Replies } from './protocol/replies.ts';
import { commandTag, StalePlanError } from './protocol/report.ts';

export interface Order {
  readonly command: Command;
  readonly binding?: Binding;
  readonly formats: Formats;
  /** What the client may have been told of it. Absent in a simple query, whose rows follow their description. */
  readonly described?: Prepared;
}

export function checkSameColumns({ columns: told = [] }: Prepared, { columns = [] }: Prepared): void {
  if (told === columns) return;
  const same = told.every(({ name, type }, i) => name === columns[i]?.name && type.oid === columns[i].type.oid);
  if (!same || told.length !== columns.length) throw new StalePlanError();
}

export class Run {
  readonly portal: Portal;
  /** Whether there are no more rows. */
  finished = false;
  readonly #formats: Formats;
  readonly #replies: Replies;
  #batch: Batch = [];
  #sentOfBatch = 0;
  #sent = 0;
  #limit = Infinity;

  constructor(portal: Portal, { formats, described }: Order, replies: Replies) {
    this.portal = portal;
    this.#formats = formats;
    this.#replies = replies;
    const { columns } = portal.prepared;
    if (described) checkSameColumns(described, portal.prepared);
    else if (columns) replies.rowDescription(columns, formats);
  }

  /** Of a query, it counts the rows since `allow`, as PostgreSQL's does. */
  get tag(): string {
    const { command, columns } = this.portal.prepared;
    return commandTag(command, columns ? this.#sent : this.portal.count);
  }

  /** Lets it send so many more rows. */
  allow(rows: number): void {
    this.#sent = 0;
    this.#limit = rows;
  }

  /** Does a bounded amount of work, or sends about so many bytes. False once it has finished or is at its limit. */
  step(bytes: number): boolean {
    if (this.finished || this.#sent === this.#limit) return false;
    const { portal } = this;
    const { columns } = portal.prepared;
    if (!columns || this.#sentOfBatch === this.#batch.length) {
      const batch = portal.next();
      this.finished = !batch;
      this.#batch = batch ?? [];
      this.#sentOfBatch = 0;
      return !this.finished;
    }
    const replies = this.#replies;
    const end = replies.length + bytes;
    portal.within(() => {
      while (this.#sentOfBatch < this.#batch.length && this.#sent < this.#limit && replies.length < end) {
        replies.dataRow(this.#batch[this.#sentOfBatch++], columns, this.#formats, portal.locale);
        this.#sent++;
      }
    });
    return true;
  }
}
