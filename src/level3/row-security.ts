/** Whom row security holds for. As with rights, today's catalog decides, and each answer is a read of it. */
import { type Definition, type Id, noId, type PolicyDefinition } from '../level2/definitions.ts';
import type { CatalogReader } from './catalog-reader.ts';
import type { Rights } from './rights.ts';

export function bypassesPolicies({ superuser, catalog, role }: Rights): boolean {
  const self = superuser ? undefined : catalog.find(role);
  return superuser || (self?.kind === 'role' && self.bypassRowSecurity === true);
}

/** Whether the role reaches only those rows of a relation that policies give it. The definition may be of any time. */
export function isUnderPolicies(rights: Rights, relation: Definition): boolean {
  if (rights.superuser) return false;
  const table = rights.today(relation);
  if (table?.kind !== 'table' || !table.rowSecurity || bypassesPolicies(rights)) return false;
  return table.forceRowSecurity === true || !rights.owns(table);
}

/** In the order of their names. */
export function policiesOf(catalog: CatalogReader, table: Id): PolicyDefinition[] {
  const own = catalog.dependents(table, 'policy').filter(({ parent }) => parent === table);
  return own.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function policiesFor(rights: Rights, table: Id, command: PolicyDefinition['command']): PolicyDefinition[] {
  return policiesOf(rights.catalog, table).filter(
    (policy) =>
      (policy.command === 'all' || policy.command === command) &&
      policy.roles.some((role) => role === noId || rights.inherits(role)),
  );
}
