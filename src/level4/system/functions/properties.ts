/** What a relation or an index can do, and where a sequence stands. */

import { boolType } from '../../../common/types/boolean.ts';
import { int2Type, int4Type, int8Type, oidType } from '../../../common/types/integer.ts';
import { regclassType } from '../../../common/types/object.ts';
import { recordOf } from '../../../common/types/record.ts';
import { textType } from '../../../common/types/text.ts';
import type { Id } from '../../../level2/definitions.ts';
import type { Row } from '../../../level2/row.ts';
import { writableSlots } from '../../bind/updatability.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';
import { liveCounter } from '../../temporary/counters.ts';
import { indexMethods, methodOf } from '../index-methods.ts';
import type { Inspection } from '../inspection.ts';
import { fieldsNamed, type Reading } from './define.ts';

/** The bits of `pg_relation_is_updatable`. */
const eventBits = { update: 4, insert: 8, delete: 16 } as const;

/** The slots that a write can reach, or undefined if there can be no such write. */
export function reachableSlots(
  id: Id,
  event: keyof typeof eventBits,
  withTriggers: boolean,
  at: Inspection,
): number[] | undefined {
  const relation = at.find(id, 'table', 'view');
  if (relation?.kind !== 'view') return relation?.columns.map(({ slot }) => slot);
  const slots = writableSlots(relation, event, at, !withTriggers);
  return Array.isArray(slots) ? slots : undefined;
}

function updatableEvents(at: Inspection, id: Id, withTriggers: boolean): number {
  const events = ['update', 'insert', 'delete'] as const;
  return events.reduce(
    (bits, event) => (reachableSlots(id, event, withTriggers, at) ? bits | eventBits[event] : bits),
    0,
  );
}

function isColumnUpdatable(at: Inspection, id: Id, number: number, withTriggers: boolean): boolean {
  const slot = at.find(id, 'table', 'view')?.columns[number - 1]?.slot ?? -1;
  const reaches = (event: 'update' | 'delete'): number[] | undefined => reachableSlots(id, event, withTriggers, at);
  return (reaches('update')?.includes(slot) ?? false) && reaches('delete') !== undefined;
}

function property(properties: Record<string, boolean | undefined>, name: string): boolean | undefined {
  return new Map(Object.entries(properties)).get(name.toLowerCase());
}

function columnProperty(at: Inspection, id: Id, number: number, name: string): boolean | undefined {
  const index = at.find(id, 'index');
  if (!index || number < 1 || number > index.keys.length + index.include.length) return undefined;
  const key = index.keys.at(number - 1);
  const { ordered, includes = false, name: method } = methodOf(index);
  const ofKey = key && {
    asc: ordered && !key.descending,
    desc: key.descending,
    nulls_first: key.nullsFirst,
    nulls_last: ordered && !key.nullsFirst,
    search_array: ordered,
    search_nulls: method !== 'hash' && method !== 'gin',
  };
  const orderable = ordered && key !== undefined;
  return property({ ...ofKey, orderable, distance_orderable: false, returnable: includes }, name);
}

const ofIndexes = { clusterable: false, index_scan: true, bitmap_scan: false, backward_scan: true };

function methodProperty(id: Id, name: string): boolean | null {
  const method = indexMethods.find((each) => each.id === id);
  if (!method) return null;
  const { ordered, multicolumn, includes = false } = method;
  const ofOrder = { can_order: ordered, can_unique: ordered, can_include: includes };
  return property({ ...ofOrder, can_multi_col: multicolumn, can_exclude: false }, name) ?? null;
}

function sequenceData(at: Inspection, id: Id): Row {
  const sequence = at.find(id, 'sequence');
  if (!sequence || !at.rights.has(sequence, 'select')) return [null, null];
  const { value, given } = liveCounter(sequence, at.execution.txn);
  return [value, given];
}

export function propertyFunctions(reading: Reading): Builtin[] {
  return [
    reading('pg_relation_is_updatable', [regclassType, boolType], int4Type, updatableEvents),
    reading('pg_column_is_updatable', [regclassType, int2Type, boolType], boolType, isColumnUpdatable),
    reading('pg_index_column_has_property', [regclassType, int4Type, textType], boolType, columnProperty),
    reading(
      'pg_index_has_property',
      [regclassType, textType],
      boolType,
      (at, id: Id, name: string) => at.find(id, 'index') && property(ofIndexes, name),
    ),
    scalar('pg_indexam_has_property', [oidType, textType], boolType, methodProperty),
    reading(
      'pg_get_sequence_data',
      [regclassType],
      recordOf(fieldsNamed({ last_value: int8Type, is_called: boolType })),
      sequenceData,
      { volatility: 'volatile' },
    ),
  ];
}
