/** What a trigger's function is told: OLD, NEW, the TG_ variables and the transition tables. */
import { arrayOf } from '../../common/types/array.ts';
import { typeByName } from '../../common/types/catalog.ts';
import { int4Type } from '../../common/types/integer.ts';
import { textType } from '../../common/types/text.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import type { TriggerDefinition } from '../../level2/definitions.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import type { Typed } from '../bind/names.ts';
import type { Firing } from '../bind/trigger.ts';
import { type Frame, plain } from './frame.ts';
import { slots } from './variables.ts';

/** They take the slots of parameters, of which a trigger's function has none. */
export const triggerVariableNames = [
  'new',
  'old',
  'tg_op',
  'tg_name',
  'tg_when',
  'tg_level',
  'tg_relid',
  'tg_relname',
  'tg_table_name',
  'tg_table_schema',
  'tg_nargs',
  'tg_argv',
] as const;

type Variables = Record<(typeof triggerVariableNames)[number], readonly [Typed, Value]>;

export function triggerVariables(
  trigger: TriggerDefinition,
  catalog: CatalogReader,
): (frame: Frame, firing: Firing) => void {
  const relation = catalog.get(trigger.parent, 'table', 'view');
  const row = plain(catalog.type(relation.id));
  const [text, name, oid] = ['text', 'name', 'oid'].map((each) => plain(typeByName(each) ?? textType));
  const count = trigger.arguments.length;
  const variables: Variables = {
    new: [row, null],
    old: [row, null],
    tg_op: [text, null],
    tg_name: [name, trigger.name],
    tg_when: [text, trigger.timing.toUpperCase()],
    tg_level: [text, trigger.forEachRow ? 'ROW' : 'STATEMENT'],
    tg_relid: [oid, relation.id],
    tg_relname: [name, relation.name],
    tg_table_name: [name, relation.name],
    tg_table_schema: [name, catalog.get(relation.parent, 'schema').name],
    tg_nargs: [plain(int4Type), count],
    tg_argv: [
      plain(arrayOf(textType)),
      count > 0 ? new SqlArray(trigger.arguments, [{ lower: 0, length: count }]) : null,
    ],
  };
  const listed = triggerVariableNames.map((each) => variables[each]);
  const [newSlot, oldSlot, eventSlot] = [0, 1, 2].map((i) => slots.firstParameter + i);
  return (frame, firing) => {
    for (let i = 0; i < listed.length; i++) frame.declare(slots.firstParameter + i, listed[i][0], listed[i][1]);
    frame.values[newSlot] = firing.new;
    frame.values[oldSlot] = firing.old;
    frame.values[eventSlot] = firing.event.toUpperCase();
    frame.declare(slots.oldRows, row, firing.oldRows);
    frame.declare(slots.newRows, row, firing.newRows);
  };
}
