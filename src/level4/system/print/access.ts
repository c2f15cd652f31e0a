/** Prints memberships, owners and grants. Whoever runs the statements stands for the file's owner. */

import { type Definition, type Grant, ownerRoleId, type RoleDefinition } from '../../../level2/definitions.ts';
import { Catalog } from '../../../level3/catalog.ts';
import { foundedGrants, grantsOn, type Owned, withoutSame } from '../../../level3/rights.ts';
import { shortestName, type Viewpoint } from '../../bind/object-names.ts';
import { clauses, columnList } from './constraint.ts';
import { printAbout } from './definition.ts';
import { printRoleName } from './role-name.ts';

/** GRANT cannot name the file's owner as a group in a way that holds everywhere, so its members are left out. */
function printMemberships(member: RoleDefinition, at: Viewpoint): string[] {
  const initial = Catalog.initial.get(member.id);
  const builtIn = initial?.kind === 'role' ? initial.memberOf.map(({ role }) => role) : [];
  return member.memberOf
    .filter(({ role }) => role !== ownerRoleId && !builtIn.includes(role))
    .map(({ role, admin, inherit, set }) => {
      const options = [
        admin && 'ADMIN OPTION',
        inherit !== member.inherit && `INHERIT ${inherit ? 'TRUE' : 'FALSE'}`,
        !set && 'SET FALSE',
      ].filter(Boolean);
      return clauses(
        `GRANT ${printRoleName(role, at)} TO ${printRoleName(member.id, at)}`,
        options.length > 0 && `WITH ${options.join(', ')}`,
      );
    });
}

/** A column's sequence follows its table. */
function printOwner(object: Owned, at: Viewpoint): string[] {
  if (object.owner === ownerRoleId || (object.kind === 'sequence' && object.ownedBy)) return [];
  return [printAbout('ALTER', object, `OWNER TO ${printRoleName(object.owner, at)}`, at)];
}

/** What differs from the default rights, with each grant option ahead of the grants that rest on it. */
function printGrants(object: Owned, at: Viewpoint): string[] {
  if (!object.grants) return [];
  const defaults = grantsOn({ ...object, grants: undefined });
  const statement = (verb: string, { privilege, slot }: Grant, rest: string): string => {
    const head = clauses(
      verb,
      privilege.toUpperCase(),
      slot !== undefined && `(${columnList(object.id, [slot], at)})`,
      'ON',
    );
    return object.kind === 'view'
      ? `${head} TABLE ${shortestName(object, at)} ${rest}`
      : printAbout(head, object, rest, at);
  };
  return [
    ...withoutSame(defaults, object.grants).map((each) =>
      statement('REVOKE', each, `FROM ${printRoleName(each.grantee, at)}`),
    ),
    ...withoutSame(foundedGrants(object.grants, object.owner), defaults).map((each) =>
      statement(
        'GRANT',
        each,
        clauses(
          `TO ${printRoleName(each.grantee, at)}`,
          each.grantable && 'WITH GRANT OPTION',
          each.grantor !== object.owner && `GRANTED BY ${printRoleName(each.grantor, at)}`,
        ),
      ),
    ),
  ];
}

/** The last statements of a dump. Give it every object, the schema `public` and identity columns' sequences too. */
export function printAccess(objects: readonly Definition[], at: Viewpoint): string[] {
  const owned = objects.filter((object) => 'owner' in object);
  return [
    ...objects.flatMap((object) => (object.kind === 'role' ? printMemberships(object, at) : [])),
    ...owned.flatMap((object) => printOwner(object, at)),
    ...owned.flatMap((object) => printGrants(object, at)),
  ];
}
