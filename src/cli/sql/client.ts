/** A connection that prints what its statements give. Outside BEGIN, each statement commits on its own. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { rolesReceiving } from '../../admin/sql/roles.ts';
import { parse } from '../../api/arguments.ts';
import type { Store } from '../../api/store.ts';
import { VarveError } from '../../common/errors.ts';
import { append } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Row } from '../../level2/row.ts';
import { ConflictError } from '../../level3/conflict.ts';
import type { Viewpoint } from '../../level4/bind/object-names.ts';
import type { Command } from '../../level4/engine.ts';
import type { Notice } from '../../level4/execution.ts';
import { namesFor } from '../../level4/session-names.ts';
import { findRole } from '../../level4/session-role.ts';
import { library } from '../../level4/system/library.ts';
import type { Backend } from '../../session/backend.ts';
import { isControl } from '../../session/block.ts';
import type { Portal } from '../../session/portal.ts';
import type { Format } from '../formats/format.ts';
import type { Io } from '../io.ts';
import { formatMessage } from '../message.ts';
import type { DialectWatch } from './dialect.ts';

/** A shorter result is printed only once its statement has succeeded. */
const pageRows = 1000;
/** How long a statement may keep Ctrl-C from being heard. */
const turnMs = 50;
const mostRetries = 100;
const writeCommands = new Set(['INSERT', 'UPDATE', 'DELETE']);

function tagOf({ prepared: { command }, count }: Portal): string {
  if (command === 'INSERT') return `INSERT 0 ${count}`;
  return writeCommands.has(command) || command === 'SELECT' ? `${command} ${count}` : command;
}

/** Where statements come from, unless that is the shell. */
export interface Script {
  readonly name: string;
  /** Whether it was saved for another database to run, as a dump is, and not typed for this one. */
  readonly saved: boolean;
  /** Knows whether it was written for another database system. */
  readonly dialect: DialectWatch;
  /** The data that follows a COPY FROM STDIN. */
  copyData(csv: boolean): AsyncIterable<string>;
}

export class Client {
  readonly io: Io;
  readonly format: Format;
  readonly #backend: Backend;
  readonly #absentRoles = new Set<string>();

  constructor(store: Store, io: Io, format: Format) {
    this.io = io;
    this.format = format;
    this.#backend = store.connect({ notices: true });
  }

  get status(): Backend['status'] {
    return this.#backend.status;
  }

  async run(text: string, script?: Script): Promise<void> {
    const backend = this.#backend;
    backend.session.interruption = undefined;
    for (const command of backend.guard(() => parse(text))) {
      if (script?.saved && (await this.#skipsForRole(command))) continue;
      const tag = await this.#execute(command, script);
      if (tag && this.format.tags) await this.io.print(`${tag}\n`);
    }
  }

  /** Prints what `describe` makes of the catalog, as a statement here would see it. */
  async show(describe: (at: Viewpoint) => string): Promise<void> {
    await this.#backend.catchUp();
    const { txn } = this.#backend.open(parse('SELECT')[0]);
    try {
      await this.io.print(describe({ names: namesFor(txn), library }));
    } finally {
      await this.#backend.sync();
    }
  }

  /** Makes the statement under way fail. */
  cancel(): void {
    this.#backend.session.interruption = new VarveError(
      sqlState.query_canceled,
      'canceling statement due to user request',
    );
  }

  /** Has `hear` called now and then from within a statement, which may keep the event loop waiting for long. */
  listen(hear: () => void): void {
    let nextMs = 0;
    this.#backend.session.listen = () => {
      if (performance.now() < nextMs) return;
      nextMs = performance.now() + turnMs;
      hear();
    };
  }

  /** For what manages databases on a server. */
  skip(what: string): void {
    this.notice(`${what} is skipped: the file is the database`);
  }

  notice(message: string, severity: Notice['severity'] = 'NOTICE'): void {
    this.#backend.session.notices?.push({ severity, code: sqlState.successful_completion, message });
  }

  takeNotices(): Notice[] {
    return this.#backend.takeNotices();
  }

  async close(): Promise<void> {
    const open = this.status !== 'idle';
    this.#backend.close();
    if (open)
      await this.io.tell(formatMessage({ severity: 'WARNING', message: 'the open transaction was rolled back' }));
  }

  /** A dump names the roles of its server. Each that is absent here is told of once. */
  async #skipsForRole({ statement }: Command): Promise<boolean> {
    const names = rolesReceiving(statement);
    if (names.length === 0) return false;
    const { txn } = this.#backend.open(parse('SELECT')[0]);
    const absent = names.every((name) => findRole(txn, name) === undefined);
    await this.#backend.sync();
    for (const name of absent ? names : []) {
      if (this.#absentRoles.has(name)) continue;
      this.#absentRoles.add(name);
      this.notice(`role "${name}" does not exist here, so OWNER TO, GRANT and REVOKE for it are skipped`);
    }
    return absent;
  }

  /** Gives the tag, if one is to be shown. */
  async #execute(command: Command, script?: Script): Promise<string | undefined> {
    const { statement } = command;
    if (isControl(statement)) {
      const tag = await this.#backend.control(statement);
      await this.#backend.sync();
      return tag;
    }
    if (statement.kind === 'createDatabase' || statement.kind === 'dropDatabase') {
      this.skip(statement.kind === 'createDatabase' ? 'CREATE DATABASE' : 'DROP DATABASE');
      return undefined;
    }
    await this.#backend.catchUp();
    if (statement.kind === 'copy') {
      const { runCopy } = await import('./copy.ts');
      return runCopy(this.#backend, command, statement, this.io, script);
    }
    const portal = await this.#complete(command);
    const { columns, command: name } = portal.prepared;
    // A query ends with its count of rows, and RETURNING with the tag of its write as well.
    return !columns || writeCommands.has(name) ? tagOf(portal) : undefined;
  }

  /** Outside BEGIN, a statement that loses to another process's commit runs again, unless it has printed something. */
  async #complete(command: Command): Promise<Portal> {
    const backend = this.#backend;
    const noticeCount = backend.session.notices?.length ?? 0;
    for (let retries = this.status === 'idle' ? mostRetries : 0; ; retries--) {
      try {
        const portal = backend.open(command);
        await this.#drain(portal, () => {
          retries = 0;
        });
        return portal;
      } catch (error) {
        if (retries === 0 || !(error instanceof ConflictError)) throw error;
        backend.session.notices?.splice(noticeCount);
      }
    }
  }

  /** The rows of a write wait for its commit, so that nothing is shown that did not happen. */
  async #drain(portal: Portal, onPrint: () => void): Promise<void> {
    const { io } = this;
    const { columns, writes } = portal.prepared;
    const terminal = io.streams.stdout.isTTY === true;
    const printer = columns && this.format.printer({ columns, locale: portal.locale, terminal });
    let rows: Row[] = [];
    const page = (): string => this.#backend.guard(() => portal.within(() => printer?.page(rows) ?? ''));
    let turnEnds = performance.now() + turnMs;
    for (let batch = portal.next(); batch; batch = portal.next()) {
      if (printer) for (const row of batch) append(rows, row);
      if (printer && !writes && rows.length >= pageRows) {
        await this.#backend.secure();
        onPrint();
        await io.print(page());
        rows = [];
        if (io.closed) break;
      }
      if (performance.now() < turnEnds) continue;
      await nextTurn();
      turnEnds = performance.now() + turnMs;
    }
    if (printer && this.status !== 'idle') await this.#backend.secure();
    // Made before the commit, since making it can fail.
    const last = page();
    await this.#backend.sync();
    if (printer) await io.print(last + printer.end());
  }
}
