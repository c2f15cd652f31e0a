/** Makes the `Key` of an index from its definition. */

import { invariant } from '../common/errors.ts';
import { isInterruption } from '../common/meter.ts';
import { boolType } from '../common/types/boolean.ts';
import { collatorOf, orderingIn } from '../common/types/collation.ts';
import { dateType } from '../common/types/date.ts';
import { int2Type, int4Type, int8Type } from '../common/types/integer.ts';
import type { Collation, SqlType } from '../common/types/sql-type.ts';
import type { Value } from '../common/values/value.ts';
import type { IndexDefinition, Source, TableDefinition } from '../level2/definitions.ts';
import { idSlot, type Row } from '../level2/row.ts';
import type { Catalog } from './catalog.ts';
import { typeIn } from './catalog-types.ts';
import { declaredCollation } from './collations.ts';
import { tokenClassOf } from './inverted/classes.ts';
import { InvertedKey } from './inverted/inverted-key.ts';
import { ComputedKey, Key, type KeyPart } from './key.ts';
import { sourcesOf } from './reliance.ts';

/**
 * What level 4 hands down, so that an index can have expressions while this level knows no SQL. It throws unless the
 * source gives values of the `type`.
 */
export type ExpressionCompiler = (
  catalog: Catalog,
  table: TableDefinition,
  source: Source,
  type: SqlType,
) => (row: Row) => Value;

const wholeTypes: readonly SqlType[] = [int2Type, int4Type, int8Type, dateType];

function part(
  type: SqlType,
  value: (row: Row) => Value,
  descending = false,
  nullsFirst = false,
  collation?: Collation,
): KeyPart {
  const ordering = orderingIn(type, collatorOf({ type, collation }));
  invariant(ordering, `type ${type.label} has no order`);
  return { value, ordering, descending, nullsFirst, whole: wholeTypes.includes(type.base ?? type) };
}

const idPart = part(int8Type, (row) => row[idSlot]);

/** The order of a table that has no primary key: that of insertion. */
export const idKey = new Key([idPart], [idSlot]);

/** Equal keys are rare in a unique index, so there the id only breaks ties and is no part of the rank. */
const tieBreaker: KeyPart = { ...idPart, whole: false };

/** Whether a row's rank changes when it gets its final id. */
export function ranksById(key: Key): boolean {
  return key.parts[key.ranked - 1] === idPart;
}

/** Whether the table's rows are kept in this index's order. A deferrable key may hold equal rows for a while. */
export function isClustered(index: IndexDefinition): boolean {
  return index.constraint === 'primary' && index.deferral === 'never' && !index.nondeterministic;
}

/** Fills in the columns that were added after a row was written. */
export function widener(table: TableDefinition): (row: Row) => Row {
  const { width } = table;
  const missing = new Array<Value>(width).fill(null);
  for (const column of table.columns) missing[column.slot] = column.missing ?? null;
  return (row) => {
    if (row.length >= width) return row;
    const wide = missing.slice();
    for (let slot = 0; slot < row.length; slot++) wide[slot] = row[slot];
    return wide;
  };
}

/**
 * The key of an index whose text has no meaning in the catalog. That is so between two records of one schema change,
 * and an early version of Varve could commit it. The index holds no rows, and must not be searched.
 */
export class BrokenKey extends Key {
  readonly cause: unknown;

  constructor(slots: readonly number[], cause: unknown) {
    super([idPart], slots, () => false);
    this.cause = cause;
  }
}

/** Whether an error is the same for whoever computes a key, and whenever. Any other must not become a NULL. */
function isRepeatable(error: unknown): boolean {
  return !isInterruption(error) && !(error instanceof RangeError && error.message.includes('call stack'));
}

/** A write reports an expression's error before its record is made. A log that has such a row must still load. */
function orNull(evaluate: (row: Row) => Value): (row: Row) => Value {
  return (row) => {
    try {
      return evaluate(row);
    } catch (error) {
      if (!isRepeatable(error)) throw error;
      return null;
    }
  };
}

function slotsOf(index: IndexDefinition): number[] {
  return [...index.keys.flatMap((key) => key.expression?.slots ?? key.slot ?? []), ...(index.where?.slots ?? [])];
}

function workingKey(
  catalog: Catalog,
  table: TableDefinition,
  index: IndexDefinition,
  compile: ExpressionCompiler,
): Key {
  const widen = widener(table);

  function column(slot: number | undefined): (row: Row) => Value {
    const found = table.columns.find((each) => each.slot === slot);
    invariant(found && slot !== undefined, `index ${index.name} is on a column that does not exist`);
    const { missing } = found;
    return missing === undefined ? (row) => row[slot] : (row) => (slot < row.length ? row[slot] : missing);
  }

  function expression(source: Source, type: SqlType): (row: Row) => Value {
    const evaluate = compile(catalog, table, source, type);
    return (row) => evaluate(widen(row));
  }

  const types = index.keys.map((key) => typeIn(catalog, key.type.oid));
  const computed = index.keys.map((key, i) => key.expression && expression(key.expression, types[i]));
  const parts = index.keys.map((key, i) =>
    part(
      types[i],
      computed[i] ? orNull(computed[i]) : column(key.slot),
      key.descending,
      key.nullsFirst,
      declaredCollation(catalog, key.type),
    ),
  );
  const where = index.where && expression(index.where, boolType);
  const holds = where && orNull(where);
  const key = new Key(
    isClustered(index) ? parts : [...parts, index.unique ? tieBreaker : idPart],
    slotsOf(index),
    holds && ((row) => holds(row) === true),
  );
  const tested = new ComputedKey(key, (row) => {
    if (!where || where(row) === true) for (const evaluate of computed) evaluate?.(row);
  });
  const columns = types.map((type, i) => ({ type, tokenClass: tokenClassOf(index, index.keys[i], type) }));
  if (columns.some(({ tokenClass }) => tokenClass)) return new InvertedKey(tested, columns, idKey);
  return sourcesOf(index).length === 0 ? key : tested;
}

export function keyOf(
  catalog: Catalog,
  table: TableDefinition,
  index: IndexDefinition,
  compile: ExpressionCompiler,
): Key {
  try {
    return workingKey(catalog, table, index, compile);
  } catch (error) {
    if (sourcesOf(index).length === 0 || !isRepeatable(error)) throw error;
    return new BrokenKey(slotsOf(index), error);
  }
}
