/**
 * Reads a listing as a relation. Only the columns that a query uses are worked out. A condition such as `attrelid = x`
 * goes to the listing's lookup for that column, or else to a hash index over all the items, so the planner may
 * probe a system table for each row of another, as it would an index. The items, their cells and those indexes are kept
 * for later statements, where the catalog alone decides them.
 */

import { mapped, spend } from '../../common/meter.ts';
import type { Field, HashKey } from '../../common/types/sql-type.ts';
import type { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import { weightOf } from '../../common/values/weight.ts';
import { noId } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { Topic } from '../../level3/catalog.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import type { Library, SystemTable } from '../bind/binder.ts';
import type { Expr, Variable } from '../bind/expr.ts';
import type { Constraint, Generated } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Listing } from './define-table.ts';
import { Inspection } from './inspection.ts';
import { entryIn, memoOf, noteKept } from './memo.ts';

/** Once a statement has looked up so many keys, listing everything once is the cheaper way to find more. */
const mostLookups = 64;
const bytesPerItem = 64;
const bytesPerKeptItem = 192;
/** In rows. A listing that has lookups is one that grows with the schema. */
const estimates = { lookup: 3, index: 100, short: 1000, long: 10_000 };

/** All the items of a listing, and as many of their cells and indexes as have been asked for. */
interface Contents {
  readonly items: readonly unknown[];
  /** By column, and then by the item's place. */
  readonly cells: (Value | undefined)[][];
  /** By column: the places of the items that have each value. */
  readonly indexes: Map<HashKey, number[]>[];
  /** What all that was made from. It grows with the cells, so a reader may rely on a little more than it saw. */
  readonly topics: Set<Topic>;
}

/** What one statement has read of one listing. */
class Reading {
  readonly #listing: Listing;
  readonly #execution: Execution;
  /** For lookups, which rely only on what they ask. */
  readonly #at: Inspection;
  #whole: { readonly contents: Contents; readonly at: Inspection } | undefined;
  /** The indexes that hold for this statement alone. */
  readonly #indexes: Contents['indexes'] = [];
  #lookups = 0;

  constructor(listing: Listing, execution: Execution, at: Inspection) {
    this.#listing = listing;
    this.#execution = execution;
    this.#at = at;
  }

  #open(): { readonly contents: Contents; readonly at: Inspection } {
    if (this.#whole) return this.#whole;
    const { library, catalog } = this.#at;
    const reader = new CatalogReader(catalog.catalog);
    let at = new Inspection(this.#execution, library, reader);
    const memo = memoOf<{ contents?: Contents }>(this.#listing, at, () => ({}));
    if (memo.contents)
      at = new Inspection(this.#execution, library, new CatalogReader(reader.catalog, memo.contents.topics));
    const { topics } = at.catalog;
    this.#execution.txn.writeSet.reads?.topics.add(topics);
    let { contents } = memo;
    if (!contents) {
      contents = { items: this.#listing.items(at), cells: [], indexes: [], topics };
      spend(bytesPerItem * contents.items.length);
      if (at.liveReads === 0) {
        memo.contents = contents;
        noteKept(bytesPerKeptItem * contents.items.length + bytesPerItem * topics.size);
      }
    }
    this.#whole = { contents, at };
    return this.#whole;
  }

  /** Gives the cell of the item at a place. */
  #column(column: number): (place: number) => Value {
    const { contents, at } = this.#open();
    const { items, cells } = contents;
    const cell = this.#listing.cells[column];
    if (!cells[column]) {
      cells[column] = new Array(items.length);
      noteKept(8 * items.length);
    }
    const values = cells[column];
    return (place) => {
      const known = values[place];
      if (known !== undefined) return known;
      const { liveReads } = at;
      const value = cell.value(items[place], at);
      if (at.liveReads === liveReads) {
        values[place] = value;
        if (typeof value === 'object' || (typeof value === 'string' && value.length > 63)) noteKept(weightOf(value));
      }
      return value;
    };
  }

  #index(column: number): Map<HashKey, number[]> {
    const { contents, at } = this.#open();
    const known = contents.indexes[column] ?? this.#indexes[column];
    if (known) return known;
    const [index, { liveReads }, valueAt] = [new Map<HashKey, number[]>(), at, this.#column(column)];
    for (let place = 0; place < contents.items.length; place++) {
      const value = valueAt(place) as HashKey;
      if (!index.get(value)?.push(place)) index.set(value, [place]);
    }
    noteKept(bytesPerItem * index.size + 8 * contents.items.length);
    (at.liveReads === liveReads ? contents.indexes : this.#indexes)[column] = index;
    return index;
  }

  /** Gives the rows that have a key in `column`, or all rows if there is no such column. */
  rows(wanted: readonly number[], column: number | undefined): (key: string | number) => Row[] {
    const { cells, lookups } = this.#listing;
    const lookup = lookups.get(column ?? -1);
    let columns: ((place: number) => Value)[] | undefined;
    return (key) => {
      const at = this.#at;
      if (lookup && column !== undefined && this.#lookups++ < mostLookups) {
        const items = lookup(key, at).filter((item) => cells[column].value(item, at) === key);
        return mapped(items, (item) => wanted.map((each) => cells[each].value(item, at)));
      }
      columns ??= wanted.map((each) => this.#column(each));
      const rows: Row[] = [];
      for (const place of column === undefined
        ? this.#open().contents.items.keys()
        : (this.#index(column).get(key) ?? [])) {
        spend(bytesPerItem);
        const row: Value[] = new Array(columns.length);
        for (let i = 0; i < columns.length; i++) row[i] = columns[i](place);
        rows.push(row);
      }
      return rows;
    };
  }
}

/** A column, and the value or the array of values that it must have. */
interface Key extends Constraint {
  readonly column: number;
}

const inspections = new WeakMap<Execution, Inspection>();

/** The values of oids and names are equal only if they are identical. Schemas and owners divide the rows too little. */
function isSelective({ name, type }: Field): boolean {
  return ['oid', 'name', 'regproc'].includes(type.name) && !/namespace$|schema|owner$|catalog$|classo?id$/.test(name);
}

/** The oid 0 means "none", which most rows have. */
function isKey({ operator, value }: Constraint): boolean {
  return (operator === '=' || operator === 'any') && !(value.kind === 'constant' && value.value === noId);
}

function isKeyValue(value: Value): value is string | number {
  return typeof value === 'string' || typeof value === 'number';
}

export function scanOfListing(listing: Listing, library: Library): Pick<SystemTable, 'rows' | 'scan'> {
  const { cells, lookups } = listing;
  const keyColumns = new Set([
    ...lookups.keys(),
    ...listing.columns.flatMap((each, i) => (isSelective(each) ? i : [])),
  ]);
  const readings = new WeakMap<Execution, Reading>();
  const readingOf = (execution: Execution): Reading =>
    entryIn(readings, execution, () => {
      const at = entryIn(inspections, execution, () => new Inspection(execution, library));
      return new Reading(listing, execution, at);
    });

  /** The rows are kept for the statement, which may ask for the same again for each row of another table. */
  function producer(wanted: readonly number[], key: Key | undefined): Generated['produce'] {
    let made: WeakMap<Execution, (each: string | number) => Row[]> | undefined;
    const source = (execution: Execution) => {
      const [rows, known] = [readingOf(execution).rows(wanted, key?.column), new Map<HashKey, Row[]>()];
      return (each: string | number): Row[] => {
        const found = known.get(each) ?? rows(each);
        if (found.length > 0) known.set(each, found);
        return found;
      };
    };
    return ([value], execution) => {
      made ??= new WeakMap();
      const rowsFor = entryIn(made, execution, () => source(execution));
      if (!key) return rowsFor('');
      if (key.operator !== 'any') return isKeyValue(value) ? rowsFor(value) : [];
      return [...new Set((value as SqlArray | null)?.elements)].filter(isKeyValue).flatMap(rowsFor);
    };
  }

  function bestKey(variables: readonly Variable[], on: (column: Variable) => readonly Constraint[]): Key | undefined {
    for (const column of keyColumns) {
      const found = on(variables[column]).find(isKey);
      if (found) return { ...found, column };
    }
    return undefined;
  }

  const everyColumn = cells.map((_, column) => column);

  function relation(variables: readonly Variable[], wanted: readonly number[], key?: Key): Generated {
    const args: Expr[] = key ? [key.value] : [];
    return {
      kind: 'generated',
      label: listing.name,
      columns: wanted.map((column) => variables[column]),
      args,
      volatility: 'reading',
      estimate: estimates[key ? (lookups.has(key.column) ? 'lookup' : 'index') : lookups.size > 0 ? 'long' : 'short'],
      indexed: true,
      produce: producer(wanted, key),
      narrow: (on) => relation(variables, wanted, bestKey(variables, on)),
      only: (needs) =>
        relation(
          variables,
          wanted.filter((column) => needs.has(variables[column])),
          key,
        ),
    };
  }

  return {
    rows: (execution) => producer(everyColumn, undefined)([], execution),
    scan: (variables) => relation(variables, everyColumn),
  };
}
