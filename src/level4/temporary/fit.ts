/**
 * Moves temporary objects to another permanent catalog. No other session can see them, so none is kept from dropping or
 * changing what they depend on. Whatever cannot stay as it is then goes, as if that session had said CASCADE.
 */
import { type Column, type Definition, type Id, isTemporary, type Source } from '../../level2/definitions.ts';
import { type Catalog, topics } from '../../level3/catalog.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import { dependenciesOf } from '../../level3/dependencies.ts';
import { Draft } from '../../level3/draft.ts';
import { Affected, callsRoutine, meaningOf, reliedOnBy, sourcesOf } from '../../level3/reliance.ts';
import { emptyState, type State } from '../../level3/state.ts';
import { dependentsOf, describe, doomedBy, type Target } from '../schema/doomed.ts';
import type { Fitted, Layer } from './space.ts';

/** The targets must be temporary, and so all that depends on them is. */
export function dropWithDependents(draft: Draft, targets: readonly Target[]): void {
  const doomed = doomedBy(new CatalogReader(draft.catalog), targets).map(({ target }) => target);
  // Were its primary key to go first, a table's rows would be sorted by id only to be dropped.
  const isTable = ({ object, slot }: Target): boolean => object.kind === 'table' && slot === undefined;
  for (const { object, slot, onlyDefault } of [...doomed.filter(isTable), ...doomed.filter((each) => !isTable(each))]) {
    const owner = draft.catalog.get(object.id);
    if (slot === undefined) {
      draft.install({ type: 'drop', id: object.id }, 0, null);
    } else if (owner && 'columns' in owner) {
      const columns = owner.columns.flatMap((column) => {
        if (column.slot !== slot) return column;
        return onlyDefault ? { ...column, default: undefined, identity: undefined } : [];
      });
      const grants = owner.grants?.filter((grant) => onlyDefault || grant.slot !== slot);
      draft.install({ type: 'define', definition: { ...owner, columns, grants } }, 0, null);
    }
  }
}

function isKept({ slot, type }: Column, now: readonly Column[]): boolean {
  return now.some((each) => each.slot === slot && each.type.oid === type.oid && each.type.typmod === type.typmod);
}

/** What depends on a permanent object in a way that its new form, or its lack of one, does not bear. */
function strandedBy(before: CatalogReader, was: Definition, is: Definition | undefined): Target[] {
  const on = (target: Target): Target[] => dependentsOf(before, target).map((each) => each.target);
  if (!is) return on({ object: was });
  if (!('columns' in was) || !('columns' in is)) return [];
  const gone = was.columns.filter((column) => !isKept(column, is.columns));
  if (gone.length === 0 && was.columns.length === is.columns.length) return [];
  // A stored value of a row type has the fields of its time, also where it lies inside another type.
  const typed = new Affected(before, [was.id]);
  const holders = typed.dependents.flatMap((object) =>
    object.kind === 'table'
      ? object.columns.flatMap(({ slot }) =>
          typed.reaches({ text: '', uses: [], slots: [slot] }, object.id) ? { object, slot } : [],
        )
      : [],
  );
  return [...gone.flatMap(({ slot }) => on({ object: was, slot })), ...holders];
}

function hasLostLabel(was: Definition, is: Definition | undefined): boolean {
  if (was.kind !== 'enum' || is?.kind !== 'enum') return false;
  return was.labels.some(({ label, key }) => !is.labels.some((each) => each.key === key && each.label === label));
}

/** The indexes whose texts may no longer give their keys, since a function has changed or a label has been renamed. */
function outdatedIndexes(before: CatalogReader, changed: readonly Definition[], now: Catalog): Target[] {
  const idsOf = (objects: readonly Definition[]): Id[] => objects.map(({ id }) => id);
  const affected = new Affected(before, idsOf(changed));
  const relabelled = new Affected(before, idsOf(changed.filter((was) => hasLostLabel(was, now.get(was.id)))));
  const isOutdated = (source: Source, table: Id): boolean =>
    (callsRoutine(before.catalog, source) ? affected : relabelled).reaches(source, table);
  return before.catalog
    .about(topics.temporary)
    .flatMap((object) =>
      object.kind === 'index' && sourcesOf(object).some((source) => isOutdated(source, object.table)) ? { object } : [],
    );
}

function stranded(before: CatalogReader, now: Catalog): Target[] {
  const objects = before.catalog.about(topics.temporary);
  const direct = objects.flatMap(dependenciesOf).flatMap(({ id }) => before.find(id) ?? []);
  // An object outlives the role that owns it, as the session does.
  const needed = [...new Set([...direct, ...reliedOnBy(before, objects)])].filter(
    ({ id, kind }) => !isTemporary(id) && kind !== 'role',
  );
  const changed = needed.filter((was) => meaningOf(was) !== meaningOf(now.get(was.id)));
  const targets = [
    ...needed.flatMap((was) => strandedBy(before, was, now.get(was.id))),
    ...outdatedIndexes(before, changed, now),
  ];
  return targets.filter(({ object }) => isTemporary(object.id));
}

export function fitLayer(layer: Layer, snapshot: State): Fitted {
  const before = new CatalogReader(layer.catalog);
  const targets = stranded(before, snapshot.catalog);
  const lost = doomedBy(before, targets).flatMap(({ target, cause }) =>
    cause || targets.includes(target) ? describe(before, target) : [],
  );
  const draft = new Draft({ ...emptyState(snapshot.compile), ...layer });
  dropWithDependents(draft, targets);
  const { catalog, tables } = draft.freeze();
  const objects = catalog.about(topics.temporary);
  return { catalog: objects.reduce((all, object) => all.with(object.id, object), snapshot.catalog), tables, lost };
}
