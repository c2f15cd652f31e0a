/** One transaction of a session, from BEGIN or from its first statement: its savepoints, and whether it has failed. */

import { Attempt, type Savepoint } from '../api/attempt.ts';
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { SessionState } from '../level4/session-state.ts';
import type { Settings } from '../level4/settings.ts';
import type { Begin, EndTransaction, Savepoint as SavepointStatement } from '../level4/syntax/tree/session.ts';
import type { Statement } from '../level4/syntax/tree/statement.ts';

export type Control = Begin | EndTransaction | SavepointStatement;

const controlKinds = new Set<Statement['kind']>(['begin', 'commit', 'rollback', 'savepoint', 'release', 'rollbackTo']);
const settingKinds = new Set<Statement['kind']>(['set', 'setTransaction', 'reset', 'show']);

export function isControl(statement: Statement): statement is Control {
  return controlKinds.has(statement.kind);
}

interface NamedSavepoint {
  readonly name: string;
  readonly settings: Settings;
  /** The first epoch that going back to it undoes. */
  readonly epoch: number;
  /** Absent if it was made before the snapshot was taken. */
  readonly point: Savepoint | undefined;
}

export class Block {
  /** Whether BEGIN has been said. If not, it ends with its script. */
  explicit = false;
  failed = false;
  /** Rises with each SAVEPOINT and ROLLBACK TO. A portal notes the one that it was made in. */
  epoch = 0;
  /** Whether a statement has run on its snapshot. */
  shown = false;
  /** What a rollback goes back to. */
  readonly settingsBefore: Settings;
  readonly #session: SessionState;
  readonly #now: number;
  #savepoints: NamedSavepoint[] = [];
  /** The stretches of epochs that were rolled back, in order. */
  readonly #undone: { readonly first: number; readonly last: number }[] = [];
  #started: { readonly attempt: Attempt; readonly origin: Savepoint } | undefined;

  constructor(session: SessionState) {
    this.#session = session;
    this.#now = session.clock();
    this.settingsBefore = session.settings;
    if (session.settings.readOnlyByDefault) this.setReadOnly(true);
  }

  /** Absent until a statement has needed a snapshot. */
  get attempt(): Attempt | undefined {
    return this.#started?.attempt;
  }

  /** The first statement that can look at the database takes the snapshot. SET and SHOW cannot. */
  attemptFor(statement: Statement): Attempt {
    if (this.#started) return this.#started.attempt;
    const attempt = Attempt.journaled(this.#session, this.#now);
    if (!settingKinds.has(statement.kind)) this.#started = { attempt, origin: attempt.savepoint() };
    return attempt;
  }

  show(): void {
    this.shown = this.#started !== undefined;
  }

  /** For when nothing has come of the snapshot. The next statement takes a new one, and sees what was waited for. */
  forgetSnapshot(): void {
    this.#started = undefined;
    this.shown = false;
    this.#savepoints = this.#savepoints.map((savepoint) => ({ ...savepoint, point: undefined }));
  }

  setReadOnly(readOnly: boolean): void {
    const { settings } = this.#session;
    if (readOnly !== settings.readOnly) this.#session.settings = settings.with('transaction_read_only', `${readOnly}`);
    this.checkMode(settings);
  }

  /** Call it after whatever may have changed the settings from `before`. */
  checkMode(before: Settings): void {
    if (before.readOnly && !this.#session.settings.readOnly && (this.#started || this.#savepoints.length > 0)) {
      throw new VarveError(sqlState.active_sql_transaction, 'transaction read-write mode must be set before any query');
    }
  }

  savepoint(name: string): void {
    const { settings } = this.#session;
    this.#savepoints.push({ name, settings, epoch: ++this.epoch, point: this.attempt?.savepoint() });
  }

  release(name: string): void {
    const [{ settings }] = this.#savepoints.splice(this.#indexOf(name));
    this.#session.settings = this.#session.settings.withModeOf(settings);
  }

  rollBackTo(name: string): void {
    const index = this.#indexOf(name);
    const { settings, point, epoch } = this.#savepoints[index];
    this.#savepoints.length = index + 1;
    this.#started?.attempt.rollBack(point ?? this.#started.origin);
    this.#session.settings = settings;
    this.failed = false;
    this.#undone.length = this.#undone.findLastIndex(({ first }) => first < epoch) + 1;
    this.#undone.push({ first: epoch, last: this.epoch++ });
  }

  /** Whether what was made in an epoch has been rolled back. */
  hasUndone(epoch: number): boolean {
    return epoch <= (this.#undone.findLast(({ first }) => first <= epoch)?.last ?? -1);
  }

  #indexOf(name: string): number {
    const index = this.#savepoints.findLastIndex((savepoint) => savepoint.name === name);
    if (index < 0) throw new VarveError(sqlState.invalid_savepoint_specification, `savepoint "${name}" does not exist`);
    return index;
  }
}
