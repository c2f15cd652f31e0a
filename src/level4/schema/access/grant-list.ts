/** An object's list of grants, and how GRANT and REVOKE change it. Each grant rests on a chain back to the owner. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Grant, Id } from '../../../level2/definitions.ts';
import { enables, foundedGrants, grantsOn, type Owned, withoutSame } from '../../../level3/rights.ts';

function sameRight(a: Grant, b: Grant): boolean {
  return a.grantee === b.grantee && a.grantor === b.grantor && a.privilege === b.privilege && a.slot === b.slot;
}

function founded(grants: readonly Grant[], owner: Id): Grant[] {
  const found = new Set(foundedGrants(grants, owner));
  return grants.filter((grant) => found.has(grant));
}

function merged(grants: readonly Grant[], added: Grant): Grant[] {
  if (!grants.some((grant) => sameRight(grant, added))) return [...grants, added];
  return grants.map((grant) => (sameRight(grant, added) && added.grantable ? added : grant));
}

export function withGrant(grants: readonly Grant[], added: Grant, owner: Id): Grant[] {
  if (added.grantable && added.grantor !== owner) {
    const others = grants.filter(({ grantee }) => grantee !== added.grantee);
    if (!founded(others, owner).some((option) => enables(option, added))) {
      throw new VarveError(
        sqlState.invalid_grant_operation,
        'grant options cannot be granted back to your own grantor',
      );
    }
  }
  return merged(grants, added);
}

/** If `taken` is grantable, only the grant option goes. Taking a right on the whole takes it on each column too. */
export function withoutGrant(grants: readonly Grant[], taken: Grant, owner: Id, cascade: boolean): Grant[] {
  const left = grants.flatMap((grant) => {
    if (!sameRight(grant, { ...taken, slot: taken.slot ?? grant.slot })) return grant;
    return taken.grantable ? { ...grant, grantable: false } : [];
  });
  const kept = founded(left, owner);
  if (cascade || kept.length === left.length) return kept;
  throw new VarveError(sqlState.dependent_objects_still_exist, 'dependent privileges exist', {
    hint: 'Use CASCADE to revoke them too.',
  });
}

export function withoutRole(grants: readonly Grant[], role: Id, owner: Id): Grant[] {
  return founded(
    grants.filter(({ grantee }) => grantee !== role),
    owner,
  );
}

/** What the old owner held or gave, the new one does. */
export function withNewOwner(grants: readonly Grant[], from: Id, to: Id): Grant[] {
  const moved = (id: Id): Id => (id === from ? to : id);
  return grants
    .map((grant) => ({ ...grant, grantee: moved(grant.grantee), grantor: moved(grant.grantor) }))
    .reduce<Grant[]>(merged, []);
}

/** The list of a new object that default privileges apply to. There is none if they come to the usual rights. */
export function withDefaultGrants(object: Owned, defaults: readonly Grant[]): Grant[] | undefined {
  const grants = defaults.reduce<Grant[]>(merged, []).sort((a, b) => a.grantee - b.grantee);
  const usual = grantsOn(object);
  return grants.length === usual.length && withoutSame(grants, usual).length === 0 ? undefined : grants;
}
