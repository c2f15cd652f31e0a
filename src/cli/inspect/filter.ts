/** Picks commits by user and point, and the records in them by table and type. */
import type { LoggedCommit, LoggedRecord } from './commits.ts';
import type { Point } from './point.ts';
import { tableNames } from './record.ts';

/** What is absent lets everything through. A list lets through any of its items. */
export interface Criteria {
  readonly tables?: readonly string[];
  readonly users?: readonly string[];
  readonly types?: readonly string[];
  readonly from?: Point;
  readonly to?: Point;
}

/** A name may be given as the log shows it, or as SQL would take it. */
function spellings(table: string): string[] {
  const folded = table.replace(/"([^"]*)"|[A-Z]+/g, (capitals, quoted?: string) => quoted ?? capitals.toLowerCase());
  return [table, folded.replace(/^public\./, '')];
}

export class CommitFilter {
  readonly #criteria: Criteria;
  readonly #tables: ReadonlySet<string> | undefined;
  readonly #met = new Set<string>();

  constructor(criteria: Criteria) {
    this.#criteria = criteria;
    this.#tables = criteria.tables && new Set(criteria.tables.flatMap(spellings));
  }

  /** The tables asked for that no commit so far has concerned. */
  get unknownTables(): string[] {
    return this.#criteria.tables?.filter((table) => !spellings(table).some((name) => this.#met.has(name))) ?? [];
  }

  /** Whether this commit, and so every later one, is beyond the range. */
  isPast(commit: LoggedCommit): boolean {
    const { to } = this.#criteria;
    return to !== undefined && commit[to.kind] > to.value;
  }

  /** The commit with only the records that are wanted, or undefined if it is not wanted at all. */
  apply(commit: LoggedCommit): LoggedCommit | undefined {
    const { tables, users, types, from } = this.#criteria;
    const records = tables || types ? commit.records.filter((record) => this.#wants(record)) : commit.records;
    if (this.isPast(commit) || (from && commit[from.kind] < from.value)) return undefined;
    if (users && !users.includes(commit.user)) return undefined;
    return (tables || types) && records.length === 0 ? undefined : { ...commit, records };
  }

  #wants(logged: LoggedRecord): boolean {
    if (this.#tables) {
      const names = tableNames(logged).filter((name) => this.#tables?.has(name));
      for (const name of names) this.#met.add(name);
      if (names.length === 0) return false;
    }
    return this.#criteria.types?.includes(logged.record.type) ?? true;
  }
}
