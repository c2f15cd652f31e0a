/** Routines and triggers. */

import type { Parameter, RoutineDefinition, TriggerDefinition, WriteEvent } from '../../../level2/definitions.ts';
import { isBuiltinRoutine } from '../builtin-routines.ts';
import { type Columns, columnsOf, int4, type Listing, listing, name, varchar, yesOrNo } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { printDefault, printWhen } from '../print/expression.ts';
import { printTriggerAction } from '../print/routine.ts';
import { columnNames } from '../relations.ts';
import {
  dataType,
  descriptorColumns,
  type Located,
  located,
  locatedType,
  nameColumns,
  noFacets,
  specific,
} from './data-type.ts';
import { everyVisible, visibleRoutines } from './visibility.ts';

const none = (prefix: string): Columns<unknown> => nameColumns(prefix, () => undefined);

/** The standard has no word for an aggregate or a window function. */
function routineType(routine: RoutineDefinition): string | undefined {
  if (isBuiltinRoutine(routine) && routine.form !== 'f') return undefined;
  return routine.procedure ? 'PROCEDURE' : 'FUNCTION';
}

const routines = (): Listing =>
  listing('routines', visibleRoutines, {
    ...nameColumns('specific', specific),
    ...nameColumns('routine', located),
    routine_type: varchar(routineType),
    ...none('module'),
    ...none('udt'),
    data_type: varchar((r, at) => (r.procedure ? undefined : dataType(r.returns, at))),
    ...noFacets,
    ...nameColumns<RoutineDefinition>('type_udt', (r, at) => (r.procedure ? undefined : locatedType(r.returns, at))),
    ...descriptorColumns<RoutineDefinition>((r) => (r.procedure ? undefined : '0')),
    routine_body: varchar((r) => (r.language === 'sql' && !isBuiltinRoutine(r) ? 'SQL' : 'EXTERNAL')),
    routine_definition: varchar((r, at) => (at.rights.owns(r) ? r.body : undefined)),
    external_name: varchar(),
    external_language: varchar((r) => (isBuiltinRoutine(r) ? 'INTERNAL' : r.language.toUpperCase())),
    parameter_style: varchar('GENERAL'),
    is_deterministic: yesOrNo((r) => r.volatility === 'immutable'),
    sql_data_access: varchar('MODIFIES'),
    is_null_call: yesOrNo((r) => (r.procedure ? undefined : r.strict)),
    sql_path: varchar(),
    schema_level_routine: yesOrNo(true),
    max_dynamic_result_sets: int4(0),
    ...columnsOf('varchar is_user_defined_cast is_implicitly_invocable'),
    security_type: varchar((r) => (r.securityDefiner ? 'DEFINER' : 'INVOKER')),
    ...none('to_sql_specific'),
    as_locator: yesOrNo(false),
    ...columnsOf('timestamptz created last_altered, varchar new_savepoint_level'),
    is_udt_dependent: yesOrNo(false),
    ...columnsOf(`varchar result_cast_from_data_type result_cast_as_locator,
      int4 result_cast_char_max_length result_cast_char_octet_length`),
    ...none('result_cast_char_set'),
    ...none('result_cast_collation'),
    ...columnsOf(`int4 result_cast_numeric_precision result_cast_numeric_precision_radix result_cast_numeric_scale
      result_cast_datetime_precision, varchar result_cast_interval_type, int4 result_cast_interval_precision`),
    ...none('result_cast_type_udt'),
    ...none('result_cast_scope'),
    ...columnsOf('int4 result_cast_maximum_cardinality, name result_cast_dtd_identifier'),
  });

type RoutineParameter = Parameter & { readonly routine: RoutineDefinition; readonly place: number };

const modes = { in: 'IN', out: 'OUT', inout: 'INOUT', variadic: 'IN', table: 'OUT' };

function parametersOf(routine: RoutineDefinition): RoutineParameter[] {
  return routine.parameters.map((parameter, i) => ({ ...parameter, routine, place: i + 1 }));
}

const parameters = (): Listing =>
  listing('parameters', (at: Inspection) => visibleRoutines(at).flatMap(parametersOf), {
    ...nameColumns<RoutineParameter>('specific', (p) => specific(p.routine)),
    ordinal_position: int4((p) => p.place),
    parameter_mode: varchar((p) => modes[p.mode]),
    is_result: yesOrNo(false),
    as_locator: yesOrNo(false),
    parameter_name: name((p) => p.name || undefined),
    data_type: varchar((p, at) => dataType(p.type, at)),
    ...noFacets,
    ...nameColumns<RoutineParameter>('udt', (p, at) => locatedType(p.type, at)),
    ...descriptorColumns<RoutineParameter>((p) => `${p.place}`),
    parameter_default: varchar((p, at) => p.default && printDefault(p.default, p.type, at)),
  });

type Firing = TriggerDefinition & { readonly event: WriteEvent; readonly table: Located };

/** The standard has one event for each trigger, and knows no TRUNCATE. */
function firingsOf(trigger: TriggerDefinition, at: Inspection): Firing[] {
  const table = located(at.catalog.get(trigger.parent, 'table', 'view'));
  return trigger.events.filter((event) => event !== 'truncate').map((event) => ({ ...trigger, event, table }));
}

/** Triggers that fire together do so in the order of their names. */
function placeOf({ parent, name, event, timing, forEachRow }: Firing, at: Inspection): number {
  const together = (other: TriggerDefinition): boolean =>
    other.timing === timing && other.forEachRow === forEachRow && other.events.includes(event);
  return at.catalog.dependents(parent, 'trigger').filter((other) => together(other) && other.name <= name).length;
}

const triggers = (): Listing =>
  listing('triggers', (at: Inspection) => everyVisible(at, 'trigger').flatMap((trigger) => firingsOf(trigger, at)), {
    ...nameColumns<Firing>('trigger', (t) => ({ schema: t.table.schema, name: t.name })),
    event_manipulation: varchar((t) => t.event.toUpperCase()),
    ...nameColumns<Firing>('event_object', (t) => t.table, 'table'),
    action_order: int4(placeOf),
    action_condition: varchar((t, at) => printWhen(t, at)),
    action_statement: varchar(printTriggerAction),
    action_orientation: varchar((t) => (t.forEachRow ? 'ROW' : 'STATEMENT')),
    action_timing: varchar((t) => t.timing.toUpperCase()),
    action_reference_old_table: name((t) => t.oldTable),
    action_reference_new_table: name((t) => t.newTable),
    ...columnsOf('name action_reference_old_row action_reference_new_row, timestamptz created'),
  });

const triggeredUpdateColumns = (): Listing =>
  listing(
    'triggered_update_columns',
    (at: Inspection) =>
      everyVisible(at, 'trigger')
        .flatMap((trigger) => firingsOf(trigger, at).filter(({ event }) => event === 'update'))
        .flatMap((firing) => columnNames(firing.parent, firing.updateOf, at).map((column) => ({ ...firing, column }))),
    {
      ...nameColumns<Firing>('trigger', (t) => ({ schema: t.table.schema, name: t.name })),
      ...nameColumns<Firing>('event_object', (t) => t.table, 'table'),
      event_object_column: name((t) => t.column),
    },
  );

export const ruleViews = [routines, parameters, triggers, triggeredUpdateColumns];
