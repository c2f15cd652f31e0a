/** The rights on an object as the system tables show them. */
import { type Definition, type Id, noId } from '../../level2/definitions.ts';
import type { Inspection } from './inspection.ts';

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
