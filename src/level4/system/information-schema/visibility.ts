/** As the standard has it, information_schema shows a role only the objects that it owns or has some right on. */
import type { Definition, DefinitionOf, Kind } from '../../../level2/definitions.ts';
import { columnPrivileges, ownedWhole } from '../../../level3/rights.ts';
import type { Inspection } from '../inspection.ts';
import { type Attribute, attributesOf, type Relation, tablesAndViews } from '../relations.ts';

/** What is built in has no definition, and everyone sees it. */
export function isVisible(object: Definition | undefined, { rights, catalog }: Inspection): boolean {
  if (!object || rights.owns(object)) return true;
  const whole = ownedWhole(catalog, object);
  return whole !== undefined && rights.hasAny(whole);
}

export function everyVisible<K extends Kind>(at: Inspection, ...kinds: K[]): DefinitionOf<K>[] {
  return at.every(...kinds).filter((object) => isVisible(object, at));
}

export function visibleRelations(at: Inspection): Relation[] {
  return tablesAndViews(at).filter(({ definition }) => isVisible(definition, at));
}

export function visibleColumns(at: Inspection): Attribute[] {
  const { rights } = at;
  return visibleRelations(at)
    .flatMap(attributesOf)
    .filter(({ relation, slot }) => {
      const table = at.find(relation.id, 'table', 'view');
      return !table || rights.owns(table) || columnPrivileges.some((privilege) => rights.has(table, privilege, slot));
    });
}
