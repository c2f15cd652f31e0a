/** A session that prints what its statements give. Outside BEGIN, each statement commits on its own. */
import { viewpointOf } from '../../admin/sql/admin-session.ts';
import { roleExists, rolesReceiving } from '../../admin/sql/roles.ts';
import type { Store } from '../../api/store.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Backend } from '../../session/backend.ts';
import type { Command, Notice } from '../../session/client.ts';
import { Driver } from '../../session/driver.ts';
import { parse } from '../../session/statement.ts';
import type { Format } from '../formats/format.ts';
import type { Io } from '../io.ts';
import { formatMessage } from '../message.ts';
import type { DialectWatch } from './dialect.ts';
import { PrintSink, turnMs } from './print-sink.ts';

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
  /** For looking at the catalog, which prints nothing. */
  readonly #inspector: Driver;
  readonly #absentRoles = new Set<string>();
  /** Its own notices, which `client_min_messages` does not hide, each after those that the session had by then. */
  readonly #notices: Notice[] = [];
  #onPoll: (() => void) | undefined;

  constructor(store: Store, io: Io, format: Format) {
    this.io = io;
    this.format = format;
    this.#backend = store.connect({ notices: true, onPoll: () => this.#onPoll?.() });
    this.#inspector = new Driver(this.#backend, new PrintSink(io, format, undefined));
  }

  get status(): Backend['status'] {
    return this.#backend.status;
  }

  async run(text: string, script?: Script): Promise<void> {
    const backend = this.#backend;
    backend.session.forgetCancel();
    for (const command of backend.guard(() => parse(text))) {
      const { kind } = command.statement;
      if (script?.saved && (await this.#skipsForRole(command))) continue;
      if (kind === 'createDatabase') this.skip('CREATE DATABASE');
      else if (kind === 'dropDatabase') this.skip('DROP DATABASE');
      else await this.#execute(command, script);
    }
  }

  /** Prints what `describe` makes of the catalog, as a statement here would see it. */
  async show(describe: (at: ReturnType<typeof viewpointOf>) => string): Promise<void> {
    await this.io.print(await this.#inspector.inspect((txn) => describe(viewpointOf(txn))));
  }

  /** Makes the statement under way fail. */
  cancel(): void {
    this.#backend.session.cancel();
  }

  /** Has `hear` called now and then from within a statement, which may keep the event loop waiting for long. */
  listen(hear: () => void): void {
    let nextMs = 0;
    this.#onPoll = () => {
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
    for (const earlier of this.#backend.session.takeNotices()) this.#notices.push(earlier);
    this.#notices.push({ severity, code: sqlState.successful_completion, message });
  }

  takeNotices(): Notice[] {
    return [...this.#notices.splice(0), ...this.#backend.session.takeNotices()];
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
    const absent = await this.#inspector.inspect((txn) => !names.some((name) => roleExists(txn, name)));
    for (const name of absent ? names : []) {
      if (this.#absentRoles.has(name)) continue;
      this.#absentRoles.add(name);
      this.notice(`role "${name}" does not exist here, so OWNER TO, GRANT and REVOKE for it are skipped`);
    }
    return absent;
  }

  async #execute(command: Command, script?: Script): Promise<void> {
    const sink = new PrintSink(this.io, this.format, script);
    const driver = new Driver(this.#backend, sink, sink);
    await driver.execute({ command, commitsAlone: true });
    await driver.commit();
    if (sink.ending) await this.io.print(sink.ending);
  }
}
