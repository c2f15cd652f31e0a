/** What a statement gives a program. */
import type { Prepared } from '../level4/prepared.ts';

export type Row = Record<string, unknown>;

export interface Result {
  /** As in PostgreSQL's command tag: `SELECT`, `INSERT`, `CREATE TABLE`. */
  command: string;
  /** The rows that were changed, or else those that were returned. */
  count: number;
  columns: { name: string; type: string }[];
  rows: Row[];
}

export interface QueryOptions {
  /** `object`, the default; `array`; or `text`: arrays of each value as PostgreSQL prints it, and null for NULL. */
  rows?: 'object' | 'array' | 'text';
}

export type Params = readonly unknown[];

export function emptyResult(command = ''): Result {
  return { command, count: 0, columns: [], rows: [] };
}

/** @internal */
export function columnsOf({ columns }: Prepared): Result['columns'] {
  return columns?.map(({ name, type }) => ({ name, type: type.label })) ?? [];
}
