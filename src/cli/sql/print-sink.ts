/** The command's sink. It holds a result until its statement has committed, or until there is a page of it to print. */
import { nextTurn } from '../../admin/event-loop.ts';
import { append } from '../../common/meter.ts';
import type { Backend } from '../../session/backend.ts';
import type { Batch, Command, Pace, Sink } from '../../session/client.ts';
import type { Portal } from '../../session/portal.ts';
import { commandTag } from '../../session/statement.ts';
import type { Format, Printer } from '../formats/format.ts';
import type { Io } from '../io.ts';
import type { Script } from './client.ts';

const pageRows = 1000;
/** How long a statement may keep Ctrl-C from being heard. */
export const turnMs = 50;
const writeCommands = new Set(['INSERT', 'UPDATE', 'DELETE']);

/** For one statement. */
export class PrintSink implements Sink, Pace {
  /** The command has no other client to give way to. */
  readonly longestInCommitMs = Infinity;
  /** The pages that have been printed. */
  position = 0;
  readonly #io: Io;
  readonly #format: Format;
  readonly #script: Script | undefined;
  #portal: Portal | undefined;
  #printer: Printer | undefined;
  #rows: Batch[number][] = [];
  #showsTag = true;
  #ending = '';
  #turnEndsMs = performance.now() + turnMs;

  constructor(io: Io, format: Format, script: Script | undefined) {
    this.#io = io;
    this.#format = format;
    this.#script = script;
  }

  /** What is to be printed once the statement has committed. */
  get ending(): string {
    return this.#ending;
  }

  /** The rows of a write all wait for its commit, so that nothing is shown that did not happen. */
  get isFull(): boolean {
    return this.#rows.length >= pageRows && !this.#portal?.prepared.writes;
  }

  get due(): boolean {
    return performance.now() >= this.#turnEndsMs;
  }

  rewind(position: number): boolean {
    return position === this.position;
  }

  start(portal: Portal): void {
    const { columns, command } = portal.prepared;
    const terminal = this.#io.streams.stdout.isTTY === true;
    this.#portal = portal;
    this.#printer = columns && this.#format.printer({ columns, locale: portal.locale, terminal });
    this.#rows = [];
    // A query ends with its count of rows, and RETURNING with the tag of its write as well.
    this.#showsTag = !columns || writeCommands.has(command);
  }

  write(_: Portal, rows: Batch): number {
    for (const row of rows) append(this.#rows, row);
    return rows.length;
  }

  /** The last page is made now, before the commit, since making it can fail. */
  complete(command: string, count: number): void {
    const tag = this.#showsTag && this.#format.tags ? `${commandTag(command, count)}\n` : '';
    this.#ending = this.#printer ? this.#takePage() + this.#printer.end() + tag : tag;
  }

  async copy(backend: Backend, command: Command): Promise<number> {
    const { runCopy } = await import('./copy.ts');
    // The tag would be mixed with the data.
    this.#showsTag = command.statement.kind === 'copy' && command.statement.direction === 'from';
    return runCopy(backend, command, this.#io, this.#script);
  }

  async giveWay(): Promise<boolean> {
    if (this.isFull) {
      this.position++;
      await this.#io.print(this.#takePage());
      if (this.#io.closed) return false;
    }
    if (this.due) {
      await nextTurn();
      this.#turnEndsMs = performance.now() + turnMs;
    }
    return true;
  }

  #takePage(): string {
    const rows = this.#rows;
    this.#rows = [];
    return this.#portal?.within(() => this.#printer?.page(rows)) ?? '';
  }
}
