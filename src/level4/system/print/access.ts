/** Prints memberships, owners and grants. Whoever runs the statements stands for the file's owner. */
import {
  type Definition,
  type Grant,
  type Id,
  noId,
  ownerRoleId,
  type RoleDefinition,
} from '../../../level2/definitions.ts';
import { foundedGrants, grantsOn, type Owned } from '../../../level3/rights.ts';
import { shortestName, type Viewpoint } from '../../bind/object-names.ts';
import { quoteIdentifier } from '../../syntax/quote.ts';
import { clauses, columnList } from './constraint.ts';
import { printReference } from './definition.ts';

function roleName(id: Id, { names }: Viewpoint): string {
  if (id === noId) return 'PUBLIC';
  return id === ownerRoleId ? 'CURRENT_USER' : quoteIdentifier(names.catalog.get(id, 'role').name);
}

/** GRANT cannot name the file's owner as a group in a way that holds everywhere, so its members are left out. */
function printMemberships(member: RoleDefinition, at: Viewpoint): string[] {
  return member.memberOf
    .filter(({ role }) => role !== ownerRoleId)
    .map(({ role, admin, inherit, set }) => {
      const options = [
        admin && 'ADMIN OPTION',
        inherit !== member.inherit && `INHERIT ${inherit ? 'TRUE' : 'FALSE'}`,
        !set && 'SET FALSE',
      ].filter(Boolean);
      return clauses(
        `GRANT ${roleName(role, at)} TO ${roleName(member.id, at)}`,
        options.length > 0 && `WITH ${options.join(', ')}`,
      );
    });
}

/** A column's sequence follows its table. */
function printOwner(object: Owned, at: Viewpoint): string[] {
  if (object.owner === ownerRoleId || (object.kind === 'sequence' && object.ownedBy)) return [];
  return [`ALTER ${printReference(object, at)} OWNER TO ${roleName(object.owner, at)}`];
}

function without(grants: readonly Grant[], others: readonly Grant[]): Grant[] {
  const keyOf = ({ grantee, grantor, privilege, slot, grantable }: Grant): string =>
    [grantee, grantor, privilege, slot, grantable].join();
  const keys = new Set(others.map(keyOf));
  return grants.filter((grant) => !keys.has(keyOf(grant)));
}

/** What differs from the default rights, with each grant option ahead of the grants that rest on it. */
function printGrants(object: Owned, at: Viewpoint): string[] {
  if (!object.grants) return [];
  const defaults = grantsOn({ ...object, grants: undefined });
  const target = object.kind === 'view' ? `TABLE ${shortestName(object, at)}` : printReference(object, at);
  const right = ({ privilege, slot }: Grant): string =>
    clauses(privilege.toUpperCase(), slot !== undefined && `(${columnList(object.id, [slot], at)})`, `ON ${target}`);
  return [
    ...without(defaults, object.grants).map((each) => `REVOKE ${right(each)} FROM ${roleName(each.grantee, at)}`),
    ...without(foundedGrants(object.grants, object.owner), defaults).map((each) =>
      clauses(
        `GRANT ${right(each)} TO ${roleName(each.grantee, at)}`,
        each.grantable && 'WITH GRANT OPTION',
        each.grantor !== object.owner && `GRANTED BY ${roleName(each.grantor, at)}`,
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
