/** Picks commits by user and point, and the records in them by table and type. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { recordTypes } from '../../level2/records.ts';
import type { Point } from '../../level3/history/point.ts';
import { CommitIndex } from './commit-index.ts';
import type { LoggedCommit, LoggedRecord } from './commit-reader.ts';
import type { LogView } from './log-view.ts';
import { tableNames } from './record.ts';

/** An absent criterion matches everything, and a list matches any of its items. */
interface Criteria {
  readonly tables?: readonly string[];
  readonly users?: readonly string[];
  readonly types?: readonly string[];
  readonly from?: Point;
  readonly to?: Point;
}

/** The names that an argument may mean: the text as it is, and as SQL would read it. */
export function spellings(table: string): string[] {
  const folded = table.replace(/"([^"]*)"|[A-Z]+/g, (capitals, quoted?: string) => quoted ?? capitals.toLowerCase());
  return [table, folded.replace(/^public\./, '')];
}

export interface FilterOptions {
  readonly table?: string[];
  readonly user?: string[];
  readonly type?: string[];
  readonly from?: string;
  readonly to?: string;
}

/** The values that the option `type` may have. */
export const filterTypes: readonly string[] = recordTypes;

export class CommitFilter {
  readonly #criteria: Criteria;
  readonly #tables: ReadonlySet<string> | undefined;
  readonly #met = new Set<string>();

  private constructor(criteria: Criteria) {
    this.#criteria = criteria;
    this.#tables = criteria.tables && new Set(criteria.tables.flatMap(spellings));
  }

  static async of(view: LogView, { table, user, type, from, to }: FilterOptions): Promise<CommitFilter> {
    const index = from === undefined && to === undefined ? undefined : await CommitIndex.of(view, true);
    return new CommitFilter({
      tables: table,
      users: user,
      types: type,
      from: from === undefined ? undefined : index?.bound(from, 'from'),
      to: to === undefined ? undefined : index?.bound(to, 'to'),
    });
  }

  get range(): Pick<Criteria, 'from' | 'to'> {
    return this.#criteria;
  }

  /** Call it after the whole log is read. It throws for a table that no record named, which is probably misspelt. */
  refuseUnknownTables(): void {
    const unknown = this.#criteria.tables?.find((table) => !spellings(table).some((name) => this.#met.has(name)));
    if (unknown !== undefined)
      throw new VarveError(sqlState.undefined_table, `the log has no table named "${unknown}"`);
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
