/** Roles and their rights. DROP ROLE and ALTER ROLE … RENAME are the general `drop` and `rename`. */
import type { Identifier, RoleName, Span } from './name.ts';
import type { ObjectReference } from './schema.ts';

export type RoleStatement =
  CreateRole | AlterRole | AlterSettings | AlterDefaultPrivileges | Grant | GrantRole | ReassignOwned | DropOwned;

export interface RoleOptions {
  readonly superuser?: boolean;
  readonly createdb?: boolean;
  readonly createrole?: boolean;
  readonly inherit?: boolean;
  /** CREATE USER sets it unless told otherwise. */
  readonly login?: boolean;
  readonly replication?: boolean;
  readonly bypassrls?: boolean;
  readonly connectionLimit?: number;
  readonly password?: string | null;
  readonly validUntil?: string;
  readonly inRoles?: readonly RoleName[];
  readonly members?: readonly RoleName[];
  readonly admins?: readonly RoleName[];
}

export interface CreateRole extends Span {
  readonly kind: 'createRole';
  readonly name: string;
  readonly options: RoleOptions;
}

export interface AlterRole extends Span {
  readonly kind: 'alterRole';
  readonly role: RoleName;
  readonly options: RoleOptions;
}

/** SET or RESET in ALTER ROLE or ALTER DATABASE. */
export interface AlterSettings extends Span {
  readonly kind: 'alterSettings';
  /** It was written as ALTER ROLE. */
  readonly ofRoles?: boolean;
  /** Absent for all roles. */
  readonly role?: RoleName;
  readonly database?: string;
  /** Absent for RESET ALL. */
  readonly name?: string;
  /** Absent for RESET and DEFAULT. */
  readonly value?: readonly string[] | 'current';
}

/** `name` is in lower case: `select`, `usage`, `all`… No columns means the whole object. */
export interface Privilege extends Span {
  readonly name: string;
  readonly columns: readonly Identifier[];
}

export type GrantTarget =
  | { readonly kind: 'objects'; readonly objects: readonly ObjectReference[] }
  | {
      readonly kind: 'allInSchema';
      readonly objectType: 'table' | 'sequence' | 'function' | 'procedure' | 'routine';
      readonly schemas: readonly Identifier[];
    };

export interface Grant extends Span {
  readonly kind: 'grant' | 'revoke';
  readonly privileges: readonly Privilege[];
  readonly target: GrantTarget;
  readonly grantees: readonly RoleName[];
  /** `WITH GRANT OPTION`, or `REVOKE GRANT OPTION FOR`. */
  readonly grantOption: boolean;
  readonly grantedBy?: RoleName;
  readonly cascade: boolean;
}

export interface AlterDefaultPrivileges
  extends Span,
    Pick<Grant, 'privileges' | 'grantees' | 'grantOption' | 'cascade'> {
  readonly kind: 'alterDefaultPrivileges';
  readonly revoke: boolean;
  /** None for the current role. */
  readonly roles: readonly RoleName[];
  readonly schemas: readonly Identifier[];
  readonly objects: 'tables' | 'sequences' | 'functions' | 'types' | 'schemas';
}

export interface ReassignOwned extends Span {
  readonly kind: 'reassignOwned';
  readonly roles: readonly RoleName[];
  readonly owner: RoleName;
}

export interface DropOwned extends Span {
  readonly kind: 'dropOwned';
  readonly roles: readonly RoleName[];
  readonly cascade: boolean;
}

export interface MembershipOptions {
  readonly admin?: boolean;
  readonly inherit?: boolean;
  readonly set?: boolean;
}

export interface GrantRole extends Span {
  readonly kind: 'grantRole' | 'revokeRole';
  readonly roles: readonly Identifier[];
  readonly grantees: readonly RoleName[];
  /** `WITH ADMIN OPTION` and its like. `REVOKE ADMIN OPTION FOR` makes one false. */
  readonly options: MembershipOptions;
  readonly grantedBy?: RoleName;
  readonly cascade: boolean;
}
