/**
 * A transaction under way, as a session, a scope and `execute` hold one: it changes in place, a statement at a time.
 * Everything that they run, undo or commit passes through here.
 */
import { conflictError } from '../level3/conflict.ts';
import { ReadSet } from '../level3/read-set.ts';
import type { State } from '../level3/state.ts';
import { lostDraw } from '../level3/validate.ts';
import { emptyWriteSet, type Mark, WriteSet } from '../level3/write-set.ts';
import { type Command, checkDeferred } from '../level4/engine.ts';
import type { Txn } from '../level4/execution.ts';
import { Journal } from '../level4/journal.ts';
import type { SessionState } from '../level4/session-state.ts';
import type { Settings } from '../level4/settings.ts';
import type { Result } from '../session/result.ts';
import { Runner } from '../session/runner.ts';
import type { CommitQueue } from '../txn/commit-queue.ts';
import type { Leases } from '../txn/leases.ts';
import type { Cell, Version } from '../txn/ledger.ts';
import { finish, replay } from '../txn/reexecute.ts';
import type { Candidate } from '../txn/stage.ts';
import type { Request } from './arguments.ts';

export interface Savepoint {
  readonly mark: Mark;
  readonly settings: Settings;
  readonly deferrals: Txn['deferrals'];
  readonly journalLength: number;
}

export interface CommitOptions {
  /** Does the transaction's work anew if it is in conflict, in place of a replay. */
  readonly again?: (newest: Version) => Attempt;
  /** Of a transaction that may hold priority. */
  readonly ticket?: object;
}

/** Runs the checks that waited for the commit. */
export function candidateOf({ txn, session }: Runner, reads: ReadSet, base?: State): Candidate {
  checkDeferred(txn);
  const writes = txn.writeSet.freeze();
  return { writes, reads, user: session.user, role: session.settings.role, base };
}

export class Attempt {
  readonly runner: Runner;
  readonly #reads = new ReadSet();
  readonly #since: Cell;
  readonly #base: State;
  /** The caller as it was at the start, for a replay to run on. */
  #understudy: SessionState | undefined;

  /** `from` is other than the ledger's head only inside the commit, where no validation follows. */
  constructor(session: SessionState, now?: number, from: Version = session.ledger.head) {
    const { counters, options, last } = session.ledger;
    const writes = emptyWriteSet(from.state, session.ledger.historyOf(from));
    this.runner = new Runner(session, new WriteSet(writes, counters, this.#reads), options.readOnly, now);
    this.#since = last;
    this.#base = from.state;
  }

  /** One whose caller sees its results as it goes. If it fails validation, its statements are replayed. */
  static journaled(session: SessionState, now: number): Attempt {
    const attempt = new Attempt(session, now);
    attempt.runner.journal = new Journal(session.ledger.head.state.catalog);
    attempt.#understudy = session.copy();
    return attempt;
  }

  savepoint(mark: Mark = this.runner.txn.writeSet.savepoint()): Savepoint {
    const { txn, session, journal } = this.runner;
    return {
      mark,
      settings: session.settings,
      deferrals: txn.deferrals,
      journalLength: journal?.length ?? 0,
    };
  }

  /** What was read since the savepoint still counts. */
  rollBack({ mark, settings, deferrals, journalLength }: Savepoint): void {
    const { txn, session, journal } = this.runner;
    journal?.rolledBack(journalLength);
    txn.writeSet.rollBack(mark);
    txn.deferrals = deferrals;
    session.settings = settings;
  }

  /** A request that fails changes nothing, and the transaction can go on. */
  execute(request: Request): Result {
    const savepoint = this.savepoint(this.runner.txn.writeSet.mark());
    try {
      return this.runner.execute(request);
    } catch (error) {
      this.rollBack(savepoint);
      throw error;
    }
  }

  /** Leases the values that it has drawn, so that they can be shown. Throws a conflict if another process has them. */
  async secure(leases: Leases): Promise<void> {
    const { session, txn } = this.runner;
    await session.waitFor(leases.secure(this.#reads));
    const lost = lostDraw(this.#reads);
    if (lost) throw conflictError(lost, session.ledger.head.state, txn.writeSet.state, session.settings.role);
  }

  /** Runs a statement and leases what it drew. If that is lost, nobody has seen it, and the statement runs again. */
  async executeLeased(request: Request, leases: Leases): Promise<Result> {
    const reads = this.#reads;
    const { notices } = this.runner.session;
    const savepoint = this.savepoint(this.runner.txn.writeSet.mark());
    const [noticeCount, draws] = [notices?.length ?? 0, new Map(reads.draws)];
    // Values that an earlier statement lost are not mended by running this one again.
    for (let canRepeat = !lostDraw(reads); ; canRepeat = !lostDraw(reads)) {
      const result = this.execute(request);
      await this.runner.session.waitFor(leases.secure(reads));
      if (!lostDraw(reads)) return result;
      if (!canRepeat) await this.secure(leases);
      this.rollBack(savepoint);
      notices?.splice(noticeCount);
      reads.draws = new Map(draws);
    }
  }

  candidate(): Candidate {
    return candidateOf(this.runner, this.#reads, this.#base);
  }

  commit(queue: CommitQueue, { again, ticket }: CommitOptions = {}): Promise<Version> {
    const rerun = (newest: Version): Candidate | undefined =>
      again ? again(newest).candidate() : this.#replayed(newest);
    return queue.submit({ candidate: this.candidate(), since: this.#since, rerun }, ticket);
  }

  #replayed(newest: Version): Candidate | undefined {
    const { journal, txn, session } = this.runner;
    const entries = txn.reexecutable && !this.#reads.sawEndOfLog && journal?.entriesFor(newest.state.catalog);
    if (!entries || !this.#understudy) return undefined;
    const attempt = new Attempt(this.#understudy.copy(), txn.now, newest);
    // The tapes keep what a replay draws, for the next one if its append is lost, so the two share their draws.
    const afresh = lostDraw(this.#reads) !== undefined;
    attempt.#reads.draws = this.#reads.draws;
    const same = replay(entries, attempt.runner, afresh);
    this.#reads.draws = attempt.#reads.draws;
    if (!same) return undefined;
    const understudy = attempt.runner.session;
    understudy.settings = session.settings;
    // What the first run drew has been given out, whether or not this one came to use it.
    for (const counter of this.#reads.counters) attempt.#reads.counters.add(counter);
    const candidate = finish(attempt.runner, () => attempt.candidate());
    if (candidate) session.drawAs(understudy);
    return candidate;
  }
}

function isWrite({ statement: { kind } }: Command): boolean {
  return kind === 'insert' || kind === 'update' || kind === 'delete';
}

/**
 * Runs `work`, which is to execute `commands`, as a transaction of its own. Nobody sees its result before the commit,
 * so a conflict is mended by running it again inside the commit, and never reaches the caller. What is sure to write
 * runs there in the first place, which spares its validation and draws no counter twice.
 */
export async function autocommit<T>(
  queue: CommitQueue,
  session: SessionState,
  commands: readonly Command[],
  work: (attempt: Attempt) => T,
): Promise<T> {
  queue.ledger.checkOpen();
  const restore = session.mark();
  let result: T | undefined;
  const run = (from: Version): Attempt => {
    restore();
    const attempt = new Attempt(session, undefined, from);
    result = work(attempt);
    return attempt;
  };
  const writes = commands.some(isWrite);
  const syncing = writes ? undefined : queue.ledger.sync();
  if (syncing) await session.waitFor(syncing);
  await (writes
    ? queue.submit({ candidate: undefined, rerun: (newest) => run(newest).candidate() })
    : run(queue.ledger.head).commit(queue, { again: run }));
  // The commit has succeeded, so `work` has run.
  return result as T;
}
