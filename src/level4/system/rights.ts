/** The rights on an object as the system tables show them. */
import { printAclItem } from '../../common/types/aclitem.ts';
import { type Definition, type Grant, type Id, noId, ownerRoleId, publicSchemaId } from '../../level2/definitions.ts';
import { grantsOn, privilegesOn } from '../../level3/rights.ts';
import type { Inspection } from './inspection.ts';

/** PostgreSQL 17 added MAINTAIN. An older pg_dump fails on its letter. */
const firstVersionWithMaintain = 17;

/** One entry for each pair of grantee and grantor: `reader=r/owner`. */
export function aclItems(all: readonly Grant[], at: Inspection): string[] {
  const grants = at.version < firstVersionWithMaintain ? all.filter(({ privilege }) => privilege !== 'maintain') : all;
  const pairs = new Map<string, Grant[]>();
  for (const grant of grants) {
    const key = `${grant.grantee} ${grant.grantor}`;
    if (!pairs.get(key)?.push(grant)) pairs.set(key, [grant]);
  }
  const role = (id: Id): string => (id === noId ? '' : at.roleName(id));
  return [...pairs.values()].map((rights) =>
    printAclItem({ grantee: role(rights[0].grantee), grantor: role(rights[0].grantor), rights }),
  );
}

export function grantsTo(grantee: Id, privileges: readonly string[], grantor: Id): Grant[] {
  return privileges.map((privilege) => ({ grantee, grantor, privilege, grantable: false }));
}

/** That of a system table or schema, and the first of the schema `public`: everyone may read it. */
export function initialAccessList(kind: 'table' | 'schema', at: Inspection): string[] {
  const everyone = grantsTo(noId, [kind === 'table' ? 'select' : 'usage'], ownerRoleId);
  return aclItems([...grantsTo(ownerRoleId, privilegesOn(kind), ownerRoleId), ...everyone], at);
}

/**
 * As `relacl` and its like hold it. With a slot, the list of that column. Undefined stands for what `acldefault` gives,
 * which the schema `public` never has.
 */
export function accessList(object: Definition | undefined, at: Inspection, slot?: number): string[] | undefined {
  if (!object || !('owner' in object)) return undefined;
  if (object.id === publicSchemaId) {
    const ownerFirst = (grant: Grant): number => (grant.grantee === object.owner ? 0 : 1);
    return aclItems(
      grantsOn(object).toSorted((a, b) => ownerFirst(a) - ownerFirst(b)),
      at,
    );
  }
  const grants = object.grants?.filter((grant) => grant.slot === slot);
  return grants && (slot === undefined || grants.length > 0) ? aclItems(grants, at) : undefined;
}
