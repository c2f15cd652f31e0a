/**
 * Judges whether the server that reports on a replicated stream is still its only leader. One that has been cut off
 * goes on answering for up to 20 s, while the others elect a new one and take commits.
 *
 * A leader calls its followers every second, and reports how long ago each answered. A follower starts an election only
 * after 4 s without a call. So no other leader can have taken a commit before a read began if every follower answered
 * shortly before it, or if a majority has answered since. Only spans of time are compared, never two machines' clocks.
 */

export interface LeaderReport {
  readonly leader: string;
  /** Servers that hold the stream, the leader included. */
  readonly replicas: number;
  /** For each follower that has ever answered, how long ago it last did. */
  readonly silencesMs: readonly number[];
  /** When the report was asked for and when it came, on this machine's clock. */
  readonly askedMs: number;
  readonly answeredMs: number;
}

/** It falls short of the 4 s by the time that a follower's answer may spend on its way. */
const leaseMs = 2500;
/** A leader that has not been heard for this long may have been paused for the whole of an election. */
const gapMs = 3000;
/** Such a leader wakes to answers that were sent before the pause, and takes them for new. They come within this time. */
const settleMs = 100;

export class LeaderLease {
  #last: LeaderReport | undefined;
  /** Answers from followers count from this time on. */
  #trustedFromMs = Infinity;

  /** Whether a report holds all that was acknowledged before `sinceMs`. Each report helps to judge the next. */
  covers(report: LeaderReport, sinceMs: number): boolean {
    const { leader, replicas, silencesMs, askedMs, answeredMs } = report;
    if (this.#last?.leader !== leader || answeredMs - this.#last.askedMs > gapMs) {
      this.#trustedFromMs = answeredMs + settleMs;
    }
    this.#last = report;
    const heardAfter = (timeMs: number): number =>
      silencesMs.filter((silenceMs) => askedMs - silenceMs > Math.max(timeMs, this.#trustedFromMs)).length;
    return heardAfter(sinceMs - leaseMs) >= replicas - 1 || heardAfter(sinceMs) >= Math.floor(replicas / 2);
  }
}
