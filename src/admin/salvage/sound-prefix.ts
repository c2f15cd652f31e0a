/** Finds where the undamaged start of a log ends, and describes all that comes after it. */
import { formatTime } from '../../level3/history/point.ts';
import { CommitReader, type LoggedCommit } from '../log/commit-reader.ts';
import { describeFault, type Fault } from '../log/faults.ts';
import type { LogView } from '../log/log-view.ts';
import { tableNames } from '../log/record.ts';
import { counted } from '../text/amounts.ts';

/** Consecutive intact commits after damage. They may depend on what was lost, so they cannot be kept. */
class StrandedCommits {
  readonly #first: Pick<LoggedCommit, 'start' | 'time'>;
  #last = { position: 0, time: 0 };
  #count = 0;
  readonly #users = new Set<string>();
  readonly #records = new Map<string, number>();

  constructor({ start, time }: LoggedCommit) {
    this.#first = { start, time };
  }

  add({ position, time, user, records }: LoggedCommit): void {
    this.#last = { position, time };
    this.#count++;
    this.#users.add(user);
    for (const logged of records) {
      const [table] = tableNames(logged);
      if (table !== undefined) this.#records.set(table, (this.#records.get(table) ?? 0) + 1);
    }
  }

  describe(): string {
    const stretch = `the ${this.#last.position - this.#first.start} bytes from position ${this.#first.start}`;
    const times = [...new Set([this.#first.time, this.#last.time])].map(formatTime).join(' to ');
    const records = [...this.#records].map(([table, count]) => `, ${counted(count, 'record')} of ${table}`).join('');
    return `${stretch} hold ${counted(this.#count, 'intact commit')} by ${[...this.#users].join(', ')} (${times})${records}`;
  }
}

export interface SoundPrefix {
  /** Where it ends, and how many commits it has. */
  readonly position: number;
  readonly commits: number;
  /** How many commits after it can still be read. */
  readonly intactCommits: number;
  /** Of each stretch after it, in order. They are not escaped. */
  readonly descriptions: string[];
}

export async function findSoundPrefix(view: LogView): Promise<SoundPrefix> {
  let [position, commits, intactCommits] = [view.header.length, 0, 0];
  const rest: (Fault | StrandedCommits)[] = [];
  for (const entry of new CommitReader(view).entries()) {
    const last = rest.at(-1);
    if (entry.kind !== 'commit') {
      rest.push(entry);
    } else if (last) {
      const stranded = last instanceof StrandedCommits ? last : new StrandedCommits(entry);
      stranded.add(entry);
      intactCommits++;
      if (stranded !== last) rest.push(stranded);
    } else {
      [position, commits] = [entry.position, commits + 1];
    }
    if (view.turnIsDue) await view.yieldTurn();
  }
  const descriptions = rest.map((part) => (part instanceof StrandedCommits ? part.describe() : describeFault(part)));
  return { position, commits, intactCommits, descriptions };
}
