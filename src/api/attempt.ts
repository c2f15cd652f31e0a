/**
 * A transaction under way, as a session, a scope and `execute` hold one: it changes in place, a statement at a time.
 * Everything that they run, undo or commit passes through here.
 */
import { conflictError } from '../level3/conflict.ts';
import { ReadSet } from '../level3/read-set.ts';
import type { State } from '../level3/state.ts';
import { lostDraw } from '../level3/validate.ts';
import { emptyProposal, type Mark, Work } from '../level3/work.ts';
import type { Context } from '../level4/context.ts';
import { type Command, checkDeferred } from '../level4/engine.ts';
import type { Settings } from '../level4/settings.ts';
import type { Committer } from './commit/committer.ts';
import type { Leases } from './commit/leases.ts';
import type { Cell, Version } from './commit/ledger.ts';
import type { Candidate } from './commit/stage.ts';
import { Journal } from './replay/journal.ts';
import { finish, replay } from './replay/replay.ts';
import type { Result } from './result.ts';
import type { Caller } from './statement/caller.ts';
import type { Request } from './statement/request.ts';
import { Runner } from './statement/runner.ts';

export interface Savepoint {
  readonly mark: Mark;
  readonly settings: Settings;
  readonly deferrals: Context['deferrals'];
  readonly journalLength: number;
}

export interface CommitOptions {
  /** Does the transaction's work anew if it is in conflict, in place of a replay. */
  readonly again?: (newest: Version) => Attempt;
  /** Of a transaction that may hold priority. */
  readonly ticket?: object;
}

/** Runs the checks that waited for the commit. */
export function candidateOf({ context, caller }: Runner, reads: ReadSet, base?: State): Candidate {
  checkDeferred(context);
  const proposal = context.work.freeze();
  return { proposal, reads, user: caller.user, role: caller.settings.role, base };
}

export class Attempt {
  readonly runner: Runner;
  readonly #reads = new ReadSet();
  readonly #since: Cell;
  readonly #base: State;
  /** The caller as it was at the start, for a replay to run on. */
  #understudy: Caller | undefined;

  /** `from` is other than the ledger's head only inside the commit, where no validation follows. */
  constructor(caller: Caller, now?: number, from: Version = caller.ledger.head) {
    const { counters, options, last } = caller.ledger;
    const proposal = emptyProposal(from.state, caller.ledger.historyOf(from));
    this.runner = new Runner(caller, new Work(proposal, counters, this.#reads), options.readOnly, now);
    this.#since = last;
    this.#base = from.state;
  }

  /** One whose caller sees its results as it goes. If it fails validation, its statements are replayed. */
  static journaled(caller: Caller, now: number): Attempt {
    const attempt = new Attempt(caller, now);
    attempt.runner.journal = new Journal(caller.ledger.head.state.catalog);
    attempt.#understudy = caller.copy();
    return attempt;
  }

  savepoint(mark: Mark = this.runner.context.work.savepoint()): Savepoint {
    const { context, caller, journal } = this.runner;
    return {
      mark,
      settings: caller.settings,
      deferrals: context.deferrals,
      journalLength: journal?.length ?? 0,
    };
  }

  /** What was read since the savepoint still counts. */
  rollBack({ mark, settings, deferrals, journalLength }: Savepoint): void {
    const { context, caller, journal } = this.runner;
    journal?.rolledBack(journalLength);
    context.work.rollBack(mark);
    context.deferrals = deferrals;
    caller.settings = settings;
  }

  /** A request that fails changes nothing, and the transaction can go on. */
  execute(request: Request): Result {
    const savepoint = this.savepoint(this.runner.context.work.mark());
    try {
      return this.runner.execute(request);
    } catch (error) {
      this.rollBack(savepoint);
      throw error;
    }
  }

  /** Leases the values that it has drawn, so that they can be shown. Throws a conflict if another process has them. */
  async secure(leases: Leases): Promise<void> {
    const { caller, context } = this.runner;
    await caller.waitFor(leases.secure(this.#reads));
    const lost = lostDraw(this.#reads);
    if (lost) throw conflictError(lost, caller.ledger.head.state, context.work.state, caller.settings.role);
  }

  /** Runs a statement and leases what it drew. If that is lost, nobody has seen it, and the statement runs again. */
  async executeLeased(request: Request, leases: Leases): Promise<Result> {
    const reads = this.#reads;
    const { notices } = this.runner.caller;
    const savepoint = this.savepoint(this.runner.context.work.mark());
    const [noticeCount, draws] = [notices?.length ?? 0, new Map(reads.draws)];
    // Values that an earlier statement lost are not mended by running this one again.
    for (let canRepeat = !lostDraw(reads); ; canRepeat = !lostDraw(reads)) {
      const result = this.execute(request);
      await this.runner.caller.waitFor(leases.secure(reads));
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

  commit(committer: Committer, { again, ticket }: CommitOptions = {}): Promise<Version> {
    const rerun = (newest: Version): Candidate | undefined =>
      again ? again(newest).candidate() : this.#replayed(newest);
    return committer.submit({ candidate: this.candidate(), since: this.#since, rerun }, ticket);
  }

  #replayed(newest: Version): Candidate | undefined {
    const { journal, context, caller } = this.runner;
    const entries = context.replayable && !this.#reads.sawEndOfLog && journal?.entriesFor(newest.state.catalog);
    if (!entries || !this.#understudy) return undefined;
    const attempt = new Attempt(this.#understudy.copy(), context.now, newest);
    // The tapes keep what a replay draws, for the next one if its append is lost, so the two share their draws.
    const afresh = lostDraw(this.#reads) !== undefined;
    attempt.#reads.draws = this.#reads.draws;
    const same = replay(entries, attempt.runner, afresh);
    this.#reads.draws = attempt.#reads.draws;
    if (!same) return undefined;
    const understudy = attempt.runner.caller;
    understudy.settings = caller.settings;
    // What the first run drew has been given out, whether or not this one came to use it.
    for (const counter of this.#reads.counters) attempt.#reads.counters.add(counter);
    const candidate = finish(attempt.runner, () => attempt.candidate());
    if (candidate) caller.drawAs(understudy);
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
  committer: Committer,
  caller: Caller,
  commands: readonly Command[],
  work: (attempt: Attempt) => T,
): Promise<T> {
  committer.ledger.checkOpen();
  const restore = caller.mark();
  let result: T | undefined;
  const run = (from: Version): Attempt => {
    restore();
    const attempt = new Attempt(caller, undefined, from);
    result = work(attempt);
    return attempt;
  };
  const writes = commands.some(isWrite);
  const syncing = writes ? undefined : committer.ledger.sync();
  if (syncing) await caller.waitFor(syncing);
  await (writes
    ? committer.submit({ candidate: undefined, rerun: (newest) => run(newest).candidate() })
    : run(committer.ledger.head).commit(committer, { again: run }));
  // The commit has succeeded, so `work` has run.
  return result as T;
}
