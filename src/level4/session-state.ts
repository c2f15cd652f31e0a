import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { SqlType } from '../common/types/sql-type.ts';
import type { Int64 } from '../common/values/value.ts';
import { type Id, ownerRoleId } from '../level2/definitions.ts';
import type { Ledger } from '../txn/ledger.ts';
import type { AdvisoryLocks } from './advisory-locks.ts';
import type { Command } from './engine.ts';
import { type Connection, type Notice, type Outside, statementTimeout } from './execution.ts';
import type { Step } from './journal.ts';
import { Settings } from './settings.ts';
import { Tape } from './tape.ts';

/** What PREPARE keeps. */
export interface NamedStatement {
  readonly command: Command;
  readonly types: readonly SqlType[];
}

const noStatements: ReadonlyMap<string, NamedStatement> = new Map();

const pollMs = 20;

const severities = ['debug', 'log', 'notice', 'warning', 'error'];

/** Whoever runs statements: a session, or one call of the library. Making one costs next to nothing. */
export class SessionState implements Connection {
  readonly ledger: Ledger;
  readonly user: string;
  database = 'varve';
  databases: Connection['databases'];
  peer: Connection['peer'];
  owedMs: number | undefined;
  processId = 0;
  locks: AdvisoryLocks;
  /** What RESET goes back to. */
  readonly defaults: Settings;
  settings: Settings;
  statements: ReadonlyMap<string, NamedStatement> = noStatements;
  /** The notices that have not been collected. Absent where nobody listens. */
  notices: Notice[] | undefined;
  /** Set to make the statement under way fail with it. */
  interruption: Error | undefined;
  /** Lets a driver look for an interruption while a statement keeps its events from being heard. */
  listen: (() => void) | undefined;
  /** The statement under way, if its transaction keeps a journal. */
  step: Step | undefined;
  /** How many more polls its statements may run for. */
  allowance: number = Infinity;
  #drawn: Map<Id, Int64> | undefined;

  constructor(ledger: Ledger, user: string = ledger.options.user, defaults: Settings = Settings.initial) {
    this.ledger = ledger;
    this.user = user;
    this.locks = ledger.locks;
    this.defaults = defaults;
    this.settings = defaults;
  }

  get ownerName(): string {
    return this.defaults.identity.login === ownerRoleId ? this.user : this.ledger.options.user;
  }

  get drawn(): Map<Id, Int64> {
    this.#drawn ??= new Map();
    return this.#drawn;
  }

  /** One that starts as this is now, and whose changes this does not see. */
  copy(): SessionState {
    const copy = new SessionState(this.ledger, this.user, this.defaults);
    copy.database = this.database;
    copy.databases = this.databases;
    copy.owedMs = this.owedMs;
    copy.processId = this.processId;
    copy.settings = this.settings;
    copy.statements = this.statements;
    copy.#drawn = this.#drawn && new Map(this.#drawn);
    return copy;
  }

  /** Takes over what `currval` gives in another. */
  drawAs(other: SessionState): void {
    this.#drawn = other.#drawn;
  }

  /** Gives a function that takes back what statements have done to the connection since now, for them to run again. */
  mark(): () => void {
    const { settings, statements, notices, locks } = this;
    const [noticeCount, lockCount] = [notices?.length ?? 0, locks.count];
    const drawn = this.#drawn && [...this.#drawn];
    return () => {
      this.settings = settings;
      this.statements = statements;
      this.#drawn = drawn && new Map(drawn);
      notices?.splice(noticeCount);
      if (locks.count > lockCount) locks.releaseAfter(lockCount);
    };
  }

  clock(): number {
    const { host } = this.ledger.options;
    const micros = host.clock() + (this.owedMs ? Math.round(1000 * Math.min(this.owedMs, 2 ** 31)) : 0);
    return this.step ? this.take('clock', () => micros) : micros;
  }

  random(): number {
    const { host } = this.ledger.options;
    return this.step ? this.take('random', () => host.random()) : host.random();
  }

  take<T>(source: Outside, fresh: () => T): T {
    if (!this.step) return fresh();
    this.step.tape ??= new Tape();
    return this.step.tape.take(source, fresh);
  }

  notice(notice: Notice): void {
    this.step?.noticed(notice);
    if (!this.notices) return;
    const least = severities.indexOf(this.settings.get('client_min_messages').replace('info', 'notice'));
    if (notice.severity === 'INFO' || severities.indexOf(notice.severity.toLowerCase()) >= least) {
      this.notices.push(notice);
    }
  }

  /**
   * Waits for other processes, until its statement is cancelled or times out. The step then goes on with nobody waiting
   * for it, so it must never be the commit of a transaction.
   */
  async waitFor(step: Promise<void>): Promise<void> {
    // A call of the library has no timeout yet, and nobody can cancel it.
    if (this.processId === 0) return step;
    const deadlineMs = performance.now() + (this.settings.statementTimeoutMs || Infinity);
    const finished = step.then(() => true);
    while (!(await Promise.race([finished, this.ledger.options.host.sleep(pollMs)]))) {
      this.poll();
      if (performance.now() > deadlineMs) throw statementTimeout();
    }
  }

  poll(): void {
    if (--this.allowance < 0)
      throw new VarveError(sqlState.query_canceled, 'the replay of a transaction is taking too long');
    this.listen?.();
    const { interruption } = this;
    if (!interruption) return;
    this.interruption = undefined;
    throw interruption;
  }
}
