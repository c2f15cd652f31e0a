/** ALTER DEFAULT PRIVILEGES. There is one definition for each role, schema and class of objects whose defaults differ. */
import { sqlState } from '../../../common/sql-state.ts';
import { type Grant, type Id, noId } from '../../../level2/definitions.ts';
import {
  type DefaultGrantsKey,
  findDefaultGrants,
  typicalKind,
  unalteredGrants,
} from '../../../level3/default-grants.ts';
import { privilegesOn, withoutSame } from '../../../level3/rights.ts';
import { mistake } from '../../bind/mistake.ts';
import type { AlterDefaultPrivileges, Privilege } from '../../syntax/tree/role.ts';
import type { Editor } from '../editor.ts';
import { noSuchSchema } from '../naming.ts';
import { invalidPrivilege, refusePublicOption } from './grant.ts';
import { withGrant, withoutGrant } from './grant-list.ts';
import { denied, granteeNamed, roleNamed } from './role-lookup.ts';

export function setDefaultGrants(editor: Editor, key: DefaultGrantsKey, grants: readonly Grant[]): void {
  const old = findDefaultGrants(editor.catalog, key);
  const usual = unalteredGrants(key);
  if (grants.length !== usual.length || withoutSame(grants, usual).length > 0) {
    const { role, parent, objects } = key;
    const id = old?.id ?? editor.writeSet.newId();
    editor.define({
      kind: 'defaultGrants',
      id,
      name: '',
      parent,
      role,
      objects,
      grants: grants.toSorted((a, b) => a.grantee - b.grantee),
    });
  } else if (old) {
    editor.drop(old.id);
  }
}

function privilegesIn(node: Privilege, { objects }: AlterDefaultPrivileges): readonly string[] {
  if (node.columns.length > 0)
    throw mistake(sqlState.invalid_grant_operation, 'default privileges cannot be set for columns', node);
  const possible = privilegesOn(typicalKind[objects]);
  if (node.name === 'all') return possible;
  if (possible.includes(node.name)) return [node.name];
  throw invalidPrivilege(node, objects.slice(0, -1));
}

function schemasIn({ names }: Editor, { schemas, objects }: AlterDefaultPrivileges): Id[] {
  if (schemas.length === 0) return [noId];
  return schemas.map((node) => {
    const schema = names.schema(node.name);
    if (!schema) throw noSuchSchema(node.name, node.start);
    if (objects !== 'schemas') return schema.id;
    const message = 'cannot use IN SCHEMA clause when using GRANT/REVOKE ON SCHEMAS';
    throw mistake(sqlState.invalid_grant_operation, message, node);
  });
}

export function alterDefaultPrivileges(editor: Editor, node: AlterDefaultPrivileges): void {
  const { rights } = editor;
  const { revoke, objects, grantOption, cascade } = node;
  const grantees = node.grantees.map((each) => granteeNamed(editor, each));
  const privileges = node.privileges.flatMap((each) => privilegesIn(each, node));
  if (!revoke && grantOption) refusePublicOption(grantees);
  for (const role of node.roles.length > 0 ? node.roles.map((each) => roleNamed(editor, each)) : [rights.role]) {
    if (!rights.inherits(role)) throw denied('change default privileges');
    const named = grantees.flatMap((grantee) =>
      privileges.map((privilege) => ({ grantee, grantor: role, privilege, grantable: grantOption })),
    );
    for (const parent of schemasIn(editor, node)) {
      const key = { role, parent, objects };
      const grants = named.reduce(
        (list, grant) => (revoke ? withoutGrant(list, grant, role, cascade) : withGrant(list, grant, role)),
        findDefaultGrants(editor.catalog, key)?.grants ?? unalteredGrants(key),
      );
      setDefaultGrants(editor, key, grants);
    }
  }
}
