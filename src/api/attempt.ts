/**
 * A transaction under way, as a session, a scope and `execute` hold one: it changes in place, a statement at a time.
 * Everything that they run, undo or commit passes through here.
 */
import { ReadSet } from '../level3/read-set.ts';
import { emptyProposal, type Mark, Work } from '../level3/work.ts';
import type { Context } from '../level4/context.ts';
import { type Command, checkDeferred } from '../level4/engine.ts';
import type { Settings } from '../level4/settings.ts';
import type { Committer } from './commit/committer.ts';
import type { Cell, Version } from './commit/ledger.ts';
import type { Candidate } from './commit/stage.ts';
import type { Result } from './result.ts';
import type { Caller } from './statement/caller.ts';
import type { Request } from './statement/request.ts';
import { Runner } from './statement/runner.ts';

export interface Savepoint {
  readonly mark: Mark;
  readonly settings: Settings;
  readonly deferrals: Context['deferrals'];
}

/** Runs the checks that waited for the commit. */
export function candidateOf({ context, caller }: Runner, reads: ReadSet): Candidate {
  checkDeferred(context);
  const proposal = context.work.freeze();
  const role = proposal.state.catalog.get(caller.settings.role)?.name ?? '';
  return { proposal, reads, user: caller.user, role };
}

export class Attempt {
  readonly runner: Runner;
  readonly #reads = new ReadSet();
  readonly #since: Cell;

  /** `from` is other than the ledger's head only inside the commit, where no validation follows. */
  constructor(caller: Caller, now?: number, from: Version = caller.ledger.head) {
    const { counters, options, last } = caller.ledger;
    this.runner = new Runner(caller, new Work(emptyProposal(from.state), counters, this.#reads), options.readOnly, now);
    this.#since = last;
  }

  savepoint(): Savepoint {
    const { context, caller } = this.runner;
    return { mark: context.work.mark(), settings: caller.settings, deferrals: context.deferrals };
  }

  /** What was read since the savepoint still counts. */
  rollBack({ mark, settings, deferrals }: Savepoint): void {
    const { context, caller } = this.runner;
    context.work.rollBack(mark);
    context.deferrals = deferrals;
    caller.settings = settings;
  }

  /** A request that fails changes nothing, and the transaction can go on. */
  execute(request: Request): Result {
    const savepoint = this.savepoint();
    try {
      return this.runner.execute(request);
    } catch (error) {
      this.rollBack(savepoint);
      throw error;
    }
  }

  candidate(): Candidate {
    return candidateOf(this.runner, this.#reads);
  }

  /** `again` does the transaction's work anew, in the attempt that it is given, if this one is in conflict. */
  commit(committer: Committer, again?: (newest: Version) => Attempt): Promise<Version> {
    const rerun = again && ((newest: Version): Candidate => again(newest).candidate());
    return committer.submit({ candidate: this.candidate(), since: this.#since, rerun });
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
  const { settings, statements, notices } = caller;
  const noticeCount = notices?.length ?? 0;
  let result: T | undefined;
  const run = (from: Version): Attempt => {
    caller.settings = settings;
    caller.statements = statements;
    notices?.splice(noticeCount);
    const attempt = new Attempt(caller, undefined, from);
    result = work(attempt);
    return attempt;
  };
  await (commands.some(isWrite)
    ? committer.submit({ candidate: undefined, rerun: (newest) => run(newest).candidate() })
    : run(committer.ledger.head).commit(committer, run));
  // The commit has succeeded, so `work` has run.
  return result as T;
}
