/** Makes the `Key` of an index from its definition. */
import { invariant } from '../common/errors.ts';
import { isInterruption } from '../common/meter.ts';
import { dateType } from '../common/types/date.ts';
import { int2Type, int4Type, int8Type } from '../common/types/integer.ts';
import type { SqlType } from '../common/types/sql-type.ts';
import type { Value } from '../common/values/value.ts';
import type { IndexDefinition, Source, TableDefinition } from '../level2/definitions.ts';
import { idSlot, type Row } from '../level2/row.ts';
import type { Catalog } from './catalog.ts';
import { typeIn } from './catalog-types.ts';
import { Key, type KeyPart } from './key.ts';

/** What level 4 hands down, so that an index can have expressions while this level knows no SQL. */
export type ExpressionCompiler = (catalog: Catalog, table: TableDefinition, source: Source) => (row: Row) => Value;

const wholeTypes: readonly SqlType[] = [int2Type, int4Type, int8Type, dateType];

function part(type: SqlType, value: (row: Row) => Value, descending = false, nullsFirst = false): KeyPart {
  invariant(type.ordering, `type ${type.label} has no order`);
  return { value, ordering: type.ordering, descending, nullsFirst, whole: wholeTypes.includes(type.base ?? type) };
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
  return index.constraint === 'primary' && index.deferral === 'never';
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

export function keyOf(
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

  // A write reports an expression's error before its record is made. Here nothing may fail, or a log could not load.
  function expression(source: Source): (row: Row) => Value {
    const evaluate = compile(catalog, table, source);
    return (row) => {
      try {
        return evaluate(widen(row));
      } catch (error) {
        if (isInterruption(error)) throw error;
        return null;
      }
    };
  }

  const parts = index.keys.map((key) => {
    const value = key.expression ? expression(key.expression) : column(key.slot);
    return part(typeIn(catalog, key.type.oid), value, key.descending, key.nullsFirst);
  });
  const slots = [
    ...index.keys.flatMap((key) => key.expression?.slots ?? key.slot ?? []),
    ...(index.where?.slots ?? []),
  ];
  const where = index.where && expression(index.where);
  return new Key(
    isClustered(index) ? parts : [...parts, index.unique ? tieBreaker : idPart],
    slots,
    where && ((row) => where(row) === true),
  );
}
