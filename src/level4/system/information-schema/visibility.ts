/** As the standard has it, information_schema shows a role only the objects that it owns or has some right on. */

import type { Definition, DefinitionOf, Kind, RoutineDefinition } from '../../../level2/definitions.ts';
import { columnPrivileges, ownedWhole } from '../../../level3/rights.ts';
import { partsOf, type Source } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { type Attribute, attributesOf, isTableOrView, partsOfRelations, type Relation } from '../relations.ts';

/** What is built in has no definition, and everyone sees it. */
export function isVisible(object: Definition | undefined, { rights, catalog }: Inspection): boolean {
  if (!object || rights.owns(object)) return true;
  const whole = ownedWhole(catalog, object);
  return whole !== undefined && rights.hasAny(whole);
}

export function everyVisible<K extends Kind>(at: Inspection, ...kinds: K[]): DefinitionOf<K>[] {
  return at.every(...kinds).filter((object) => isVisible(object, at));
}

export function everyOwned<K extends Kind>(at: Inspection, ...kinds: K[]): DefinitionOf<K>[] {
  return at.every(...kinds).filter((object) => at.rights.owns(object));
}

export function visibleRoutines(at: Inspection): RoutineDefinition[] {
  return [...at.builtins.routines.all, ...everyVisible(at, 'routine')];
}

export const visibleRelations: Source<Relation> = partsOfRelations({ name: 'table_name' }, (relation, at) =>
  isTableOrView(relation) && isVisible(relation.definition, at) ? [relation] : [],
);

export const visibleColumns: Source<Attribute> = partsOf(visibleRelations, (relation, at) => {
  const { rights } = at;
  const table = at.find(relation.id, 'table', 'view');
  const columns = attributesOf(relation, at);
  if (!table || rights.owns(table)) return columns;
  return columns.filter(({ slot }) => columnPrivileges.some((privilege) => rights.has(table, privilege, slot)));
});
