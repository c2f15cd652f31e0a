/**
 * A stored row is one array: three slots of bookkeeping, then a slot for each column that its table has ever had.
 * A slot is never reused and holds values of one type for good. A row that is older than a column is shorter.
 */
import type { Value } from '../common/values/value.ts';

export type Row = readonly Value[];

/** Holds the position of the record that inserted the row: its identity. */
export const idSlot = 0;
/** Holds the position of the record that last changed the row: the head of its history. */
export const recordSlot = 1;
/** Holds the position of the commit that last changed the row, or NULL before its first. */
export const versionSlot = 2;
export const firstColumnSlot = 3;

/** Records that are not committed take positions from here up, beyond any log, and so sort after all others. */
export const firstTemporaryPosition = 2 ** 48;

/** The rows of temporary tables are never committed to a log, and keep positions from here up for good. */
export const firstUnloggedPosition = firstTemporaryPosition + 2 ** 46;

export function rowId(row: Row): number {
  return row[idSlot] as number;
}

/** The number by which the log and PostgreSQL's catalogs know a slot's column, from 1. */
export function columnNumber(slot: number): number {
  return slot - firstColumnSlot + 1;
}
