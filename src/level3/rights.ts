/**
 * What a role may do. Every answer is worked out through a `CatalogReader`, so whatever it rests on is a read of the
 * transaction, and a later REVOKE conflicts with it. For the file's owner nothing is looked up at all.
 */

import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Definition, Grant, Id, Kind, Membership } from '../level2/definitions.ts';
import { databaseId, noId, ownerRoleId, publicSchemaId } from '../level2/definitions.ts';
import type { CatalogReader } from './catalog-reader.ts';
import { predefinedRoles, standingGrants } from './predefined.ts';

export type Owned = Extract<Definition, { owner: Id }>;

export const columnPrivileges: readonly string[] = ['insert', 'select', 'update', 'references'];

export function privilegesOn(kind: Kind): readonly string[] {
  if (kind === 'table' || kind === 'view') {
    return ['insert', 'select', 'update', 'delete', 'truncate', 'references', 'trigger', 'maintain'];
  }
  if (kind === 'sequence') return ['select', 'update', 'usage'];
  if (kind === 'schema') return ['usage', 'create'];
  if (kind === 'database') return ['create', 'temporary', 'connect'];
  return kind === 'routine' ? ['execute'] : ['usage'];
}

function publicPrivileges(kind: Kind, id?: Id): readonly string[] {
  if (kind === 'schema') return id === publicSchemaId ? ['usage'] : [];
  if (kind === 'database') return ['connect', 'temporary'];
  return kind === 'table' || kind === 'view' || kind === 'sequence' ? [] : privilegesOn(kind);
}

/** The rights on an object before any GRANT or REVOKE. */
export function initialGrants(kind: Kind, owner: Id, id?: Id): readonly Grant[] {
  const to = (grantee: Id, privileges: readonly string[]): Grant[] =>
    privileges.map((privilege) => ({ grantee, grantor: owner, privilege, grantable: false }));
  return [...to(noId, publicPrivileges(kind, id)), ...to(owner, privilegesOn(kind))];
}

export function grantsOn({ grants, kind, owner, id }: Owned): readonly Grant[] {
  return grants ?? initialGrants(kind, owner, id);
}

/** The grants of one list that another does not have in just that form. */
export function withoutSame(grants: readonly Grant[], others: readonly Grant[]): Grant[] {
  const keyOf = ({ grantee, grantor, privilege, slot, grantable }: Grant): string =>
    [grantee, grantor, privilege, slot, grantable].join();
  const keys = new Set(others.map(keyOf));
  return grants.filter((grant) => !keys.has(keyOf(grant)));
}

/** Whether one grant is the option that lets another be made. */
export function enables(option: Grant, { grantor, privilege, slot }: Omit<Grant, 'grantee' | 'grantable'>): boolean {
  return option.grantable && option.grantee === grantor && option.privilege === privilege && covers(option, slot);
}

/** Those with a whole chain of grant options back to the owner, each after the one that it rests on. */
export function foundedGrants(grants: readonly Grant[], owner: Id): Grant[] {
  const found = new Set(grants.filter(({ grantor }) => grantor === owner));
  for (const option of found) for (const grant of grants) if (enables(option, grant)) found.add(grant);
  return [...found];
}

/** The object whose owner owns this one: an index, a constraint or a trigger has no owner of its own. */
export function ownedWhole(catalog: CatalogReader, object: Definition): Owned | undefined {
  if ('owner' in object) return object;
  // They are no part of their schema, but their role's own affair.
  if (object.kind === 'defaultGrants') return undefined;
  const whole = catalog.find(object.kind === 'index' ? object.table : object.parent);
  return whole && ownedWhole(catalog, whole);
}

/** As PostgreSQL's messages put it: `table t`, `function f`. */
function inWords(object: Owned): string {
  if (object.kind === 'routine') return `${object.procedure ? 'procedure' : 'function'} ${object.name}`;
  if (object.kind === 'database') return 'the database';
  const isType = object.kind === 'enum' || object.kind === 'domain' || object.kind === 'composite';
  return `${isType ? 'type' : object.kind} ${object.name}`;
}

export function permissionDenied(object: Owned): VarveError {
  return new VarveError(sqlState.insufficient_privilege, `permission denied for ${inWords(object)}`);
}

export class Rights {
  readonly role: Id;
  /** If so, every question below is answered yes. */
  readonly superuser: boolean;
  readonly catalog: CatalogReader;
  #inherited: ReadonlySet<Id> | undefined;

  /** A role that has been dropped, or `noId`, has the rights of PUBLIC. */
  constructor(catalog: CatalogReader, role: Id) {
    this.catalog = catalog;
    this.role = role;
    const definition = role === ownerRoleId ? undefined : catalog.find(role);
    this.superuser = role === ownerRoleId || (definition?.kind === 'role' && definition.superuser);
  }

  /** Those of another role, by the same catalog. */
  of(role: Id): Rights {
    return role === this.role ? this : new Rights(this.catalog, role);
  }

  /** An object may come from an earlier state, but its rights are those that it has now. A dropped one has none. */
  today<D extends Definition>(object: D): D | undefined {
    // An id keeps its kind for good.
    return this.catalog.find(object.id) as D | undefined;
  }

  /** The role, then those that it reaches through memberships: all of them, or those with one option. */
  roles(option?: 'inherit' | 'set'): ReadonlySet<Id> {
    const roles = new Set([this.role]);
    for (const id of roles) {
      for (const each of this.#memberships(id)) if (!option || each[option]) roles.add(each.role);
    }
    return roles;
  }

  /** Whether it has that role's rights without SET ROLE. */
  inherits(role: Id): boolean {
    if (this.superuser) return true;
    this.#inherited ??= this.roles('inherit');
    return this.#inherited.has(role);
  }

  mayBecome(role: Id): boolean {
    return this.superuser || this.roles('set').has(role);
  }

  administers(role: Id): boolean {
    const holds = (id: Id): boolean => this.#memberships(id).some((each) => each.role === role && each.admin);
    return this.superuser || [...this.roles()].some(holds);
  }

  owns(object: Definition): boolean {
    if (this.superuser) return true;
    const now = this.today(object);
    const whole = now && ownedWhole(this.catalog, now);
    return whole !== undefined && this.inherits(whole.owner);
  }

  /** With a slot, on that column. A right on the whole object holds for each column. */
  has(object: Owned, privilege: string, slot?: number): boolean {
    return this.#holds(object, (grant) => grant.privilege === privilege && covers(grant, slot));
  }

  mayGrant(object: Owned, privilege: string, slot?: number): boolean {
    const matches = (grant: Grant): boolean => grant.grantable && grant.privilege === privilege && covers(grant, slot);
    return this.owns(object) || this.#holds(object, matches);
  }

  /** On the object or on any of its columns. Without a privilege, whichever it may be. */
  hasAny(object: Owned, privilege?: string): boolean {
    return this.#holds(object, (grant) => privilege === undefined || grant.privilege === privilege);
  }

  require(object: Owned, privilege: string, slot?: number): void {
    if (!this.has(object, privilege, slot)) throw permissionDenied(object);
  }

  requireAny(object: Owned, privilege?: string): void {
    if (!this.hasAny(object, privilege)) throw permissionDenied(object);
  }

  requireOwner(object: Definition): void {
    if (this.owns(object)) return;
    const whole = ownedWhole(this.catalog, object);
    throw new VarveError(sqlState.insufficient_privilege, `must be owner of ${whole ? inWords(whole) : object.name}`);
  }

  #memberships(id: Id): readonly Membership[] {
    const member = this.catalog.find(id);
    const granted = member?.kind === 'role' ? member.memberOf : [];
    if (this.catalog.get(databaseId, 'database').owner !== id) return granted;
    return [...granted, { role: predefinedRoles.pg_database_owner, admin: false, inherit: true, set: true }];
  }

  #holds(object: Owned, matches: (grant: Grant) => boolean): boolean {
    if (this.superuser) return true;
    const now = this.today(object);
    const grants = now ? [...grantsOn(now), ...(standingGrants[now.kind] ?? [])] : [];
    return grants.some((grant) => matches(grant) && (grant.grantee === noId || this.inherits(grant.grantee)));
  }
}

function covers(grant: Grant, slot: number | undefined): boolean {
  return grant.slot === undefined || grant.slot === slot;
}
