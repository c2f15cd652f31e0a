/** Works out all that goes when some objects or columns are dropped. It changes nothing. */

import type { Definition } from '../../level2/definitions.ts';
import { describeObject } from '../../level2/describe.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import { dependenciesOf } from '../../level3/dependencies.ts';
import { catalogNames } from '../../level3/names.ts';
import { keysTo } from '../../level3/partitions.ts';
import { type ColumnOwner, columnAt } from './lookup.ts';
import { signatureOf } from './routine/lookup.ts';

/** An object, one of its columns, or only the default of that column. */
export type Target =
  | { readonly object: Definition; readonly slot?: undefined; readonly onlyDefault?: undefined }
  | { readonly object: ColumnOwner; readonly slot: number; readonly onlyDefault?: boolean };

export interface Doomed {
  readonly target: Target;
  /** What it depends on, if it goes only by CASCADE: it was not named, and is no part of anything that goes. */
  cause: Target | undefined;
}

function keyOf({ object, slot, onlyDefault }: Target): string {
  return `${object.id} ${slot ?? ''} ${onlyDefault ? 'default' : ''}`;
}

/** What cannot stay without the target, each with whether it is a part of the target. */
export function dependentsOf(catalog: CatalogReader, target: Target): { target: Target; owned: boolean }[] {
  if (target.onlyDefault) return [];
  const { object, slot } = target;
  const others = catalog.allDependents(object.id).flatMap((dependent) =>
    dependenciesOf(dependent)
      .filter((need) => need.id === object.id && (slot === undefined || need.slots.includes(slot)))
      .map(({ via, owning = false }) => ({
        target:
          via && 'columns' in dependent
            ? { object: dependent, slot: via.slot, onlyDefault: via.part === 'default' }
            : { object: dependent },
        owned: owning,
      })),
  );
  if (target.slot === undefined) {
    // A foreign key needs every partition of its target.
    const above = object.kind === 'table' && object.partitionOf ? keysTo(catalog, object) : [];
    return [...others, ...above.flatMap((key) => (key.inherits ? [] : { target: { object: key }, owned: false }))];
  }
  const generated = target.object.columns.filter((column) => column.generated?.slots.includes(target.slot));
  return [
    ...others,
    ...generated.map((column) => ({ target: { object: target.object, slot: column.slot }, owned: false })),
  ];
}

/** In an order to drop them in: each comes before what it depends on. */
export function doomedBy(catalog: CatalogReader, named: readonly Target[]): Doomed[] {
  const found = new Map<string, Doomed>();
  const order: Doomed[] = [];
  function visit(target: Target, cause: Target | undefined): void {
    const known = found.get(keyOf(target));
    if (known) {
      if (!cause) known.cause = undefined;
      return;
    }
    const doomed = { target, cause };
    found.set(keyOf(target), doomed);
    for (const each of dependentsOf(catalog, target)) visit(each.target, each.owned ? undefined : target);
    order.push(doomed);
  }
  for (const target of named) visit(target, undefined);
  const goesWithMore = ({ object, slot, onlyDefault }: Target): boolean =>
    slot !== undefined && (found.has(keyOf({ object })) || (!!onlyDefault && found.has(keyOf({ object, slot }))));
  return order.filter(({ target }) => !goesWithMore(target));
}

const nouns: Partial<Record<Definition['kind'], string>> = {
  check: 'constraint',
  foreignKey: 'constraint',
  enum: 'type',
  domain: 'type',
  composite: 'type',
};

/** As PostgreSQL's messages put it: `constraint c on table t`. */
export function describe(catalog: CatalogReader, target: Target): string {
  const { object } = target;
  if (target.slot !== undefined) {
    const column = `column ${columnAt(target.object, target.slot).name} of ${describe(catalog, { object })}`;
    return target.onlyDefault ? `default value for ${column}` : column;
  }
  if (object.kind === 'routine') return `function ${signatureOf({ catalog }, object)}`;
  if (object.name === '') return describeObject(object, catalogNames(catalog.catalog));
  const isKey = object.kind === 'index' && object.constraint;
  const owner = catalog.find(isKey ? object.table : object.parent);
  const place = owner && owner.kind !== 'schema' ? ` on ${describe(catalog, { object: owner })}` : '';
  return `${isKey ? 'constraint' : (nouns[object.kind] ?? object.kind)} ${object.name}${place}`;
}
