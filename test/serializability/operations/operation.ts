/** An operation is one entry: its SQL, the generators of its parameters, and what it does to the model. */
import fc from 'fast-check';
import type { Cell, Model, ModelRow } from '../model.ts';

/** The rows that a statement returns, or else how many it changed. */
export type Outcome = readonly (readonly unknown[])[] | number;

export interface Operation {
  /** A `command` may write even though it counts no rows. */
  readonly kind: 'read' | 'write' | 'command';
  readonly sql: string;
  readonly params: readonly fc.Arbitrary<Cell>[];
  /** Whether the order of its rows is part of the answer. */
  readonly ordered: boolean;
  /** It is read through an iterator, which is dropped after this many rows. */
  readonly take?: number;
  /** It asks for a lock, and may be refused that. */
  readonly locks?: boolean;
  /** It may leave out any of the model's rows, as SKIP LOCKED does. */
  readonly skips?: boolean;
  /** Unless it is a read, it gets a copy of the database to change. */
  model(db: Model, ...params: Cell[]): Outcome;
}

// The domains are tiny, so that transactions meet.
export const id = fc.nat(5);
export const value = fc.nat(3);
export const nullable = fc.constantFrom(0, 1, 2, 3, 4, null);

function operation(kind: Operation['kind']) {
  return (sql: string, params: Operation['params'], model: Operation['model']): Operation => {
    return { kind, sql, params, model, ordered: /order by [^)]*$/.test(sql) };
  };
}

export const read = operation('read');
export const write = operation('write');

export function command(sql: string, change: (db: Model) => void): Operation {
  return operation('command')(sql, [], (db) => {
    change(db);
    return 0;
  });
}

export function select(rows: ModelRow[], columns: string, where: (row: ModelRow) => boolean = () => true): Cell[][] {
  const names = columns.split(' ');
  return rows.filter(where).map((row) => names.map((name) => row[name]));
}

export function update(rows: ModelRow[], where: (row: ModelRow) => boolean, set: (row: ModelRow) => ModelRow): number {
  const found = rows.filter(where);
  for (const row of found) Object.assign(row, set(row));
  return found.length;
}

export function sum(rows: ModelRow[], column: string): Cell {
  return rows.length === 0 ? null : rows.reduce((total, row) => total + row[column], 0);
}
