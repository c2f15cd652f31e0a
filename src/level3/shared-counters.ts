/**
 * The counters of a store whose log others write too. There a counter record is a lease: the values from the record
 * before it up to its own belong to the process that wrote it. A process that goes on drawing leases ahead of need,
 * with the commits that it makes anyway, so that its draws conflict with nothing.
 *
 * A draw cannot wait. With no leased value at hand it takes the next one after the log's, unleased, and the next commit
 * of this process leases it. If another's record comes first, the value is lost, and so is the transaction that drew it.
 *
 * A lease is always of given values. `setval` writes a record of a value not given, on which all drop their leases.
 */
import { limits } from '../common/limits.ts';
import { toInt64 } from '../common/values/value.ts';
import type { Id, SequenceDefinition } from '../level2/definitions.ts';
import type { CounterRecord, CounterState } from '../level2/records.ts';
import { Counters, successor } from './counters.ts';
import type { Effect } from './draft.ts';
import type { Committed } from './later-commits.ts';
import { sequenceOf } from './names.ts';
import type { ReadSet } from './read-set.ts';
import type { State } from './state.ts';
import type { Conflict } from './validate.ts';

const leastLease = 32;
/** No lease takes more than this share of the values that are left, so a short sequence is not used up by leases. */
const roomShare = 16n;

/** Values of a counter that follow one another, with no other process's between. They are counted from 1. */
export interface DrawnRange {
  readonly counter: Id;
  live: CounterState;
  drawn: number;
  /** How many the log has granted. */
  leased: number;
  /** The furthest that any commit has asked for, whether or not it was appended. */
  asked: { readonly count: number; readonly state: CounterState };
  /** The count at the last `setval`. */
  setAt: number;
  /** The commit that took the values after the leased ones. */
  endedBy: Conflict | undefined;
}

interface Share {
  sequence: SequenceDefinition;
  /** Oldest first. Only the last can be without an end. */
  runs: DrawnRange[];
  draws: number;
  /** What transactions that lost their values need in order to run again. */
  wanted: number;
}

function sameSteps(a: SequenceDefinition, b: SequenceDefinition): boolean {
  return a.increment === b.increment && a.min === b.min && a.max === b.max && a.cycle === b.cycle;
}

/** As far as `count` more values go, within the sequence's room. */
function extended({ increment, min, max }: SequenceDefinition, run: DrawnRange, count: number): DrawnRange['asked'] {
  const step = BigInt(increment);
  const last = BigInt(run.live.value) - (run.live.given ? 0n : step);
  const room = (BigInt(increment > 0 ? max : min) - last) / step / roomShare;
  const more = Math.min(count, Number(room));
  if (more <= 0) return { count: run.drawn, state: run.live };
  return { count: run.drawn + more, state: { value: toInt64(last + BigInt(more) * step), given: true } };
}

export class SharedCounters extends Counters {
  /** Told when a value has been drawn that is not leased yet. */
  onUnleased: () => void = () => undefined;
  readonly #shares = new Map<Id, Share>();
  readonly #unleased = new Set<Id>();
  /** This process's records, by the very objects that installing them made. One read from the log is another's. */
  readonly #requests = new WeakMap<CounterState, { readonly run: DrawnRange; readonly count: number }>();
  #committed: State;

  constructor(committed: State) {
    super();
    this.#committed = committed;
  }

  override get(counter: Id, state: State): CounterState | undefined {
    const run = this.#shares.get(counter)?.runs.at(-1);
    if (run && !run.endedBy && run.drawn > run.leased) return run.live;
    return this.#committed.counters.get(counter) ?? state.counters.get(counter);
  }

  override draw(sequence: SequenceDefinition, state: State, reads: ReadSet | undefined): CounterState {
    const share = this.#shareOf(sequence);
    if (!share) return super.draw(sequence, state, reads);
    while (share.runs[0]?.endedBy && share.runs[0].drawn >= share.runs[0].leased) share.runs.shift();
    const run = share.runs[0] ?? this.#openRun(share);
    run.live = successor(sequence, run.live);
    run.drawn++;
    share.draws++;
    return this.#note(run, reads);
  }

  override move(sequence: SequenceDefinition, to: CounterState, reads: ReadSet | undefined): CounterState {
    const share = this.#shareOf(sequence);
    if (!share) return to;
    const run = this.#openRun(share);
    share.runs = [run];
    run.live = to;
    run.setAt = run.drawn = Math.max(run.drawn, run.asked.count) + 1;
    return this.#note(run, reads);
  }

  override get unrecorded(): ReadonlySet<Id> {
    return this.#unleased;
  }

  override record(counter: Id, draft: State, install: (record: CounterRecord) => void): void {
    const share = this.#shares.get(counter);
    if (!share || !sequenceOf(draft.catalog, counter)) return;
    const run = this.#openRun(share);
    const stored = draft.counters.get(counter);
    const ahead = stored && this.#requests.get(stored);
    const covered = ahead?.run === run ? ahead.count : run.leased;
    const spare = share.runs.reduce((sum, each) => sum + (each === run ? 0 : Math.max(0, each.leased - each.drawn)), 0);
    // A process that draws once, as a command does, leaves no gap.
    const usual = share.draws < 2 ? 0 : Math.min(Math.max(2 * share.draws, leastLease), limits.leaseValues);
    if (covered >= run.drawn && spare + covered - run.drawn >= Math.max(usual / 2, share.wanted)) return;
    const asked = extended(share.sequence, run, usual + share.wanted);
    if (asked.count > run.asked.count) run.asked = asked;
    if (run.asked.count <= covered) return;
    const write = (state: CounterState, count: number): void => {
      install({ type: 'counter', counter, ...state });
      const installed = draft.counters.get(counter);
      if (installed) this.#requests.set(installed, { run, count });
    };
    const { state, count } = run.asked;
    if (run.setAt > covered && state.given) write({ ...state, given: false }, covered);
    write(state, count);
  }

  override settle(committed: State, winner: Committed): void {
    this.#committed = committed;
    if (this.#shares.size === 0) return;
    for (const effect of winner.effects) {
      if (effect.kind === 'counter') this.#recorded(effect, winner);
      else if (effect.kind === 'schema') this.#redefined(effect, winner);
    }
    for (const counter of this.#unleased) {
      const run = this.#shares.get(counter)?.runs.at(-1);
      const waits = run && !run.endedBy && run.drawn > run.leased && sequenceOf(committed.catalog, counter);
      if (!waits) this.#unleased.delete(counter);
    }
  }

  /** Whether a transaction holds values that are not leased. One of a sequence that it made itself needs no lease. */
  holdsUnleased({ draws }: ReadSet): boolean {
    const { catalog } = this.#committed;
    return [...(draws ?? [])].some(([run, { last }]) => last > run.leased && sequenceOf(catalog, run.counter));
  }

  /** Has the next lease cover all that a transaction drew, so that it cannot lose its values a second time. */
  provideFor({ draws }: ReadSet): void {
    for (const [{ counter }, { count }] of draws ?? []) {
      const share = this.#shares.get(counter);
      if (share) share.wanted += count;
    }
  }

  /** Undefined for a transaction whose new sequence has lost its id to another's, and which cannot commit. */
  #shareOf(sequence: SequenceDefinition): Share | undefined {
    const share = this.#shares.get(sequence.counter) ?? { sequence, runs: [], draws: 0, wanted: 0 };
    if (share.sequence === sequence && share.runs.length > 0) return share;
    const holder = sequenceOf(this.#committed.catalog, sequence.counter) ?? sequence;
    if (holder.id !== sequence.id || holder.first !== sequence.first) return undefined;
    if (!sameSteps(share.sequence, sequence)) dropLeases(share);
    share.sequence = sequence;
    this.#shares.set(sequence.counter, share);
    return share;
  }

  #openRun({ runs, sequence: { counter, first } }: Share): DrawnRange {
    const last = runs.at(-1);
    if (last && !last.endedBy) return last;
    const live = this.#committed.counters.get(counter) ?? { value: first, given: false };
    const run = { counter, live, drawn: 0, leased: 0, asked: { count: 0, state: live }, setAt: 0, endedBy: undefined };
    runs.push(run);
    return run;
  }

  #note(run: DrawnRange, reads: ReadSet | undefined): CounterState {
    reads?.addDraw(run);
    if (run.drawn > run.leased) {
      this.#unleased.add(run.counter);
      this.onUnleased();
    }
    return run.live;
  }

  #recorded(effect: Effect & { kind: 'counter' }, winner: Committed): void {
    const share = this.#shares.get(effect.counter);
    if (!share) return;
    const own = this.#requests.get(effect.after);
    if (own) {
      own.run.leased = own.count;
      share.wanted = 0;
      return;
    }
    endRuns(share, { winner, effect, slots: [] });
    share.runs = effect.after.given ? share.runs.filter(({ drawn, leased }) => drawn < leased) : [];
  }

  /** Forgets a counter that is gone, and one whose id another process has given to a sequence of its own. */
  #redefined(effect: Effect & { kind: 'schema' }, winner: Committed): void {
    const counters = [effect.before, effect.after].map((each) => (each?.kind === 'sequence' ? each.counter : 0));
    for (const counter of counters[0] === counters[1] ? [] : counters) {
      const share = this.#shares.get(counter);
      const stored = this.#committed.counters.get(counter);
      if (!share || (stored && this.#requests.has(stored))) continue;
      endRuns(share, { winner, effect, slots: [] });
      this.#shares.delete(counter);
    }
  }
}

function endRuns({ runs }: Share, conflict: Conflict): void {
  for (const run of runs) run.endedBy ??= conflict;
}

/** Leases were measured in the old steps of the sequence, so the new ones start beyond them. */
function dropLeases(share: Share): void {
  share.runs = share.runs.filter(({ endedBy }) => !endedBy);
  for (const run of share.runs) {
    if (run.asked.count > run.drawn) [run.drawn, run.live] = [run.asked.count, run.asked.state];
  }
}
