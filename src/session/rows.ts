/** Turns the engine's rows into a program's. The converters of a statement are made once, and kept with its plan. */

import { spend } from '../common/meter.ts';
import type { Locale } from '../common/types/sql-type.ts';
import { settled } from '../common/values/weight.ts';
import type { Row as StoredRow } from '../level2/row.ts';
import type { ResultColumn } from '../level4/prepared.ts';
import type { QueryOptions, Row } from './result.ts';

export type RowMode = NonNullable<QueryOptions['rows']>;
export type Converter = (row: StoredRow, locale: Locale) => Row;
type AnyConverter = (row: StoredRow, locale: Locale) => unknown;

/** Of an object with so many properties that it is a hash table. */
const bytesPerColumn = 64;

/** The program is to get no text that has yet to take its room. */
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

export function converterOf(columns: readonly ResultColumn[], mode: RowMode): Converter {
  let converters = made.get(columns);
  if (!converters) {
    converters = convertersFor(columns);
    made.set(columns, converters);
  }
  // A caller that asks for arrays says so in its own type argument.
  return converters[mode] as Converter;
}
