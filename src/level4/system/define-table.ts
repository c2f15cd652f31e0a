/**
 * A short way to write a system table: a function that lists some things, and for each column its type and how to get
 * its value from one of them.
 */
import { arrayOf } from '../../common/types/array.ts';
import { boolType } from '../../common/types/boolean.ts';
import { float4Type } from '../../common/types/float.ts';
import { int2Type, int4Type, int8Type, oidType } from '../../common/types/integer.ts';
import { int2vectorType, oidvectorType, vector } from '../../common/types/object.ts';
import { type Field, noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { charType, nameType, textType, varcharType } from '../../common/types/text.ts';
import { timestamptzType } from '../../common/types/timestamp.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Int64, Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import type { Inspection } from './inspection.ts';

export interface SystemColumn<T> {
  readonly type: SqlType;
  value(item: T, at: Inspection): Value;
}

export type Columns<T> = Readonly<Record<string, SystemColumn<T>>>;

export interface Listing {
  readonly name: string;
  /** PostgreSQL's own, where it is a table there. A view is given one by the library. */
  readonly oid?: number;
  readonly columns: readonly Field[];
  rows(at: Inspection): Row[];
}

/** The same in every row, or worked out for each. Left out or undefined, it is NULL. */
type Cell<T, V> = V | ((item: T, at: Inspection) => V | undefined);

type ColumnOf<V> = <T>(cell?: Cell<T, V>) => SystemColumn<T>;

function columnOf<V extends string | boolean | Int64 | readonly Value[]>(
  type: SqlType,
  hold: (value: V) => Value = (value) => value,
): ColumnOf<V> {
  return (cell) => ({
    type,
    value(item, at): Value {
      const value = typeof cell === 'function' ? cell(item, at) : cell;
      return value === undefined ? null : hold(value);
    },
  });
}

function arrayColumnOf<V extends Value>(element: SqlType): ColumnOf<readonly V[]> {
  return columnOf<readonly V[]>(arrayOf(element), (elements) => new SqlArray(elements));
}

export const bool = columnOf<boolean>(boolType);
export const char = columnOf<string>(charType);
export const name = columnOf<string>(nameType);
export const text = columnOf<string>(textType);
export const varchar = columnOf<string>(varcharType);
export const yesOrNo = columnOf<boolean>(varcharType, (value) => (value ? 'YES' : 'NO'));
export const oid = columnOf<number>(oidType);
export const int2 = columnOf<number>(int2Type);
export const int4 = columnOf<number>(int4Type);
export const int8 = columnOf<Int64>(int8Type);
export const float4 = columnOf<number>(float4Type);
export const timestamptz = columnOf<Int64>(timestamptzType);
export const int2vector = columnOf<readonly number[]>(int2vectorType, vector);
export const oidvector = columnOf<readonly number[]>(oidvectorType, vector);
export const chars = arrayColumnOf<string>(charType);
export const texts = arrayColumnOf<string>(textType);
export const int2s = arrayColumnOf<number>(int2Type);
export const oids = arrayColumnOf<number>(oidType);

export function listing<T>(
  title: string | readonly [name: string, oid: number],
  items: (at: Inspection) => readonly T[],
  columns: Columns<NoInfer<T>>,
): Listing {
  const [name, oid] = typeof title === 'string' ? [title] : title;
  const cells = Object.values(columns);
  return {
    name,
    oid,
    columns: Object.entries(columns).map(([name, { type }]) => ({ name, type, typmod: noTypmod })),
    rows: (at) => items(at).map((item) => cells.map((cell) => cell.value(item, at))),
  };
}
