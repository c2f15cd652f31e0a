/** Constraints. NOT NULL is told by `columns.is_nullable` alone: it has no name here. */

import type { ForeignKeyDefinition } from '../../../level2/definitions.ts';
import { int4, type Listing, listing, name, varchar, yesOrNo } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { printCondition } from '../print/expression.ts';
import { type Constraint, columnNames, constraints, foreignKeyOf } from '../relations.ts';
import { type Located, located, nameColumns } from './data-type.ts';
import { everyVisible, isVisible } from './visibility.ts';

function constraintName({ holder, name }: Constraint): Located {
  return { schema: holder.parent, name };
}

function onTables(at: Inspection): Constraint[] {
  return constraints(at).filter(({ holder }) => holder.kind === 'table' && isVisible(holder, at));
}

const tableConstraints = (): Listing =>
  listing('table_constraints', onTables, {
    ...nameColumns('constraint', constraintName),
    ...nameColumns<Constraint>('table', (c) => located(c.holder)),
    constraint_type: varchar((c) => c.kind),
    is_deferrable: yesOrNo((c) => c.deferrable),
    initially_deferred: yesOrNo((c) => c.deferred),
    enforced: yesOrNo(true),
    nulls_distinct: yesOrNo((c) =>
      c.definition.kind === 'index' && c.kind === 'UNIQUE' ? c.definition.nullsDistinct : undefined,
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
    (at: Inspection) => onTables(at).flatMap((c) => (c.kind === 'CHECK' ? [] : usages(c, c.holder.id, c.slots, at))),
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
  const key = foreignKeyOf(constraint);
  return usages(constraint, key?.target ?? constraint.holder.id, key?.targetSlots ?? constraint.slots, at);
}

const constraintColumnUsage = (): Listing =>
  listing('constraint_column_usage', (at: Inspection) => onTables(at).flatMap((c) => columnsUsed(c, at)), {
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

const checkConstraints = (): Listing =>
  listing(
    'check_constraints',
    (at: Inspection) => constraints(at).filter(({ kind, holder }) => kind === 'CHECK' && isVisible(holder, at)),
    {
      ...nameColumns('constraint', constraintName),
      check_clause: varchar(({ definition }, at) =>
        definition.kind === 'check' ? printCondition(definition.condition, definition.parent, at) : undefined,
      ),
    },
  );

export const constraintViews = [
  tableConstraints,
  keyColumnUsage,
  constraintColumnUsage,
  referentialConstraints,
  checkConstraints,
];
