/** The rights on an object as the system tables and `has_…_privilege` tell them. */
import type { Definition, Grant, Id, Kind } from '../../level2/definitions.ts';
import { noId, ownerRoleId, publicSchemaId } from '../../level2/definitions.ts';
import type { Inspection } from './inspection.ts';

export type Owned = Extract<Definition, { owner: Id }>;

/** In the order in which an access list shows them. */
const letters = new Map(
  Object.entries({
    insert: 'a',
    select: 'r',
    update: 'w',
    delete: 'd',
    truncate: 'D',
    references: 'x',
    trigger: 't',
    execute: 'X',
    usage: 'U',
    create: 'C',
    maintain: 'm',
  }),
);

export function privilegesOn(kind: Kind): readonly string[] {
  if (kind === 'table' || kind === 'view') {
    return ['insert', 'select', 'update', 'delete', 'truncate', 'references', 'trigger', 'maintain'];
  }
  if (kind === 'sequence') return ['select', 'update', 'usage'];
  if (kind === 'schema') return ['usage', 'create'];
  return kind === 'routine' ? ['execute'] : ['usage'];
}

function publicPrivileges({ id, kind }: Owned): readonly string[] {
  if (kind === 'schema') return id === publicSchemaId ? ['usage'] : [];
  return kind === 'table' || kind === 'view' || kind === 'sequence' ? [] : privilegesOn(kind);
}

/** Those that it lists or, before any GRANT or REVOKE, the default ones. */
export function grantsOn(object: Owned): readonly Grant[] {
  const to = (grantee: Id, privileges: readonly string[]): Grant[] =>
    privileges.map((privilege) => ({ grantee, grantor: object.owner, privilege, grantable: false }));
  return object.grants ?? [...to(object.owner, privilegesOn(object.kind)), ...to(noId, publicPrivileges(object))];
}

/** As `relacl` and its like print: `reader=r/owner`. With a slot, the list of that column. */
export function accessList(object: Definition | undefined, at: Inspection, slot?: number): string[] | undefined {
  if (!object || !('owner' in object) || !object.grants) return undefined;
  const grants = object.grants.filter((grant) => grant.slot === slot);
  if (slot !== undefined && grants.length === 0) return undefined;
  const role = (id: Id): string => {
    const name = id === noId ? '' : at.roleName(id);
    return /^\w*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
  };
  const items = grants.map(({ grantee, grantor }) => {
    const pair = grants.filter((each) => each.grantee === grantee && each.grantor === grantor);
    const marks = [...letters].map(([privilege, letter]) => {
      const grant = pair.find((each) => each.privilege === privilege);
      return grant ? letter + (grant.grantable ? '*' : '') : '';
    });
    return `${role(grantee)}=${marks.join('')}/${role(grantor)}`;
  });
  return [...new Set(items)];
}

export function isSuperuser(role: Id, at: Inspection): boolean {
  return role === ownerRoleId || at.find(role, 'role')?.superuser === true;
}

/** The role and those that it belongs to. With `inherited`, only those whose rights it has without SET ROLE. */
export function rolesOf(role: Id, at: Inspection, inherited: boolean): Set<Id> {
  const roles = new Set([role]);
  for (const id of roles) {
    const member = at.find(id, 'role');
    if (member && (member.inherit || !inherited)) for (const each of member.memberOf) roles.add(each.role);
  }
  return roles;
}

/** A right on the whole object also holds for each of its columns. */
export function holds(role: Id, object: Owned, wanted: Omit<Grant, 'grantee' | 'grantor'>, at: Inspection): boolean {
  if (isSuperuser(role, at)) return true;
  const roles = rolesOf(role, at, true).add(noId);
  if (wanted.grantable && roles.has(object.owner)) return true;
  return grantsOn(object).some(
    ({ grantee, privilege, slot, grantable }) =>
      roles.has(grantee) &&
      privilege === wanted.privilege &&
      (slot === undefined || slot === wanted.slot) &&
      (grantable || !wanted.grantable),
  );
}
