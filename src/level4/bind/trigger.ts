/** Finds the triggers that a write fires, and binds their conditions. */
import { boolType } from '../../common/types/boolean.ts';
import type { Value } from '../../common/values/value.ts';
import type { DefinitionOf, TriggerDefinition, WriteEvent } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import type { Execution } from '../execution.ts';
import { parseExpression } from '../syntax/parse.ts';
import type { Binder } from './binder.ts';
import { asCondition } from './coerce.ts';
import { fieldOf } from './containers.ts';
import { constant, type Expr, newVariable, read, type Variable } from './expr.ts';
import { type Range, Scope } from './scope.ts';

export type Triggered = DefinitionOf<'table' | 'view'>;

/** What a trigger's function is told. Its rows are values of the relation's row type, and not stored rows. */
export interface Firing {
  readonly event: WriteEvent;
  readonly old: Row | null;
  readonly new: Row | null;
  readonly oldRows: readonly Row[];
  readonly newRows: readonly Row[];
}

export interface BoundTrigger {
  readonly definition: TriggerDefinition;
  readonly when: Expr | undefined;
  /** Where `when` finds OLD and NEW, in a pair of the two. */
  readonly layout: ReadonlyMap<Variable, number>;
  fire(firing: Firing, execution: Execution): Value;
}

/** The enabled ones, in the order in which they fire. */
export function triggersOn(
  catalog: CatalogReader,
  { id }: Pick<Triggered, 'id'>,
  event: WriteEvent,
): TriggerDefinition[] {
  return catalog
    .dependents(id, 'trigger')
    .filter(({ parent, enabled, events }) => parent === id && enabled && events.includes(event))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** OLD and NEW, as WHEN sees them. The columns that it names are added to `named`. */
export function imagesOf(
  binder: Binder,
  relation: Triggered,
  named?: Set<number>,
): { scope: Scope; layout: Map<Variable, number> } {
  const rowType = binder.names.catalog.type(relation.id);
  const variables = ['old', 'new'].map((name) => newVariable(name, { type: rowType }));
  const ranges = variables.map(
    (variable): Range => ({
      name: variable.name,
      columns: relation.columns.map(({ name, slot }, i) => ({ name, slot, named, expr: fieldOf(read(variable), i) })),
      id: constant(boolType, true),
      rowType,
    }),
  );
  return {
    scope: new Scope(binder, { ranges, clause: { name: 'trigger WHEN conditions', noSubqueries: true } }),
    layout: new Map(variables.map((variable, i) => [variable, i])),
  };
}

export function bindWhen(
  binder: Binder,
  relation: Triggered,
  { when }: Pick<TriggerDefinition, 'when'>,
): Pick<BoundTrigger, 'when' | 'layout'> {
  if (!when) return { when, layout: new Map() };
  const inner = binder.stored(when);
  const { scope, layout } = imagesOf(inner, relation);
  return { when: asCondition(inner, inner.expression(parseExpression(when.text), scope), 'WHEN'), layout };
}

/** `set` are the columns that an UPDATE sets. */
export function bindTriggers(
  binder: Binder,
  relation: Triggered,
  event: WriteEvent,
  set: readonly number[] = [],
): BoundTrigger[] {
  const follows = relation.columns.filter(({ generated }) => generated?.slots.some((slot) => set.includes(slot)));
  const written = [...set, ...follows.map(({ slot }) => slot)];
  const concerned = ({ updateOf }: TriggerDefinition): boolean =>
    event !== 'update' || updateOf.length === 0 || updateOf.some((slot) => written.includes(slot));
  const triggers = triggersOn(binder.names.catalog, relation, event).filter(concerned);
  if (triggers.length > 0) binder.findings.callsRoutines = true;
  return triggers.map((definition) => ({
    definition,
    ...bindWhen(binder, relation, definition),
    fire: binder.library.routines.trigger(definition, binder),
  }));
}
