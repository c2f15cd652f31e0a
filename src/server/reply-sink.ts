/** The server's sink: results become messages in the channel's buffer, which can be rewound until it is flushed. */

import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Command } from '../level4/engine.ts';
import type { Batch, Prepared } from '../level4/prepared.ts';
import type { SessionState } from '../level4/session-state.ts';
import type { Backend } from '../session/backend.ts';
import type { Sink } from '../session/client.ts';
import { CopyIn } from '../session/copy/copy-in.ts';
import { CopyOut } from '../session/copy/copy-out.ts';
import type { Portal } from '../session/portal.ts';
import { commandTag } from '../session/statement.ts';
import type { Channel } from './channel.ts';
import { violation } from './protocol/fatal.ts';
import { queryMessages } from './protocol/inbox.ts';
import type { Formats, Replies } from './protocol/replies.ts';
import { StalePlanError } from './protocol/report.ts';
import type { TimeSlices } from './time-slices.ts';

/** How much is sent, or is taken of COPY's data, between two looks at the clock. */
const stepBytes = 2 ** 14;
const allText: Formats = [];

export function checkSameColumns({ columns: told = [] }: Prepared, { columns = [] }: Prepared): void {
  if (told === columns) return;
  const same = told.every(({ name, type }, i) => name === columns[i]?.name && type.oid === columns[i].type.oid);
  if (!same || told.length !== columns.length) throw new StalePlanError();
}

export class ReplySink implements Sink {
  readonly #channel: Channel;
  readonly #replies: Replies;
  readonly #slices: TimeSlices;
  /** Where the last CommandComplete begins and ends. */
  #tagStart = 0;
  #tagEnd = -1;

  constructor(channel: Channel, slices: TimeSlices) {
    this.#channel = channel;
    this.#replies = channel.replies;
    this.#slices = slices;
  }

  get position(): number {
    return this.#replies.position;
  }

  get isFull(): boolean {
    return this.#channel.full;
  }

  rewind(position: number): boolean {
    if (position < this.#replies.taken) return false;
    this.#replies.rewind(position);
    this.#tagEnd = -1;
    return true;
  }

  /** Takes back the CommandComplete of a statement whose commit has failed, unless it has left. */
  retractTag(): void {
    if (this.#tagEnd === this.position) this.rewind(this.#tagStart);
  }

  start({ prepared, statement: { described, formats = allText } }: Portal): void {
    if (described) checkSameColumns(described, prepared);
    else if (prepared.columns) this.#replies.rowDescription(prepared.columns, formats);
  }

  write({ prepared: { columns = [] }, statement: { formats = allText }, locale }: Portal, rows: Batch): number {
    const replies = this.#replies;
    const end = replies.length + stepBytes;
    let taken = 0;
    while (taken < rows.length && replies.length < end) replies.dataRow(rows[taken++], columns, formats, locale);
    return taken;
  }

  complete(command: string, count: number): void {
    this.#tagStart = this.position;
    this.#replies.commandComplete(commandTag(command, count));
    this.#tagEnd = this.position;
  }

  suspend(): void {
    this.#replies.signal('portalSuspended');
  }

  sendNotices(session: SessionState): void {
    if (session.hasNotices) for (const notice of session.takeNotices()) this.#replies.report(notice);
  }

  copy(backend: Backend, command: Command): Promise<number> {
    const { statement } = command;
    const isIn = statement.kind === 'copy' && statement.direction === 'from';
    return isIn
      ? this.#copyIn(new CopyIn(backend, command))
      : this.#copyOut(new CopyOut(backend, command), backend.session);
  }

  async #copyOut(copy: CopyOut, session: SessionState): Promise<number> {
    this.#replies.copyResponse('out', copy);
    for (let pieces = copy.next(); pieces; pieces = copy.next()) {
      for (const piece of pieces) this.#replies.copyData(piece);
      this.sendNotices(session);
      if (this.#slices.due) await this.#slices.giveWay();
    }
    this.#replies.signal('copyDone');
    return copy.count;
  }

  async #copyIn(copy: CopyIn): Promise<number> {
    this.#replies.copyResponse('in', copy);
    this.#channel.flush();
    for (;;) {
      const message = this.#channel.next(queryMessages) ?? (await this.#slices.receive());
      if (message.type === 'c') return copy.end();
      if (message.type === 'f')
        throw new VarveError(sqlState.query_canceled, `COPY from stdin failed: ${message.string()}`);
      // A client may send Flush or Sync before it sees that the statement was a COPY.
      if (message.type === 'H' || message.type === 'S') continue;
      if (message.type !== 'd') throw violation(`unexpected message type "${message.type}" during COPY from stdin`);
      while (message.remaining > 0) {
        copy.write(message.bytes(Math.min(message.remaining, stepBytes)));
        // Notices wait for the end. Otherwise a client that does not read while it writes could block both sides.
        if (this.#slices.due) await this.#slices.giveWay();
      }
    }
  }
}
