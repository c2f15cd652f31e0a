/** Whom row security holds for. As with rights, today's catalog decides, and each answer is a read of it. */
import type { Definition } from '../level2/definitions.ts';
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
