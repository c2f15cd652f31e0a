/** Finds rows through an inverted index. The trees count, so a search begins with its rarest tokens. */
import { BTree } from '../../common/btree/btree.ts';
import { invariant } from '../../common/errors.ts';
import { spendStep } from '../../common/meter.ts';
import type { Row } from '../../level2/row.ts';
import type { Bound } from '../key.ts';
import { sortedOutside } from '../storage/sorter.ts';
import type { Table } from '../table.ts';
import type { Search } from './token-class.ts';

/** One entry for each row that may be wanted, in the table's order. */
interface Candidates {
  /** About how many entries must be read. */
  readonly count: number;
  entries(): Iterable<Row>;
}

/** A list is worth reading while it is at most this many times as long as those that must be: a row costs as much. */
const entriesPerRow = 6;
/** Reading so many entries costs no more than counting them. */
const shortList = 32;
const batchRows = 64;

/** Undefined if the search rules no row out. */
function candidatesOf(search: Search, table: Table, index: number): Candidates | undefined {
  const [tree, { key }] = [table.trees[index], table.shape.indexes[index]];

  /** The rows that are in `least` of the lists. */
  function* merged(lists: readonly Candidates[], least: number): Generator<Row> {
    function* all(): Generator<Row> {
      for (const list of lists) yield* list.entries();
    }
    const compare = (a: Row, b: Row): number => {
      spendStep();
      return key.compare(a, b, 1);
    };
    let [last, seen]: [Row | undefined, number] = [undefined, 0];
    for (const entry of sortedOutside(all(), compare, tree instanceof BTree ? undefined : tree.base.workspace)) {
      seen = last && compare(last, entry) === 0 ? seen + 1 : 1;
      last = entry;
      if (seen === least) yield entry;
    }
  }

  function between(first: Row, last: Row): Candidates {
    const [low, high]: Bound[] = [
      { values: first, after: false },
      { values: last, after: true },
    ];
    const head: Row[] = [];
    for (const batch of key.range(tree, low, high)) if (head.push(...batch) > shortList) break;
    if (head.length <= shortList) return { count: head.length, entries: () => head };
    return {
      count: key.count(tree, low, high),
      *entries() {
        for (const batch of key.range(tree, low, high)) yield* batch;
      },
    };
  }

  function of(part: Search): Candidates | undefined {
    spendStep();
    if (typeof part !== 'object') return between([part], [part]);
    if ('prefix' in part) {
      // No token holds the last code point, which is no character.
      const list = between([part.prefix], [`${part.prefix}\u{10ffff}`]);
      return { count: list.count, entries: () => merged([list], 1) };
    }
    const lists = part.of.flatMap((each) => of(each) ?? []).sort((a, b) => a.count - b.count);
    // A row may be missing from this many lists, and so is in at least one of any more.
    const spare = part.of.length - part.least;
    if (spare >= lists.length) return undefined;
    const count = lists.slice(0, spare + 1).reduce((sum, list) => sum + list.count, 0);
    const read = lists.filter((list, i) => i <= spare || list.count <= entriesPerRow * (count - 1));
    return read.length === 1 && spare === 0 ? read[0] : { count, entries: () => merged(read, read.length - spare) };
  }
  return of(search);
}

function* rowsOf(candidates: Candidates, { key, rows }: Table): Generator<Row[]> {
  let batch: Row[] = [];
  for (const entry of candidates.entries()) {
    const row = key.find(rows, entry.slice(1));
    invariant(row, 'an inverted index names a row that its table does not have');
    if (batch.push(row) < batchRows) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

/** At least the rows that the search finds, in the table's order. Undefined where reading all rows is quicker. */
export function searchRows(search: Search, table: Table, index: number): Iterable<readonly Row[]> | undefined {
  const candidates = candidatesOf(search, table, index);
  return candidates && candidates.count < 1000 + table.rows.size / 2 ? rowsOf(candidates, table) : undefined;
}
