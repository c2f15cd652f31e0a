/** Finds where the part of a log that can be trusted ends, and gives an account of all that comes after it. */
import { formatTime } from '../level3/history/point.ts';
import { CommitReader, describeFault, type Fault, type LoggedCommit } from './log/commit-reader.ts';
import type { LogView } from './log/log-view.ts';
import { tableNames } from './log/record.ts';
import { counted } from './text/amounts.ts';

/** Sound commits that follow one another beyond damage. They rest on what was lost, and so cannot be kept. */
class Stranded {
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

export interface Salvage {
  /** Where the sound prefix ends, and how many commits it has. */
  readonly position: number;
  readonly commits: number;
  /** The rest, in order and in words that are not escaped. */
  readonly account: readonly string[];
  /** Whether any of the rest can still be read. */
  readonly readable: boolean;
}

export function survey(view: LogView): Salvage {
  let [position, commits] = [view.header.length, 0];
  const rest: (Fault | Stranded)[] = [];
  for (const entry of new CommitReader(view).entries()) {
    const last = rest.at(-1);
    if (entry.kind !== 'commit') {
      rest.push(entry);
    } else if (last) {
      const run = last instanceof Stranded ? last : new Stranded(entry);
      run.add(entry);
      if (run !== last) rest.push(run);
    } else {
      [position, commits] = [entry.position, commits + 1];
    }
  }
  const account = rest.map((part) => (part instanceof Stranded ? part.describe() : describeFault(part)));
  return { position, commits, account, readable: rest.some((part) => part instanceof Stranded) };
}
