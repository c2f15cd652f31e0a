/** Describes logged commits and records, in words and as data. Neither form is escaped for a terminal. */

import type { Value } from '../../common/values/value.ts';
import type { Column, Definition, Id } from '../../level2/definitions.ts';
import { describeRecord, describingLocale, type Names, nameOf } from '../../level2/describe.ts';
import { columnNumber, firstColumnSlot, type Row } from '../../level2/row.ts';
import { formatTime } from '../../level3/history/point.ts';
import { jsonText } from '../text/json-text.ts';
import type { LoggedCommit, LoggedRecord } from './commit-reader.ts';

export type CommitHeader = Pick<LoggedCommit, 'position' | 'time' | 'user' | 'role'>;

export function commitAsData({ position, time, user, role }: CommitHeader): {
  position: number;
  time: string;
  user: string;
  role: string | undefined;
} {
  return { position, time: formatTime(time), user, role: role || undefined };
}

/** The table or view that an object is, or belongs to. */
function relationOf(object: Definition | undefined, names: Names): Definition | undefined {
  if (!object || object.kind === 'table' || object.kind === 'view') return object;
  if (object.kind === 'index') return names.object(object.table);
  if (object.kind === 'sequence') return object.ownedBy && names.object(object.ownedBy.table);
  return relationOf(names.object(object.parent), names);
}

/** The table or view that the record concerns, as the record leaves it. */
export function relationFor({ record, names }: LoggedRecord): Definition | undefined {
  switch (record.type) {
    case 'define':
      return relationOf(record.definition, names);
    case 'drop':
      return relationOf(names.object(record.id), names);
    case 'counter':
      return relationOf(names.sequenceOf(record.counter), names);
    default:
      return names.object(record.table);
  }
}

/** The name of the table that the record concerns. One that renames a table gives the old name as well, second. */
export function tableNames(logged: LoggedRecord): string[] {
  const { record, names } = logged;
  const relation = relationFor(logged);
  if ('table' in record) return [relation ? nameOf(relation, names) : `#${record.table}`];
  const old = record.type === 'define' ? relationOf(names.object(record.definition.id), names) : undefined;
  return [...new Set([relation, old].flatMap((each) => (each ? nameOf(each, names) : [])))];
}

function columnsOf(table: Id, names: Names): readonly Column[] | undefined {
  const object = names.object(table);
  return object?.kind === 'table' ? object.columns : undefined;
}

/** Values as the library gives them, by column. A column whose definition is lost goes by its number. */
function cellsOf(table: Id, slots: readonly number[], values: readonly Value[], names: Names): object {
  const columns = columnsOf(table, names);
  return Object.fromEntries(
    slots.map((slot, i) => {
      const column = columns?.find((each) => each.slot === slot);
      const type = column && names.type(column.type.oid);
      const value = values[i] ?? null;
      const shown = value !== null && type?.toJs ? type.toJs(value, describingLocale) : value;
      return [column?.name ?? `#${columnNumber(slot)}`, shown];
    }),
  );
}

export function rowObject(table: Id, row: Row, names: Names): object {
  const slots = columnsOf(table, names)?.map(({ slot }) => slot) ?? [...row.keys()].slice(firstColumnSlot);
  const values = slots.map((slot) => row[slot]);
  return cellsOf(table, slots, values, names);
}

/** The fields that a record's type has besides those of every record. */
function detailsOf({ record, names, before, after }: LoggedRecord): object {
  switch (record.type) {
    case 'insert':
      return { after: rowObject(record.table, record.row, names) };
    case 'update':
    case 'delete': {
      const { table, key, previous } = record;
      const slots = names.keySlots(table);
      return {
        key: slots.length > 0 ? cellsOf(table, slots, key, names) : key,
        previous,
        set: record.type === 'update' ? cellsOf(table, record.slots, record.values, names) : undefined,
        before: before && rowObject(table, before, names),
        after: after && rowObject(table, after, names),
      };
    }
    case 'counter':
      return { value: record.value };
    default:
      return {};
  }
}

export function recordInWords(logged: LoggedRecord): string {
  const { record, names, before } = logged;
  if (!('table' in record) || names.object(record.table)) return describeRecord(record, names, before);
  return `${record.type} in table #${record.table}, whose definition is lost: ${jsonText(detailsOf(logged))}`;
}

export function recordAsData(logged: LoggedRecord): object {
  const { position, record } = logged;
  const data = { position, type: record.type, table: tableNames(logged)[0] ?? null };
  const origin = 'origin' in record ? record.origin : undefined;
  const ofRow = record.type === 'insert' || 'key' in record;
  return { ...data, origin, ...detailsOf(logged), description: ofRow ? undefined : recordInWords(logged) };
}
