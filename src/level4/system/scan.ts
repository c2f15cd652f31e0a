/**
 * Reads a listing as a relation. Only the columns that a query uses are worked out. A condition such as `attrelid = x`
 * goes to the listing's lookup for that column, or else to a hash index that is made once for the statement, so the
 * planner may probe a system table for each row of another, as it would an index.
 */

import { spend } from '../../common/meter.ts';
import type { HashKey } from '../../common/types/sql-type.ts';
import type { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import { noId } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { Library, SystemTable } from '../bind/binder.ts';
import type { Expr, Variable } from '../bind/expr.ts';
import type { Constraint, Generated } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Listing } from './define-table.ts';
import { Inspection } from './inspection.ts';

/** Once a statement has looked up so many keys, listing everything once is the cheaper way to find more. */
const mostLookups = 64;
const bytesPerItem = 64;
const estimates = { lookup: 3, index: 100, all: 1000 };

/** What one statement has read of one listing. */
class Reading {
  readonly at: Inspection;
  readonly #listing: Listing;
  readonly #indexes = new Map<number, Map<HashKey, unknown[]>>();
  #all: readonly unknown[] | undefined;
  #lookups = 0;

  constructor(listing: Listing, at: Inspection) {
    this.#listing = listing;
    this.at = at;
  }

  all(): readonly unknown[] {
    if (!this.#all) {
      this.#all = this.#listing.items(this.at);
      spend(bytesPerItem * this.#all.length);
    }
    return this.#all;
  }

  matching(column: number, key: string | number): readonly unknown[] {
    const cell = this.#listing.cells[column];
    const lookup = this.#listing.lookups.get(column);
    if (lookup && this.#lookups++ < mostLookups)
      return lookup(key, this.at).filter((item) => cell.value(item, this.at) === key);
    let index = this.#indexes.get(column);
    if (!index) {
      index = new Map();
      for (const item of this.all()) {
        const value = cell.value(item, this.at) as HashKey;
        if (!index.get(value)?.push(item)) index.set(value, [item]);
      }
      this.#indexes.set(column, index);
    }
    return index.get(key) ?? [];
  }
}

/** A column, and the value or the array of values that it must have. */
interface Key extends Constraint {
  readonly column: number;
}

const inspections = new WeakMap<Execution, Inspection>();

function onceFor<T>(known: WeakMap<Execution, T>, execution: Execution, make: () => T): T {
  const value = known.get(execution) ?? make();
  known.set(execution, value);
  return value;
}

/** The values of oids and names are equal only if they are identical. Schemas and owners divide the rows too little. */
function isSelective({ name, type }: Variable): boolean {
  return ['oid', 'name', 'regproc'].includes(type.name) && !/namespace$|schema|owner$|catalog$|classo?id$/.test(name);
}

/** The oid 0 means "none", which most rows have. */
function isKey({ operator, value }: Constraint): boolean {
  return (operator === '=' || operator === 'any') && !(value.kind === 'constant' && value.value === noId);
}

function keysIn({ operator }: Key, value: Value): Iterable<string | number> {
  const values = operator === 'any' && value !== null ? (value as SqlArray).elements : [value];
  return new Set(values.filter((each) => typeof each === 'string' || typeof each === 'number'));
}

export function scanOfListing(listing: Listing, library: Library): Pick<SystemTable, 'rows' | 'scan'> {
  const { cells, lookups } = listing;
  const readings = new WeakMap<Execution, Reading>();
  const readingOf = (execution: Execution): Reading =>
    onceFor(readings, execution, () => {
      const at = onceFor(inspections, execution, () => new Inspection(execution, library));
      return new Reading(listing, at);
    });

  /** The rows are kept for the statement, which may ask for the same again for each row of another table. */
  function producer(wanted: readonly number[], key: Key | undefined): Generated['produce'] {
    const made = new WeakMap<Execution, Map<HashKey, Row[]>>();
    return ([value], execution) => {
      const reading = readingOf(execution);
      const known = onceFor(made, execution, () => new Map<HashKey, Row[]>());
      const rowsFor = (each: string | number): Row[] => {
        const rows =
          known.get(each) ??
          (key ? reading.matching(key.column, each) : reading.all()).map((item) => {
            spend(bytesPerItem);
            return wanted.map((column) => cells[column].value(item, reading.at));
          });
        if (rows.length > 0) known.set(each, rows);
        return rows;
      };
      return key ? [...keysIn(key, value)].flatMap(rowsFor) : rowsFor('');
    };
  }

  function bestKey(variables: readonly Variable[], on: (column: Variable) => readonly Constraint[]): Key | undefined {
    const indexed = variables.flatMap((variable, column) => (isSelective(variable) ? column : []));
    for (const column of new Set([...lookups.keys(), ...indexed])) {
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
      estimate: estimates[key ? (lookups.has(key.column) ? 'lookup' : 'index') : 'all'],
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
