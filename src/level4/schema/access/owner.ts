/** OWNER TO, REASSIGN OWNED and DROP OWNED. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { type Definition, type Id, ownerRoleId, publicSchemaId } from '../../../level2/definitions.ts';
import { isPredefinedRole, predefinedRoles } from '../../../level3/predefined.ts';
import { type Owned, Rights } from '../../../level3/rights.ts';
import type { RoleName } from '../../syntax/tree/name.ts';
import type { DropOwned, ReassignOwned } from '../../syntax/tree/role.ts';
import type { SetOwner } from '../../syntax/tree/schema.ts';
import { dropTargets } from '../drop.ts';
import type { Editor } from '../editor.ts';
import { findAltered } from '../lookup.ts';
import { requireSchemaCreator } from '../naming.ts';
import { sequencesOf } from '../sequence.ts';
import { setDefaultGrants } from './default-privileges.ts';
import { withNewOwner, withoutRole } from './grant-list.ts';
import { removeFromPolicies } from './policy.ts';
import { denied, mayCreateDatabases, requireAbleToBecome, roleNamed } from './role-lookup.ts';

function isPartOfTable(object: Definition): boolean {
  return object.kind === 'sequence' && object.ownedBy !== undefined;
}

function ownedBy(object: Owned, owner: Id): Owned {
  return { ...object, owner, grants: object.grants && withNewOwner(object.grants, object.owner, owner) };
}

/** In PostgreSQL, `public` starts as `pg_database_owner`'s. Here it becomes so when a role gets the database. */
export function publicSchemaOfOwner(schema: Owned): Owned {
  return schema.owner === ownerRoleId ? ownedBy(schema, predefinedRoles.pg_database_owner) : schema;
}

function handOver(editor: Editor, object: Owned, owner: Id): void {
  if (object.owner === owner) return;
  if (!editor.rights.superuser) {
    requireAbleToBecome(editor, owner);
    if (object.kind === 'schema') requireSchemaCreator(editor);
    else if (object.kind !== 'database')
      new Rights(editor.catalog, owner).require(editor.catalog.get(object.parent, 'schema'), 'create');
    else if (!mayCreateDatabases(editor.rights)) throw denied('change owner of database');
  }
  const schema = object.kind === 'database' ? editor.catalog.find(publicSchemaId) : undefined;
  if (schema?.kind === 'schema') editor.define(publicSchemaOfOwner(schema));
  for (const each of [object, ...sequencesOf(editor, object.id)]) editor.define(ownedBy(each, owner));
}

/** The caller has checked that the object is the current role's. */
export function changeOwner(editor: Editor, object: Definition, role: RoleName): void {
  const owner = roleNamed(editor, role);
  if (!('owner' in object)) {
    editor.warn(sqlState.wrong_object_type, `cannot change owner of ${object.kind} "${object.name}"`);
  } else if (isPartOfTable(object) && object.owner !== owner) {
    throw new VarveError(sqlState.feature_not_supported, `cannot change owner of sequence "${object.name}"`, {
      detail: 'It is linked to a table, and has the owner of that table.',
    });
  } else {
    handOver(editor, object, owner);
  }
}

export function setOwner(editor: Editor, { object: reference, ifExists, owner }: SetOwner): void {
  const found = findAltered(editor, reference, ifExists);
  if (found) changeOwner(editor, found.object, owner);
}

function actingFor(editor: Editor, name: RoleName, deed: string): Id {
  const role = roleNamed(editor, name);
  if (!editor.rights.inherits(role)) throw denied(`${deed} objects`, 'It takes the privileges of each role named.');
  return role;
}

/** What a role owns or has rights on. */
function concernsOf(editor: Editor, role: Id, deed: string): Owned[] {
  if (role === ownerRoleId || isPredefinedRole(role)) {
    throw new VarveError(
      sqlState.dependent_objects_still_exist,
      `cannot ${deed} the objects of ${role === ownerRoleId ? "the file's owner" : 'a predefined role'}: they are required by the database system`,
    );
  }
  return editor.catalog.allDependents(role).filter((object) => 'owner' in object);
}

export function reassignOwned(editor: Editor, { roles, owner: name }: ReassignOwned): void {
  const owner = actingFor(editor, name, 'reassign');
  for (const role of roles.map((each) => actingFor(editor, each, 'reassign'))) {
    for (const object of concernsOf(editor, role, 'reassign')) {
      if (object.owner === role && !isPartOfTable(object)) handOver(editor, object, owner);
    }
  }
}

export function dropOwned(editor: Editor, { roles: names, cascade }: DropOwned): void {
  const roles = names.map((each) => actingFor(editor, each, 'drop'));
  for (const role of roles) {
    for (const object of concernsOf(editor, role, 'drop')) {
      if (roles.includes(object.owner) || !object.grants) continue;
      if (editor.rights.owns(object))
        editor.define({ ...object, grants: withoutRole(object.grants, role, object.owner) });
      else editor.warn(sqlState.privilege_not_revoked, `no privileges could be revoked for "${object.name}"`);
    }
    removeFromPolicies(editor, role);
    for (const defaults of editor.catalog.dependents(role, 'defaultGrants')) {
      if (defaults.role === role) editor.drop(defaults.id);
      else setDefaultGrants(editor, defaults, withoutRole(defaults.grants, role, defaults.role));
    }
  }
  const owned = roles.flatMap((role) =>
    concernsOf(editor, role, 'drop').filter(({ kind, owner }) => owner === role && kind !== 'database'),
  );
  dropTargets(
    editor,
    owned.map((object) => ({ object })),
    cascade,
  );
}
