/**
 * What the catalog holds: one immutable definition for each schema object. Objects refer to one another by id and to
 * columns by slot, never by name. Whatever is SQL is kept as source text, for level 4 to compile.
 */
import type { Int64, Value } from '../common/values/value.ts';

/** An object's identity for good, and its oid. Ids are even: the next number is the oid of the array of a type. */
export type Id = number;

/** The role of a program that opens the file. It, the database and the schema `public` exist without a record. */
export const ownerRoleId: Id = 10;
export const databaseId: Id = 5;
export const publicSchemaId: Id = 2200;
export const firstUserId: Id = 16384;
/** As a grantee: every role. As a parent: none. */
export const noId: Id = 0;

/** Each session has a schema with this id, and numbers its temporary objects from there up. No log holds such an id. */
export const temporarySchemaId: Id = 2 ** 29;

export function isTemporary(id: Id): boolean {
  return id >= temporarySchemaId;
}

export interface TypeRef {
  readonly oid: number;
  readonly typmod: number;
  /** The name of a built-in collation that it was declared with. */
  readonly collation?: string;
  /** The same, of a created one. */
  readonly collationId?: Id;
}

/** An object that stored SQL names, as things stood when it was written. This keeps it working through renames. */
export interface Use {
  readonly id: Id;
  /** The name as the text has it, with its schema if it has one. */
  readonly written: readonly string[];
  /** Of a table or view: its columns at the time. */
  readonly columns?: readonly { readonly slot: number; readonly name: string }[];
  /** Of a table or view: the columns that the text depends on. */
  readonly slots?: readonly number[];
}

export interface Source {
  readonly text: string;
  readonly uses: readonly Use[];
  /** Of an expression on a table's row: the columns that it reads. Renaming one of them rewrites `text`. */
  readonly slots: readonly number[];
}

export interface Grant {
  readonly grantee: Id;
  readonly grantor: Id;
  readonly privilege: string;
  /** Present for a right on one column. */
  readonly slot?: number;
  readonly grantable: boolean;
}

interface Named {
  readonly id: Id;
  readonly name: string;
  /** Where the name is unique: a schema, or the table or domain of a constraint or trigger. */
  readonly parent: Id;
  readonly comment?: string;
}

interface Owned extends Named {
  readonly owner: Id;
  /** Absent until the first GRANT or REVOKE: the default rights hold. */
  readonly grants?: readonly Grant[];
}

interface Inheritable extends Named {
  /** On a partition: the object of the partitioned table that this is a copy of. */
  readonly inherits?: Id;
}

export interface Column {
  readonly slot: number;
  readonly name: string;
  readonly type: TypeRef;
  readonly notNull: boolean;
  /** An identity column has one too, which calls `nextval`. */
  readonly default?: Source;
  readonly generated?: Source;
  readonly identity?: 'always' | 'default';
  /** Present if the column was added to an existing table: its value in the rows that are older. */
  readonly missing?: Value;
  readonly comment?: string;
}

export type Deferral = 'never' | 'immediate' | 'deferred';

export interface SchemaDefinition extends Owned {
  readonly kind: 'schema';
}

export type PartitionKey = Pick<IndexKey, 'slot' | 'expression' | 'type' | 'collated'>;

export interface PartitionScheme {
  readonly strategy: 'list' | 'range' | 'hash';
  readonly keys: readonly PartitionKey[];
}

/** Exactly one of the two is present. */
export interface RangeEdge {
  readonly value?: Value;
  readonly infinite?: 'min' | 'max';
}

/** It has `values`, or `from` and `to`, or `modulus` and `remainder`. The default partition has none of them. */
export interface PartitionBound {
  /** The partitioned table. */
  readonly table: Id;
  readonly values?: readonly Value[];
  readonly from?: readonly RangeEdge[];
  readonly to?: readonly RangeEdge[];
  readonly modulus?: number;
  readonly remainder?: number;
}

export interface TableDefinition extends Owned {
  readonly kind: 'table';
  /** The live columns, in the order of `SELECT *`. */
  readonly columns: readonly Column[];
  /** The length of a new row: the next free slot. */
  readonly width: number;
  /** Present if its rows lie in its partitions. It then has none of its own. */
  readonly partitionBy?: PartitionScheme;
  readonly partitionOf?: PartitionBound;
  /** A role reaches only the rows that a policy gives it. */
  readonly rowSecurity?: boolean;
  /** While `rowSecurity` is on, that holds for its owner too. */
  readonly forceRowSecurity?: boolean;
}

export interface IndexKey {
  /** Exactly one of `slot` and `expression` is present. */
  readonly slot?: number;
  readonly expression?: Source;
  readonly type: TypeRef;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** Absent for the type's default. It decides the tokens of an inverted index, and changes no other. */
  readonly operatorClass?: string;
  /** The collation in `type` is its own, and not that of its column or expression. */
  readonly collated?: boolean;
}

/** An index, which may also be a PRIMARY KEY or UNIQUE constraint of the same name. Its parent is a schema. */
export interface IndexDefinition extends Inheritable {
  readonly kind: 'index';
  readonly table: Id;
  readonly keys: readonly IndexKey[];
  readonly include: readonly number[];
  readonly where?: Source;
  readonly unique: boolean;
  readonly nullsDistinct: boolean;
  readonly constraint?: 'primary' | 'unique';
  readonly deferral: Deferral;
  /** As declared, and absent for btree. `gin` and `gist` on trigrams are inverted indexes, and the others B-trees. */
  readonly method?: 'hash' | 'brin' | 'gin' | 'gist' | 'spgist';
  /** As declared, such as `fillfactor`. They have no effect. */
  readonly options?: readonly Setting[];
  /** Which of its keys are equal depends on the runtime's ICU. So it never holds the rows, which must load on any. */
  readonly nondeterministic?: boolean;
}

/** Its parent is a table, or a domain, whose value the source calls VALUE. */
export interface CheckDefinition extends Inheritable {
  readonly kind: 'check';
  readonly condition: Source;
  readonly validated: boolean;
}

export type ReferentialAction = 'no action' | 'restrict' | 'cascade' | 'set null' | 'set default';

/** Its parent is the referring table. `slots` and `targetSlots` pair up, in the order written. */
export interface ForeignKeyDefinition extends Inheritable {
  readonly kind: 'foreignKey';
  readonly slots: readonly number[];
  readonly target: Id;
  readonly targetSlots: readonly number[];
  readonly targetIndex: Id;
  readonly onUpdate: ReferentialAction;
  readonly onDelete: ReferentialAction;
  /** The columns of `ON DELETE SET NULL (…)`, where it names some. */
  readonly onDeleteSlots?: readonly number[];
  readonly matchFull: boolean;
  readonly deferral: Deferral;
  /** Never set while either side is off. */
  readonly validated: boolean;
  /** DISABLE TRIGGER ALL is in force on its own table: rows that are written there are not checked. */
  readonly checksOff?: boolean;
  /** DISABLE TRIGGER ALL is in force on the target: rows there change or go with no check and no action. */
  readonly actionsOff?: boolean;
  /** While a side is off: it is to be validated again once both are on. */
  readonly wasValidated?: boolean;
}

export interface ViewDefinition extends Owned {
  readonly kind: 'view';
  readonly columns: readonly Column[];
  readonly query: Source;
  readonly checkOption?: 'local' | 'cascaded';
  /** A query's conditions see only the rows that the view gives. */
  readonly securityBarrier?: boolean;
  /** Its query has the rights of the current role, and not those of its owner. */
  readonly securityInvoker?: boolean;
}

export interface SequenceDefinition extends Owned {
  readonly kind: 'sequence';
  readonly type: TypeRef;
  readonly start: Int64;
  readonly increment: Int64;
  readonly min: Int64;
  readonly max: Int64;
  readonly cycle: boolean;
  /** As declared, and absent for 1. It has no effect. */
  readonly cache?: Int64;
  /** The counter that it draws from. A restart takes a fresh id here, and so can be rolled back. */
  readonly counter: Id;
  /** The first value of that counter. */
  readonly first: Int64;
  readonly ownedBy?: { readonly table: Id; readonly slot: number };
}

export interface EnumDefinition extends Owned {
  readonly kind: 'enum';
  /** In order. Rows hold the key, so labels can be added and renamed without touching them. */
  readonly labels: readonly { readonly label: string; readonly key: number }[];
}

export interface DomainDefinition extends Owned {
  readonly kind: 'domain';
  readonly base: TypeRef;
  readonly notNull: boolean;
  readonly default?: Source;
}

export interface CompositeDefinition extends Owned {
  readonly kind: 'composite';
  readonly columns: readonly Column[];
}

export interface Parameter {
  /** Empty if it has none. */
  readonly name: string;
  readonly mode: 'in' | 'out' | 'inout' | 'variadic' | 'table';
  readonly type: TypeRef;
  readonly default?: Source;
}

export interface Setting {
  readonly name: string;
  readonly value: string;
}

export interface RoutineDefinition extends Owned {
  readonly kind: 'routine';
  readonly procedure: boolean;
  readonly parameters: readonly Parameter[];
  readonly returns: TypeRef;
  readonly returnsSet: boolean;
  readonly language: 'sql' | 'plpgsql';
  /** Names in a body are looked up when it runs, as in PostgreSQL. */
  readonly body: string;
  readonly volatility: 'immutable' | 'stable' | 'volatile';
  readonly strict: boolean;
  readonly securityDefiner: boolean;
  readonly settings: readonly Setting[];
}

export type WriteEvent = 'insert' | 'update' | 'delete' | 'truncate';

/** Its parent is a table or a view. */
export interface TriggerDefinition extends Inheritable {
  readonly kind: 'trigger';
  readonly timing: 'before' | 'after' | 'instead of';
  readonly events: readonly WriteEvent[];
  readonly updateOf: readonly number[];
  readonly forEachRow: boolean;
  readonly when?: Source;
  readonly oldTable?: string;
  readonly newTable?: string;
  readonly routine: Id;
  readonly arguments: readonly string[];
  readonly enabled: boolean;
  /** Present for a constraint trigger. */
  readonly deferral?: Deferral;
  /** Whether it fires only where `session_replication_role` is `replica`, or there too. If absent, only elsewhere. */
  readonly firing?: 'replica' | 'always';
}

/** Its parent is a table. The first of each source's `uses` is that table, under the name that it had then. */
export interface PolicyDefinition extends Named {
  readonly kind: 'policy';
  readonly command: 'all' | 'select' | 'insert' | 'update' | 'delete';
  /** A row must pass some permissive policy, and all the others. */
  readonly permissive: boolean;
  readonly roles: readonly Id[];
  readonly using?: Source;
  readonly check?: Source;
}

/** Only its name, schema, owner and comment can change. */
export interface CollationDefinition extends Owned {
  readonly kind: 'collation';
  /** A language tag for ICU. */
  readonly locale: string;
  readonly deterministic: boolean;
}

export interface Membership {
  readonly role: Id;
  /** Whether the member may grant that role, has its rights without SET ROLE, and may SET ROLE to it. */
  readonly admin: boolean;
  readonly inherit: boolean;
  readonly set: boolean;
}

export interface RoleDefinition extends Named {
  readonly kind: 'role';
  readonly login: boolean;
  readonly superuser: boolean;
  /** What its new memberships get, unless their GRANT says otherwise. */
  readonly inherit: boolean;
  readonly createRole: boolean;
  /** A SCRAM-SHA-256 verifier. Nothing may show it. */
  readonly verifier?: string;
  readonly memberOf: readonly Membership[];
  readonly createDatabase?: boolean;
  readonly bypassRowSecurity?: boolean;
}

/** There is one. Its name is empty, since a file may be served under any. */
export interface DatabaseDefinition extends Owned {
  readonly kind: 'database';
  /** Others than its owner may copy it, and nobody may drop it. */
  readonly template: boolean;
}

/** What sessions start with. Its name is empty, and its parent is the role that logs in, or none for all roles. */
export interface SettingsDefinition extends Named {
  readonly kind: 'settings';
  /** If not, they go with the role into a database that is created from this one. */
  readonly inDatabase: boolean;
  readonly values: readonly Setting[];
}

export type GrantableClass = 'tables' | 'sequences' | 'functions' | 'types' | 'schemas';

/** The rights on what a role will create. Its name is empty, and its parent is a schema, or none for all schemas. */
export interface DefaultGrantsDefinition extends Named {
  readonly kind: 'defaultGrants';
  readonly role: Id;
  readonly objects: GrantableClass;
  readonly grants: readonly Grant[];
}

export type Definition =
  | SchemaDefinition
  | TableDefinition
  | IndexDefinition
  | CheckDefinition
  | ForeignKeyDefinition
  | ViewDefinition
  | SequenceDefinition
  | EnumDefinition
  | DomainDefinition
  | CompositeDefinition
  | RoutineDefinition
  | TriggerDefinition
  | RoleDefinition
  | DatabaseDefinition
  | SettingsDefinition
  | DefaultGrantsDefinition
  | CollationDefinition
  | PolicyDefinition;

export type Kind = Definition['kind'];
export type DefinitionOf<K extends Kind> = Extract<Definition, { kind: K }>;
