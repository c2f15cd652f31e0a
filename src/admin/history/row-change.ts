/** A row before and after, each seen through the schema of its own time, for `history`, `diff` and `report`. */
import type { Id } from '../../level2/definitions.ts';
import { describeValue, type Names, nameOf } from '../../level2/describe.ts';
import { type Row, rowId } from '../../level2/row.ts';
import { rowObject } from '../log/record.ts';

export interface RowImage {
  readonly row: Row;
  readonly names: Names;
}

export interface RowChange {
  readonly table: Id;
  readonly before: RowImage | undefined;
  readonly after: RowImage | undefined;
}

/** The values are SQL literals. One is absent if the row, or the column, was not there. */
export type CellChange = readonly [column: string, before: string | undefined, after: string | undefined];

interface Cell {
  readonly slot: number;
  readonly name: string;
  readonly text: string;
}

export function imageOf(row: Row | undefined, names: Names): RowImage | undefined {
  return row && { row, names };
}

function cellsOf(table: Id, image: RowImage | undefined): Cell[] {
  const object = image?.names.object(table);
  if (!image || object?.kind !== 'table') return [];
  return object.columns.map(({ slot, name, type }) => {
    return { slot, name, text: describeValue(image.row[slot] ?? null, image.names.type(type.oid)) };
  });
}

export function kindOf({ before, after }: RowChange): 'insert' | 'update' | 'delete' {
  return before ? (after ? 'update' : 'delete') : 'insert';
}

function tableOf({ table, before, after }: RowChange): string {
  const names = (after ?? before)?.names;
  const object = names?.object(table);
  return names && object ? nameOf(object, names) : `#${table}`;
}

/** Such as `id = 7`. */
export function whichRow({ table, before, after }: RowChange): string {
  const image = before ?? after;
  if (!image) return '';
  const cells = cellsOf(table, image);
  const key = image.names.keySlots(table).flatMap((slot) => cells.filter((cell) => cell.slot === slot));
  if (key.length === 0) return `the row inserted at ${rowId(image.row)}`;
  return key.map(({ name, text }) => `${name} = ${text}`).join(' and ');
}

/** Columns are matched by slot, which survives a rename, and then by name, which survives a change of type. */
export function changedCells({ table, before, after }: RowChange): CellChange[] {
  const old = cellsOf(table, before);
  if (!after) return old.map(({ name, text }) => [name, text, undefined]);
  return cellsOf(table, after).flatMap(({ slot, name, text }): CellChange[] => {
    const was = old.find((cell) => cell.slot === slot) ?? old.find((cell) => cell.name === name);
    return was?.text === text ? [] : [[name, was?.text, text]];
  });
}

/** In the words of `varve log`, and not escaped. */
export function changeInWords(change: RowChange): string {
  const cells = changedCells(change)
    .map(([name, was, is]) => (was && is ? `${name} ${was} → ${is}` : `${name} = ${is ?? was}`))
    .join(', ');
  switch (kindOf(change)) {
    case 'insert':
      return `insert into ${tableOf(change)} (${cells})`;
    case 'update':
      return `update ${tableOf(change)} where ${whichRow(change)}: ${cells || 'no value differs'}`;
    case 'delete':
      return `delete from ${tableOf(change)} where ${whichRow(change)}: was (${cells})`;
  }
}

/** As the library's `Change`. */
export function changeAsData(change: RowChange): object {
  const [before, after] = [change.before, change.after].map(
    (image) => image && rowObject(change.table, image.row, image.names),
  );
  return { table: tableOf(change), kind: kindOf(change), before, after };
}
