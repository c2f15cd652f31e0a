/**
 * Constraints, each seen as one kind of thing. Besides those that have definitions, PostgreSQL lists each NOT NULL and
 * each constraint trigger. A NOT NULL has no name of its own here, and goes by the one that PostgreSQL would choose.
 */

import type { Column, DefinitionOf, Id } from '../../level2/definitions.ts';
import { noId } from '../../level2/definitions.ts';
import { lineOf } from '../../level3/partitions.ts';
import { notNullName } from '../schema/naming.ts';
import { quoteIdentifier } from '../syntax/quote.ts';
import type { Source } from './define-table.ts';
import { listOf } from './define-table.ts';
import type { Inspection } from './inspection.ts';
import type { ConstraintDefinition } from './print/constraint.ts';
import { partId, wholeOfPart } from './relations.ts';

type Holder = DefinitionOf<'table' | 'domain'>;

export interface Constraint {
  /** A key shares its definition with its index, and takes the odd number after the index's id. So does a trigger. */
  readonly id: Id;
  readonly name: string;
  readonly kind: 'PRIMARY KEY' | 'UNIQUE' | 'FOREIGN KEY' | 'CHECK' | 'NOT NULL' | 'TRIGGER';
  readonly holder: Holder;
  readonly slots: readonly number[];
  readonly deferrable: boolean;
  readonly deferred: boolean;
  /** Absent for NOT NULL and for a trigger. */
  readonly definition?: ConstraintDefinition;
}

export interface DefinedConstraint extends Constraint {
  readonly definition: ConstraintDefinition;
}

function particulars(definition: ConstraintDefinition): Pick<Constraint, 'id' | 'kind' | 'slots'> {
  const { id } = definition;
  if (definition.kind === 'check') return { id, kind: 'CHECK', slots: definition.condition.slots };
  if (definition.kind === 'foreignKey') return { id, kind: 'FOREIGN KEY', slots: definition.slots };
  const kind = definition.constraint === 'primary' ? 'PRIMARY KEY' : 'UNIQUE';
  return { id: id + 1, kind, slots: definition.keys.flatMap(({ slot }) => slot ?? []) };
}

function constraintOf(definition: ConstraintDefinition, at: Inspection): DefinedConstraint {
  const deferral = definition.kind === 'check' ? 'never' : definition.deferral;
  const { id, kind, slots } = particulars(definition);
  return {
    id,
    kind,
    slots,
    name: definition.name,
    holder: at.catalog.get(definition.kind === 'index' ? definition.table : definition.parent, 'table', 'domain'),
    deferrable: deferral !== 'never',
    deferred: deferral === 'deferred',
    definition,
  };
}

function amongDefinitions(definitions: readonly ConstraintDefinition[], at: Inspection): DefinedConstraint[] {
  return definitions.filter((each) => each.kind !== 'index' || each.constraint).map((each) => constraintOf(each, at));
}

export function constraints(at: Inspection): DefinedConstraint[] {
  return amongDefinitions(at.every('index', 'check', 'foreignKey'), at);
}

export function constraintsOf(holder: Id, at: Inspection): DefinedConstraint[] {
  const definitions = (['index', 'check', 'foreignKey'] as const).flatMap((kind) =>
    at.catalog.dependents(holder, kind),
  );
  definitions.sort((a, b) => a.id - b.id);
  return amongDefinitions(definitions, at).filter((each) => each.holder.id === holder);
}

export function notNullsOf(holder: Holder): Constraint[] {
  const notNull = (number: number, column?: Column): Constraint => ({
    id: partId(holder.id, number),
    name: notNullName(holder, column),
    kind: 'NOT NULL',
    holder,
    slots: column ? [column.slot] : [],
    deferrable: false,
    deferred: false,
  });
  if (holder.kind === 'domain') return holder.notNull ? [notNull(0)] : [];
  return holder.columns.flatMap((column, i) => (column.notNull ? notNull(i + 1, column) : []));
}

/** From which version of PostgreSQL on `pg_constraint` has them. */
const firstVersionWithNotNulls = { domain: 17, table: 18 };

/** That of a partition has the name of the one that it inherits. */
export function listedNotNulls(holder: Holder | undefined, at: Inspection): Constraint[] {
  if (!holder || at.version < firstVersionWithNotNulls[holder.kind]) return [];
  if (holder.kind === 'domain' || !holder.partitionOf) return notNullsOf(holder);
  const line = lineOf(at.catalog, holder);
  return notNullsOf(holder).map((each) => {
    const column = holder.columns.find(({ slot }) => slot === each.slots[0]);
    const first = line.findLast(({ columns }) => columns.some(({ name, notNull }) => notNull && name === column?.name));
    return { ...each, name: notNullName(first ?? holder, column) };
  });
}

function ofTrigger({ id, name, parent, deferral }: DefinitionOf<'trigger'>, at: Inspection): Constraint[] {
  const holder = deferral && at.find(parent, 'table');
  const [deferrable, deferred] = [deferral !== 'never', deferral === 'deferred'];
  return holder ? [{ id: id + 1, name, kind: 'TRIGGER', holder, slots: [], deferrable, deferred }] : [];
}

export function findConstraint(id: Id, at: Inspection): ConstraintDefinition | undefined {
  if (id % 2 === 0) return at.find(id, 'check', 'foreignKey');
  const index = at.find(id - 1, 'index');
  return index?.constraint && index;
}

export function constraintWithId(id: Id, at: Inspection): Constraint | undefined {
  const definition = findConstraint(id, at);
  if (definition) return constraintOf(definition, at);
  const trigger = at.find(id - 1, 'trigger');
  const implied = trigger ? ofTrigger(trigger, at) : listedNotNulls(at.find(wholeOfPart(id), 'table', 'domain'), at);
  return implied.find((each) => each.id === id);
}

function heldBy(id: Id, at: Inspection): Constraint[] {
  const triggers = at.catalog.dependents(id, 'trigger').flatMap((each) => ofTrigger(each, at));
  return [...listedNotNulls(at.find(id, 'table', 'domain'), at), ...constraintsOf(id, at), ...triggers];
}

/** All that `pg_constraint` lists. */
export const catalogConstraints: Source<Constraint> = {
  all: (at) => [
    ...at.every('table', 'domain').flatMap((holder) => listedNotNulls(holder, at)),
    ...constraints(at),
    ...at.every('trigger').flatMap((trigger) => ofTrigger(trigger, at)),
  ],
  by: {
    oid: (id: Id, at) => listOf(constraintWithId(id, at)),
    conrelid: (id: Id, at) =>
      id === noId ? at.every('domain').flatMap((each) => heldBy(each.id, at)) : heldBy(id, at),
    confrelid: (id: Id, at) =>
      id === noId ? catalogConstraints.all(at) : amongDefinitions(at.catalog.dependents(id, 'foreignKey'), at),
  },
};

/** What `pg_get_constraintdef` gives for a constraint that has no definition. */
export function printImpliedConstraint(id: Id, at: Inspection): string | undefined {
  const constraint = constraintWithId(id, at);
  if (!constraint || constraint.definition) return undefined;
  const { kind, holder, slots, deferrable, deferred } = constraint;
  const column = holder.kind === 'table' ? holder.columns.find(({ slot }) => slot === slots[0]) : undefined;
  const words = [
    kind,
    column && quoteIdentifier(column.name),
    deferrable && 'DEFERRABLE',
    deferred && 'INITIALLY DEFERRED',
  ];
  return words.filter(Boolean).join(' ');
}

export function foreignKeyOf({ definition }: Constraint): DefinitionOf<'foreignKey'> | undefined {
  return definition?.kind === 'foreignKey' ? definition : undefined;
}
