/** Routines, triggers and rights. */

import {
  type DefinitionOf,
  type Grant,
  noId,
  type Parameter,
  type RoutineDefinition,
  type TriggerDefinition,
  type WriteEvent,
} from '../../../level2/definitions.ts';
import { columnPrivileges, grantsOn } from '../../../level3/rights.ts';
import { int4, type Listing, listing, name, varchar, yesOrNo } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { printDefault, printWhen } from '../print/expression.ts';
import { printTriggerAction } from '../print/routine.ts';
import { dataType, type Located, located, locatedType, nameColumns } from './data-type.ts';
import { everyVisible } from './visibility.ts';

/** A name that tells overloads apart. */
function specific({ id, parent, name }: RoutineDefinition): Located {
  return { schema: parent, name: `${name}_${id}` };
}

const routines = (): Listing =>
  listing('routines', (at: Inspection) => everyVisible(at, 'routine'), {
    ...nameColumns('specific', specific),
    ...nameColumns('routine', located),
    routine_type: varchar((r) => (r.procedure ? 'PROCEDURE' : 'FUNCTION')),
    data_type: varchar((r, at) => (r.procedure ? undefined : dataType(r.returns, at))),
    ...nameColumns<RoutineDefinition>('type_udt', (r, at) => (r.procedure ? undefined : locatedType(r.returns, at))),
    routine_body: varchar((r) => (r.language === 'sql' ? 'SQL' : 'EXTERNAL')),
    routine_definition: varchar((r, at) => (at.rights.owns(r) ? r.body : undefined)),
    external_language: varchar((r) => r.language.toUpperCase()),
    is_deterministic: yesOrNo((r) => r.volatility === 'immutable'),
    is_null_call: yesOrNo((r) => (r.procedure ? undefined : r.strict)),
    security_type: varchar((r) => (r.securityDefiner ? 'DEFINER' : 'INVOKER')),
  });

type RoutineParameter = Parameter & { readonly routine: RoutineDefinition; readonly place: number };

const modes = { in: 'IN', out: 'OUT', inout: 'INOUT', variadic: 'IN', table: 'OUT' };

function parametersOf(routine: RoutineDefinition): RoutineParameter[] {
  return routine.parameters.map((parameter, i) => ({ ...parameter, routine, place: i + 1 }));
}

const parameters = (): Listing =>
  listing('parameters', (at: Inspection) => everyVisible(at, 'routine').flatMap(parametersOf), {
    ...nameColumns<RoutineParameter>('specific', (p) => specific(p.routine)),
    ordinal_position: int4((p) => p.place),
    parameter_mode: varchar((p) => modes[p.mode]),
    parameter_name: name((p) => p.name || undefined),
    data_type: varchar((p, at) => dataType(p.type, at)),
    ...nameColumns<RoutineParameter>('udt', (p, at) => locatedType(p.type, at)),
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
  });

type TableGrant = Grant & { readonly table: DefinitionOf<'table' | 'view'> };

function tableGrants(at: Inspection): TableGrant[] {
  const all = at.every('table', 'view').flatMap((table) => grantsOn(table).map((grant) => ({ ...grant, table })));
  const concernsRole = ({ grantee, grantor }: Grant): boolean =>
    grantee === noId || at.rights.inherits(grantee) || at.rights.inherits(grantor);
  return all.filter((grant) => grant.privilege !== 'maintain' && concernsRole(grant));
}

const grantsNamed = (title: string) => (): Listing =>
  listing(title, (at: Inspection) => tableGrants(at).filter(({ slot }) => slot === undefined), {
    grantor: name((g, at) => at.roleName(g.grantor)),
    grantee: name((g, at) => (g.grantee === noId ? 'PUBLIC' : at.roleName(g.grantee))),
    ...nameColumns<TableGrant>('table', (g) => located(g.table)),
    privilege_type: varchar((g) => g.privilege.toUpperCase()),
    is_grantable: yesOrNo((g) => g.grantable || g.grantee === g.table.owner),
    with_hierarchy: yesOrNo((g) => g.privilege === 'select'),
  });

type ColumnGrant = TableGrant & { readonly column: string };

function columnGrants(at: Inspection): ColumnGrant[] {
  return tableGrants(at)
    .filter(({ privilege }) => columnPrivileges.includes(privilege))
    .flatMap((grant) =>
      grant.table.columns
        .filter(({ slot }) => (grant.slot ?? slot) === slot)
        .map(({ name }) => ({ ...grant, column: name })),
    );
}

const columnGrantsNamed = (title: string) => (): Listing =>
  listing(title, columnGrants, {
    grantor: name((g, at) => at.roleName(g.grantor)),
    grantee: name((g, at) => (g.grantee === noId ? 'PUBLIC' : at.roleName(g.grantee))),
    ...nameColumns<ColumnGrant>('table', (g) => located(g.table)),
    column_name: name((g) => g.column),
    privilege_type: varchar((g) => g.privilege.toUpperCase()),
    is_grantable: yesOrNo((g) => g.grantable || g.grantee === g.table.owner),
  });

export const ruleViews = [
  routines,
  parameters,
  triggers,
  grantsNamed('table_privileges'),
  grantsNamed('role_table_grants'),
  columnGrantsNamed('column_privileges'),
  columnGrantsNamed('role_column_grants'),
];
