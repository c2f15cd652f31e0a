/** GRANT and REVOKE of privileges. As in PostgreSQL, a role that may grant only some of them gets a warning. */

import { unsupported, VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { type Id, noId } from '../../../level2/definitions.ts';
import { columnPrivileges, enables, grantsOn, type Owned, privilegesOn, type Rights } from '../../../level3/rights.ts';
import { mistake } from '../../bind/mistake.ts';
import type { Grant, Privilege } from '../../syntax/tree/role.ts';
import type { ObjectReference } from '../../syntax/tree/schema.ts';
import { isThisDatabase } from '../database.ts';
import type { Editor } from '../editor.ts';
import { columnNamed, expectKind, findObject, findRelation, wrongKind } from '../lookup.ts';
import { noSuchSchema } from '../naming.ts';
import { withGrant, withoutGrant } from './grant-list.ts';
import { denied, granteeNamed, roleNamed } from './role-lookup.ts';

interface Right {
  readonly privilege: string;
  readonly slot?: number;
}

const databasePrivileges = ['connect', 'temp', 'temporary'];
const knownPrivileges = [...privilegesOn('table'), ...databasePrivileges, 'usage', 'create', 'execute', 'set'];

function objectNamed(editor: Editor, reference: ObjectReference): Owned {
  if (reference.kind === 'table') return expectKind(findRelation(editor, reference.name), 'table', 'view', 'sequence');
  const object = findObject(editor, reference, false)?.object;
  if (!object) throw mistake(sqlState.undefined_object, `there is no such ${reference.kind}`, reference);
  if (reference.kind === 'type' && (object.kind === 'table' || object.kind === 'view')) {
    throw unsupported("a privilege on a table's row type", { offset: reference.start });
  }
  if (!('owner' in object)) throw wrongKind(object, reference.kind);
  return object;
}

function objectsOf(editor: Editor, node: Grant): Owned[] {
  const { target } = node;
  if (target.kind === 'objects')
    return target.objects.flatMap((each) => (isIdleGrant(editor, node, each) ? [] : objectNamed(editor, each)));
  const { catalog, names, rights } = editor;
  const { objectType } = target;
  return target.schemas.flatMap(({ name, start }): Owned[] => {
    const schema = names.schema(name);
    if (!schema) throw noSuchSchema(name, start);
    rights.require(schema, 'usage');
    if (objectType === 'sequence') return catalog.dependents(schema.id, 'sequence');
    if (objectType === 'table')
      return [...catalog.dependents(schema.id, 'table'), ...catalog.dependents(schema.id, 'view')];
    const routines = catalog.dependents(schema.id, 'routine');
    return routines.filter(({ procedure }) => objectType === 'routine' || procedure === (objectType === 'procedure'));
  });
}

export function invalidPrivilege(node: Privilege, what: string): Error {
  const { name } = node;
  if (!knownPrivileges.includes(name))
    return mistake(sqlState.syntax_error, `unrecognized privilege type "${name}"`, node);
  return mistake(sqlState.invalid_grant_operation, `invalid privilege type ${name.toUpperCase()} for ${what}`, node);
}

function rightsOf(editor: Editor, node: Privilege, object: Owned, asTable: boolean): Right[] {
  const { columns } = node;
  const name = node.name === 'temp' ? 'temporary' : node.name;
  const possible = columns.length > 0 ? columnPrivileges : privilegesOn(object.kind);
  if (name !== 'all' && !possible.includes(name)) {
    if (asTable && object.kind === 'sequence' && privilegesOn('table').includes(name)) {
      editor.warn(
        sqlState.invalid_grant_operation,
        `sequence "${object.name}" only supports USAGE, SELECT, and UPDATE privileges`,
      );
      return [];
    }
    throw invalidPrivilege(node, columns.length > 0 ? 'column' : object.kind);
  }
  const privileges = name === 'all' ? possible : [name];
  if (columns.length === 0) return privileges.map((privilege) => ({ privilege }));
  if (object.kind !== 'table' && object.kind !== 'view') {
    throw mistake(sqlState.invalid_grant_operation, 'column privileges are only valid for tables and views', node);
  }
  return columns.flatMap((column) =>
    privileges.map((privilege) => ({ privilege, slot: columnNamed(object, column).slot })),
  );
}

/** The role in whose name the current one can grant a right: the owner, or the nearest that holds the grant option. */
function grantorOf(rights: Rights, object: Owned, right: Right): Id | undefined {
  if (rights.owns(object)) return object.owner;
  const grants = grantsOn(object);
  return [...rights.roles('inherit')].find((grantor) =>
    grants.some((option) => enables(option, { ...right, grantor })),
  );
}

/** Those of the current role, or of the one that GRANTED BY names. */
function grantorRights(editor: Editor, { grantedBy }: Grant): Rights {
  const { rights } = editor;
  const role = grantedBy ? roleNamed(editor, grantedBy) : rights.role;
  if (!rights.inherits(role)) throw denied('act as another grantor');
  return rights.of(role);
}

function change(editor: Editor, node: Grant, object: Owned, grantees: readonly Id[]): void {
  const asTable = node.target.kind === 'objects' && node.target.objects[0].kind === 'table';
  const wanted = node.privileges.flatMap((each) => rightsOf(editor, each, object, asTable));
  const rights = grantorRights(editor, node);
  if (!rights.owns(object)) rights.requireAny(object);
  let grants = grantsOn(object);
  let done = 0;
  for (const right of wanted) {
    const grantor = grantorOf(rights, object, right);
    if (grantor === undefined) continue;
    done++;
    for (const grantee of grantees) {
      const grant = { ...right, grantee, grantor, grantable: node.grantOption };
      grants =
        node.kind === 'grant'
          ? withGrant(grants, grant, object.owner)
          : withoutGrant(grants, grant, object.owner, node.cascade);
    }
  }
  if (done < wanted.length && (done === 0 || node.privileges[0].name !== 'all')) {
    const [code, deed] =
      node.kind === 'grant'
        ? [sqlState.privilege_not_granted, 'were granted']
        : [sqlState.privilege_not_revoked, 'could be revoked'];
    editor.warn(
      code,
      `${done === 0 ? 'no' : 'not all'} privileges ${deed} for "${object.name || editor.execution.txn.session.database}"`,
    );
  }
  if (done > 0) editor.define({ ...object, grants });
}

export function refusePublicOption(grantees: readonly Id[]): void {
  if (grantees.includes(noId))
    throw new VarveError(sqlState.invalid_grant_operation, 'grant options can only be granted to roles');
}

/** Scripts grant these on databases that are named for another server. PUBLIC has both, so nothing is lost. */
function isIdleGrant(editor: Editor, { kind, privileges }: Grant, reference: ObjectReference): boolean {
  if (kind !== 'grant' || reference.kind !== 'database' || isThisDatabase(editor, reference.name)) return false;
  return privileges.every(({ name }) => databasePrivileges.includes(name));
}

export function grant(editor: Editor, node: Grant): void {
  const ids = objectsOf(editor, node).map(({ id }) => id);
  const grantees = node.grantees.map((each) => granteeNamed(editor, each));
  if (node.kind === 'grant' && node.grantOption) refusePublicOption(grantees);
  for (const id of ids) {
    const object = editor.catalog.find(id);
    if (object && 'owner' in object) change(editor, node, object, grantees);
  }
}
