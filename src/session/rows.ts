/** Turns the engine's rows into a program's. The converters of a statement are made once, and kept with its plan. */

import { append, spend } from '../common/meter.ts';
import type { Locale } from '../common/types/sql-type.ts';
import { settled } from '../common/values/weight.ts';
import type { Row as StoredRow } from '../level2/row.ts';
import type { Batch, ResultColumn } from '../level4/prepared.ts';
import type { QueryOptions, Row } from './result.ts';

export type RowMode = NonNullable<QueryOptions['rows']>;
export type Converter = (row: StoredRow, locale: Locale) => Row;
type AnyConverter = (row: StoredRow, locale: Locale) => unknown;

/** What a property costs in an object with so many that V8 makes it a hash table. */
const bytesPerColumn = 64;

/** A string that was built from pieces takes its memory when it is first read. That must happen here, under the meter. */
function handedOver(value: unknown): unknown {
  return typeof value === 'string' ? settled(value) : value;
}

function jsValue({ position, type }: ResultColumn, row: StoredRow, locale: Locale): unknown {
  const value = row[position];
  return handedOver(value === null || type.toJs === undefined ? value : type.toJs(value, locale));
}

function toObject(columns: readonly ResultColumn[]): Converter {
  // Assigning to `__proto__` would set the prototype.
  if (columns.some(({ name }) => name === '__proto__')) {
    return (row, locale) => {
      spend(bytesPerColumn * columns.length);
      return Object.fromEntries(columns.map((column) => [column.name, jsValue(column, row, locale)]));
    };
  }
  // A string that has been a key is interned, and is quicker to use as one.
  const names = columns.map(({ name }) => Object.keys({ [name]: true })[0]);
  const positions = columns.map(({ position }) => position);
  const converted = columns.map(({ type }) => type.toJs !== undefined);
  return (row, locale) => {
    spend(bytesPerColumn * names.length);
    const object: Record<string, unknown> = {};
    for (let i = 0; i < names.length; i++) {
      object[names[i]] = converted[i] ? jsValue(columns[i], row, locale) : handedOver(row[positions[i]]);
    }
    return object;
  };
}

function convertersFor(columns: readonly ResultColumn[]): Record<RowMode, AnyConverter> {
  return {
    object: toObject(columns),
    array(row, locale) {
      spend(bytesPerColumn * columns.length);
      return columns.map((column) => jsValue(column, row, locale));
    },
    text(row, locale) {
      spend(bytesPerColumn * columns.length);
      return columns.map(({ position, type }) => {
        const value = row[position];
        return value === null ? null : settled(type.print(value, locale));
      });
    },
  };
}

const made = new WeakMap<readonly ResultColumn[], Record<RowMode, AnyConverter>>();

export function converterOf(columns: readonly ResultColumn[], mode: RowMode = 'object'): Converter {
  let converters = made.get(columns);
  if (!converters) {
    converters = convertersFor(columns);
    made.set(columns, converters);
  }
  // A caller that asks for arrays says so in its own type argument.
  return converters[mode] as Converter;
}

/** Adds a batch to a result's rows, and gives the array that now holds them. */
export function withConverted(rows: Row[], batch: Batch, convert: Converter, locale: Locale): Row[] {
  // A first push would make room for 17 rows, and most results have one.
  if (rows.length === 0 && batch.length === 1) return [convert(batch[0], locale)];
  for (let i = 0; i < batch.length; i++) append(rows, convert(batch[i], locale));
  return rows;
}
