/** Constraints. The standard counts NOT NULL as a check. */

import type { ForeignKeyDefinition } from '../../../level2/definitions.ts';
import { noId } from '../../../level2/definitions.ts';
import { type Constraint, constraintsOf, foreignKeyOf, listedNotNulls, notNullsOf } from '../constraints.ts';
import { int4, type Listing, listing, name, partsOf, varchar, yesOrNo } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { printCondition } from '../print/expression.ts';
import { columnNames } from '../relations.ts';
import { type Located, located, nameColumns } from './data-type.ts';
import { everyVisible, visibleRelations } from './visibility.ts';

function constraintName({ holder, name }: Constraint): Located {
  return { schema: holder.parent, name };
}

function heldBy(holder: Constraint['holder'] | undefined, at: Inspection): Constraint[] {
  return holder ? [...notNullsOf(holder), ...constraintsOf(holder.id, at)] : [];
}

const onTables = partsOf(visibleRelations, ({ id }, at) => heldBy(at.find(id, 'table'), at));

function onDomains(at: Inspection): Constraint[] {
  return everyVisible(at, 'domain').flatMap((domain) => heldBy(domain, at));
}

function isCheck({ kind }: Constraint): boolean {
  return kind === 'CHECK' || kind === 'NOT NULL';
}

const tableConstraints = (): Listing =>
  listing('table_constraints', onTables, {
    ...nameColumns('constraint', constraintName),
    ...nameColumns<Constraint>('table', (c) => located(c.holder)),
    constraint_type: varchar((c) => (isCheck(c) ? 'CHECK' : c.kind)),
    is_deferrable: yesOrNo((c) => c.deferrable),
    initially_deferred: yesOrNo((c) => c.deferred),
    enforced: yesOrNo(true),
    nulls_distinct: yesOrNo((c) =>
      c.definition?.kind === 'index' && c.kind === 'UNIQUE' ? c.definition.nullsDistinct : undefined,
    ),
  });

/** A constraint, with one of the columns that it uses. */
interface Usage extends Constraint {
  readonly table: Located;
  readonly column: string;
  readonly place: number;
}

function usages(constraint: Constraint, table: number, slots: readonly number[], at: Inspection): Usage[] {
  const holder = located(at.catalog.get(table, 'table'));
  return columnNames(table, slots, at).map((column, place) => ({ ...constraint, table: holder, column, place }));
}

function placeInTarget(usage: Usage, at: Inspection): number | undefined {
  const key = foreignKeyOf(usage);
  if (!key) return undefined;
  return (
    at.catalog.get(key.targetIndex, 'index').keys.findIndex(({ slot }) => slot === key.targetSlots[usage.place]) + 1
  );
}

const keyColumnUsage = (): Listing =>
  listing(
    'key_column_usage',
    partsOf(onTables, (c, at) => (isCheck(c) ? [] : usages(c, c.holder.id, c.slots, at))),
    {
      ...nameColumns('constraint', constraintName),
      ...nameColumns<Usage>('table', (u) => u.table),
      column_name: name((u) => u.column),
      ordinal_position: int4((u) => u.place + 1),
      position_in_unique_constraint: int4(placeInTarget),
    },
  );

/** A foreign key uses the columns that it refers to. */
function columnsUsed(constraint: Constraint, at: Inspection): Usage[] {
  if (constraint.kind === 'NOT NULL' && listedNotNulls(constraint.holder, at).length === 0) return [];
  const key = foreignKeyOf(constraint);
  return usages(constraint, key?.target ?? constraint.holder.id, key?.targetSlots ?? constraint.slots, at);
}

const constraintColumnUsage = (): Listing =>
  listing('constraint_column_usage', partsOf({ all: onTables.all }, columnsUsed), {
    ...nameColumns<Usage>('table', (u) => u.table),
    column_name: name((u) => u.column),
    ...nameColumns('constraint', constraintName),
  });

const referentialConstraints = (): Listing =>
  listing('referential_constraints', (at: Inspection) => everyVisible(at, 'foreignKey'), {
    ...nameColumns<ForeignKeyDefinition>('constraint', ({ parent, name }, at) => {
      return { schema: at.catalog.get(parent, 'table').parent, name };
    }),
    ...nameColumns<ForeignKeyDefinition>('unique_constraint', (key, at) => {
      const index = at.catalog.get(key.targetIndex, 'index');
      return index.constraint && located(index);
    }),
    match_option: varchar((key) => (key.matchFull ? 'FULL' : 'NONE')),
    update_rule: varchar((key) => key.onUpdate.toUpperCase()),
    delete_rule: varchar((key) => key.onDelete.toUpperCase()),
  });

function clauseOf({ definition, holder, slots }: Constraint, at: Inspection): string {
  if (definition?.kind === 'check') return printCondition(definition.condition, definition.parent, at);
  return `${columnNames(holder.id, slots, at)[0] ?? 'VALUE'} IS NOT NULL`;
}

const checkConstraints = (): Listing =>
  listing('check_constraints', (at: Inspection) => [...onTables.all(at), ...onDomains(at)].filter(isCheck), {
    ...nameColumns('constraint', constraintName),
    check_clause: varchar(clauseOf),
  });

/** A foreign key uses the table that it refers to. */
const constraintTableUsage = (): Listing =>
  listing('constraint_table_usage', (at: Inspection) => onTables.all(at).filter((c) => !isCheck(c)), {
    ...nameColumns<Constraint>('table', (c, at) =>
      located(at.find(foreignKeyOf(c)?.target ?? noId, 'table') ?? c.holder),
    ),
    ...nameColumns('constraint', constraintName),
  });

const domainConstraints = (): Listing =>
  listing('domain_constraints', onDomains, {
    ...nameColumns('constraint', constraintName),
    ...nameColumns<Constraint>('domain', (c) => located(c.holder)),
    is_deferrable: yesOrNo(false),
    initially_deferred: yesOrNo(false),
  });

export const constraintViews = [
  tableConstraints,
  keyColumnUsage,
  constraintColumnUsage,
  referentialConstraints,
  checkConstraints,
  constraintTableUsage,
  domainConstraints,
];
