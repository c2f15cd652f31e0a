/**
 * A short way to write a system table: a function that lists some things, and for each column its type and how to get
 * its value from one of them.
 */

import { invariant } from '../../common/errors.ts';
import { aclitemType } from '../../common/types/aclitem.ts';
import { arrayOf } from '../../common/types/array.ts';
import { boolType } from '../../common/types/boolean.ts';
import { typeByName } from '../../common/types/catalog.ts';
import { float4Type } from '../../common/types/float.ts';
import { int2Type, int4Type, int8Type, oidType, xidType } from '../../common/types/integer.ts';
import { int2vectorType, oidvectorType, regprocType, vector } from '../../common/types/object.ts';
import { type Field, noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { charType, nameType, textType, varcharType } from '../../common/types/text.ts';
import { timestamptzType } from '../../common/types/timestamp.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Int64, Value } from '../../common/values/value.ts';
import type { DefinitionOf, Id, Kind } from '../../level2/definitions.ts';
import type { Inspection } from './inspection.ts';

export interface SystemColumn<T> {
  readonly type: SqlType;
  value(item: T, at: Inspection): Value;
}

export type Columns<T> = Readonly<Record<string, SystemColumn<T>>>;

/** Finds the items that have a value in some column, without listing them all. It may give others too. */
type Lookup<T> = (key: never, at: Inspection) => readonly T[];

export interface Source<T> {
  all(at: Inspection): readonly T[];
  /** By the name of the column, best first. */
  readonly by?: Readonly<Record<string, Lookup<T>>>;
}

export interface Listing {
  readonly name: string;
  /** PostgreSQL's own, where it is a table there. A view is given one by the library. */
  readonly oid?: number;
  readonly columns: readonly Field[];
  readonly cells: readonly SystemColumn<unknown>[];
  /** By the place of the column. */
  readonly lookups: ReadonlyMap<number, (key: string | number, at: Inspection) => readonly unknown[]>;
  items(at: Inspection): readonly unknown[];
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

export function arrayColumnOf<V extends Value>(element: SqlType): ColumnOf<readonly V[]> {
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
export const acl = arrayColumnOf<string>(aclitemType);
export const regproc = columnOf<number>(regprocType);
export const xid = columnOf<number>(xidType);

/** Columns that are always NULL. Each type is followed by its columns' names: `oid classid objid, text label`. */
export function columnsOf(list: string): Columns<unknown> {
  const entries = list.split(',').flatMap((group) => {
    const [typeName, ...names] = group.trim().split(/\s+/);
    const type = typeByName(typeName);
    invariant(type, `a system table has a column of the unknown type ${typeName}`);
    return names.map((each) => [each, { type, value: () => null }] as const);
  });
  return Object.fromEntries(entries);
}

export function listing<T>(
  title: string | readonly [name: string, oid: number],
  source: Source<T> | Source<T>['all'],
  columns: Columns<NoInfer<T>>,
): Listing {
  const [name, oid] = typeof title === 'string' ? [title] : title;
  const { all, by = {} }: Source<T> = typeof source === 'function' ? { all: source } : source;
  const names = Object.keys(columns);
  // A lookup is called only with values of its column's type, and a cell only with the items of its own listing.
  const lookups = Object.entries(by).flatMap(([column, lookup]) =>
    names.includes(column) ? [[names.indexOf(column), lookup as (key: unknown, at: Inspection) => T[]] as const] : [],
  );
  return {
    name,
    oid,
    columns: Object.entries(columns).map(([name, { type }]) => ({ name, type, typmod: noTypmod })),
    cells: Object.values(columns),
    lookups: new Map(lookups),
    items: all,
  };
}

/** The answer of a lookup that finds one item or none. */
export function listOf<T>(item: T | undefined): T[] {
  return item === undefined ? [] : [item];
}

/** The definitions of some kinds. `id` is the column that holds their ids. */
export function definitions<K extends Kind>(id: string, ...kinds: K[]): Source<DefinitionOf<K>> {
  return { all: (at) => at.every(...kinds), by: { [id]: (key: Id, at) => listOf(at.find(key, ...kinds)) } };
}

/** What each item of another source holds. Its lookups serve as they are. */
export function partsOf<T, P>(
  { all, by = {} }: Source<T>,
  parts: (item: T, at: Inspection) => readonly P[],
): Source<P> {
  // `flatMap` is slow on many short lists.
  const gathered = (items: readonly T[], at: Inspection): P[] => {
    const found: P[] = [];
    for (const item of items) for (const part of parts(item, at)) found.push(part);
    return found;
  };
  const lookups = Object.entries(by).map(([column, lookup]): [string, Lookup<P>] => [
    column,
    (key, at) => gathered(lookup(key, at), at),
  ]);
  return { all: (at) => gathered(all(at), at), by: Object.fromEntries(lookups) };
}

/** A source with a few more items, which each lookup gives too. */
export function besides<T>({ all, by = {} }: Source<T>, more: (at: Inspection) => readonly T[]): Source<T> {
  const lookups = Object.entries(by).map(([column, lookup]): [string, Lookup<T>] => [
    column,
    (key, at) => [...more(at), ...lookup(key, at)],
  ]);
  return { all: (at) => [...more(at), ...all(at)], by: Object.fromEntries(lookups) };
}

/** A table with no rows. `columns` is as `columnsOf` takes it. */
export function empty(title: Parameters<typeof listing>[0], columns: string): () => Listing {
  return () => listing(title, () => [], columnsOf(columns));
}
