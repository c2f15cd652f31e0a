/** What differs between the databases at two points of one log. */
import { type Change, changesBetween } from '../../api/change.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { nameOf } from '../../level2/describe.ts';
import { rowDifferences } from '../../level3/history/difference.ts';
import { namesIn } from '../../level3/names.ts';
import type { State } from '../../level3/state.ts';
import { CommitIndex } from '../log/commit-index.ts';
import { spellings } from '../log/filter.ts';
import { historyUpTo } from '../log/load.ts';
import type { LogView } from '../log/log-view.ts';
import { changeInWords, imageOf } from './row-change.ts';

/** Takes undefined for a change that concerns no table. */
type TableFilter = (table: string | undefined) => boolean;

export type ChangeCounts = Record<Change['kind'], number>;

/** A table that was renamed between the states passes under both its names. */
function tableFilter(tables: readonly string[] | undefined, states: readonly State[]): TableFilter {
  if (!tables) return () => true;
  const named = states.flatMap((state) =>
    state.catalog.all().flatMap((object) => {
      return object.kind === 'table' || object.kind === 'view'
        ? { ...object, name: nameOf(object, namesIn(state)) }
        : [];
    }),
  );
  const ids = tables.flatMap((table) => {
    const found = named.filter(({ name }) => spellings(table).includes(name));
    if (found.length === 0)
      throw new VarveError(sqlState.undefined_table, `there is no table named "${table}" at either point`);
    return found.map(({ id }) => id);
  });
  const names = new Set<string | undefined>(named.filter(({ id }) => ids.includes(id)).map(({ name }) => name));
  return (table) => names.has(table);
}

export class Diff {
  readonly #earlier: State;
  readonly #later: State;
  readonly #wanted: TableFilter;

  private constructor(earlier: State, later: State, tables: readonly string[] | undefined) {
    this.#earlier = earlier;
    this.#later = later;
    this.#wanted = tableFilter(tables, [earlier, later]);
  }

  /** Without `to`, it compares with the last commit. With `tables`, it leaves out the changes to all others. */
  static async between(view: LogView, from: string, to?: string, tables?: readonly string[]): Promise<Diff> {
    const index = await CommitIndex.of(view, true);
    const positions = [await index.positionAt(from), await index.positionAt(to)];
    const history = await historyUpTo(view, Math.max(...positions));
    const [earlier, later] = positions.map((position) => history.at(position).state);
    return new Diff(earlier, later, tables);
  }

  *changes(): Generator<Change, void> {
    for (const change of changesBetween(this.#earlier, this.#later)) if (this.#wanted(change.table)) yield change;
  }

  /** Not escaped. Rows are described from their stored values, since a `Date` would lose the microseconds of a time. */
  *descriptions(): Generator<string, void> {
    const [earlier, later] = [this.#earlier, this.#later];
    for (const change of changesBetween(earlier, later)) {
      if (change.kind !== 'schema') break;
      if (this.#wanted(change.table)) yield change.description;
    }
    const [was, is] = [namesIn(earlier), namesIn(later)];
    for (const [id, table] of [...later.tables].sort(([a], [b]) => a - b)) {
      if (!this.#wanted(nameOf(table.shape.definition, is))) continue;
      for (const { before, after } of rowDifferences(earlier, later, table)) {
        yield changeInWords({ table: id, before: imageOf(before, was), after: imageOf(after, is) });
      }
    }
  }

  /** By table, in the order of their first changes. */
  counts(): Map<string | undefined, ChangeCounts> {
    const counts = new Map<string | undefined, ChangeCounts>();
    for (const { table, kind } of this.changes()) {
      const count = counts.get(table) ?? { insert: 0, update: 0, delete: 0, schema: 0 };
      count[kind]++;
      counts.set(table, count);
    }
    return counts;
  }
}
