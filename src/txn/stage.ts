/**
 * Prepares a group of commits for one append: each is validated, installed on top of those before it, and encoded as a
 * frame. Each has a draft of its own, so one that fails leaves no trace in the others.
 */

import type { FrameBatch } from '../level1/batch.ts';
import type { Id } from '../level2/definitions.ts';
import { conflictError } from '../level3/conflict.ts';
import { Draft } from '../level3/draft.ts';
import { type CommitLink, type Committed, LaterCommits, laterCommitsFrom } from '../level3/later-commits.ts';
import type { ReadSet } from '../level3/read-set.ts';
import { adopt, relocate, rerank, stampVersion, tablesToRerank } from '../level3/relocate.ts';
import type { State } from '../level3/state.ts';
import { type Conflict, findConflict, lostDraw } from '../level3/validate.ts';
import { type FrozenWriteSet, recordsOf } from '../level3/write-set.ts';
import type { Contention } from '../level4/conflict-statistics.ts';
import type { Ledger, Version } from './ledger.ts';

/** A finished transaction, whose deferred checks have passed. */
export interface Candidate {
  readonly writes: FrozenWriteSet;
  readonly reads: ReadSet;
  readonly user: string;
  readonly role: Id;
  /** The state that it began on. Present if nobody else holds its rows, so that the commit may change them in place. */
  readonly base?: State;
  /** Called if this is the run that commits. */
  readonly onCommit?: () => void;
}

/** Runs a transaction, for the first time or again, inside the commit, where nothing can come between it and the newest database. */
export type RunInCommit<T = Candidate> = (newest: Version) => T;

/** A transaction that has run, and may know how to run again if it is in conflict; or one that has yet to run. */
export type Submission =
  | {
      readonly candidate: Candidate;
      readonly since: CommitLink;
      readonly runInCommit: RunInCommit<Candidate | undefined> | undefined;
      readonly contention?: Contention;
    }
  | { readonly candidate: undefined; readonly runInCommit: RunInCommit };

/**
 * `candidate` is the run that commits, and `commit` is absent if that turned out to have nothing to write. `conflict` is
 * what validation found, whether or not running again has mended it.
 */
export type Outcome = { readonly conflict: Conflict | undefined } & (
  | { readonly version: Version; readonly candidate: Candidate; readonly commit: Committed | undefined }
  | { readonly version: undefined; readonly error: unknown }
);

/** What must be remembered when a group loses its append to another process, and is staged again. */
export class LostAppends {
  /** Their rows were stamped with positions in the lost append, so their states cannot become the newest as they are. */
  readonly framed = new Set<Candidate>();
  /** These have run again, which replaced their clients' results. Their first runs must therefore not commit. */
  readonly ranAgain = new Set<Submission>();
}

export function stage(
  group: readonly Submission[],
  ledger: Ledger,
  batch: FrameBatch,
  lost = new LostAppends(),
): Outcome[] {
  const staged = new LaterCommits();
  let newest = ledger.head;
  return group.map((submission) => {
    let conflict: Conflict | undefined;
    try {
      conflict = conflictOf(submission, staged);
      const candidate = mended(submission, conflict, newest, lost);
      const wasEncoded = lost.framed.has(candidate);
      lost.framed.add(candidate);
      const { version, commit } = encodeCommit(
        wasEncoded ? { ...candidate, base: undefined } : candidate,
        newest,
        ledger,
        batch,
      );
      if (commit) staged.commits.push(commit);
      newest = version;
      return { version, candidate, commit, conflict };
    } catch (error) {
      batch.abandon();
      return { version: undefined, error, conflict };
    }
  });
}

/** A member of a group is validated against what was published since its snapshot, and the members before it. */
function conflictOf(submission: Submission, staged: LaterCommits): Conflict | undefined {
  if (!submission.candidate) return undefined;
  const { writes, reads } = submission.candidate;
  if (writes.count === 0) return lostDraw(reads);
  const published = submission.since.filled && findConflict(reads, laterCommitsFrom(submission.since));
  return published ?? findConflict(reads, staged) ?? lostDraw(reads);
}

/** The run that is to commit: the first, or else one inside the commit. */
function mended(submission: Submission, conflict: Conflict | undefined, newest: Version, lost: LostAppends): Candidate {
  if (!submission.candidate) return submission.runInCommit(newest);
  const { candidate, runInCommit } = submission;
  if (!conflict && !lost.ranAgain.has(submission)) return candidate;
  lost.ranAgain.add(submission);
  const again = runInCommit?.(newest);
  if (again) return again;
  if (!conflict) return candidate;
  throw conflictError(conflict, newest.state, candidate.writes.state, candidate.role);
}

function encodeCommit(
  { writes, reads, user, role, base }: Candidate,
  newest: Version,
  { counters, options }: Ledger,
  batch: FrameBatch,
): { version: Version; commit: Committed | undefined } {
  const reranked = base === newest.state ? tablesToRerank(writes) : undefined;
  const adopts = reranked !== undefined;
  const draft = new Draft(adopts ? writes.state : newest.state);
  const time = batch.begin(options.host.clock(), user, writes.state.catalog.get(role)?.name ?? '');
  const to = { writer: batch.body, origin: batch.start };
  const effects = adopts ? adopt(writes, to) : relocate(recordsOf(writes), draft, to, base !== undefined);
  for (const id of reranked ?? []) rerank(id, effects, newest.state, draft);
  if (reads.counters.size > 0 || (effects.length > 0 && counters.unrecorded.size > 0)) {
    for (const counter of new Set([...reads.counters, ...counters.unrecorded])) {
      counters.record(counter, draft, (record) => effects.push(...relocate([record], draft, to)));
    }
  }
  if (effects.length === 0) {
    batch.abandon();
    return { version: newest, commit: undefined };
  }
  const position = batch.finish();
  stampVersion(effects, position);
  return { version: { state: draft.freeze(), position, time }, commit: { position, time, user, effects } };
}
