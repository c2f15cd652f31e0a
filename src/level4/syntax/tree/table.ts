/** CREATE TABLE and ALTER TABLE, with their columns and constraints. */
import type { Expression } from './expression.ts';
import type { Identifier, Option, QualifiedName, RoleName, Span, TypeName } from './name.ts';
import type { Query } from './query.ts';
import type { IndexElement, SequenceOptions } from './schema.ts';

export type OnCommit = 'preserve rows' | 'delete rows' | 'drop';

export interface CreateTable extends Span {
  readonly kind: 'createTable';
  readonly name: QualifiedName;
  readonly ifNotExists: boolean;
  readonly unlogged: boolean;
  readonly temporary?: boolean;
  readonly onCommit?: OnCommit;
  readonly elements: readonly (ColumnDefinition | TableConstraint | LikeClause)[];
  readonly options: readonly Option[];
  readonly partitionBy?: PartitionBy;
  /** With it there are no `elements`. What its own list says is to be done to the new table. */
  readonly partitionOf?: {
    readonly table: QualifiedName;
    readonly actions: readonly AlterTableAction[];
    readonly bound: PartitionBound;
  };
}

export interface PartitionBy extends Span {
  readonly strategy: 'list' | 'range' | 'hash';
  readonly keys: readonly IndexElement[];
}

/** MINVALUE and MAXVALUE arrive as columns of those names. */
export type PartitionBound = Span &
  (
    | { readonly kind: 'default' }
    | { readonly kind: 'list'; readonly values: readonly Expression[] }
    | { readonly kind: 'range'; readonly from: readonly Expression[]; readonly to: readonly Expression[] }
    | { readonly kind: 'hash'; readonly modulus: number; readonly remainder: number }
  );

export interface CreateTableAs extends Span {
  readonly kind: 'createTableAs';
  readonly name: QualifiedName;
  readonly ifNotExists: boolean;
  readonly unlogged: boolean;
  readonly temporary?: boolean;
  readonly onCommit?: OnCommit;
  readonly columns: readonly Identifier[];
  readonly options: readonly Option[];
  readonly query: Query;
  readonly withData: boolean;
}

/** At most one of `default`, `identity` and `generated` is present. */
export interface ColumnDefinition extends Span {
  readonly kind: 'column';
  readonly name: string;
  readonly type: TypeName;
  readonly collation?: QualifiedName;
  /** True for NOT NULL, false for an explicit NULL. */
  readonly notNull?: boolean;
  readonly default?: Expression;
  readonly identity?: Identity;
  /** `GENERATED ALWAYS AS (…) STORED` */
  readonly generated?: Expression;
  /** The column's keys and checks, in the form of table constraints on this column. */
  readonly constraints: readonly TableConstraint[];
}

export interface Identity extends Span {
  readonly always: boolean;
  readonly options: SequenceOptions;
}

export type LikeOption =
  | 'comments'
  | 'compression'
  | 'constraints'
  | 'defaults'
  | 'generated'
  | 'identity'
  | 'indexes'
  | 'statistics'
  | 'storage';

export interface LikeClause extends Span {
  readonly kind: 'like';
  readonly table: QualifiedName;
  /** What is left after all the INCLUDING and EXCLUDING clauses. */
  readonly including: readonly LikeOption[];
}

export type TableConstraint = CheckConstraint | KeyConstraint | ForeignKeyConstraint;

export interface Deferral {
  readonly deferrable: boolean;
  readonly initiallyDeferred: boolean;
}

export interface CheckConstraint extends Span {
  readonly kind: 'check';
  readonly name?: string;
  readonly expression: Expression;
  readonly notValid: boolean;
}

export interface KeyConstraint extends Span, Deferral {
  readonly kind: 'primaryKey' | 'unique';
  readonly name?: string;
  readonly columns: readonly Identifier[];
  readonly include: readonly Identifier[];
  readonly nullsNotDistinct: boolean;
  readonly options: readonly Option[];
  /** `USING INDEX name`, in place of the columns. */
  readonly index?: string;
}

export type ReferentialAction = 'noAction' | 'restrict' | 'cascade' | 'setNull' | 'setDefault';

export interface ForeignKeyConstraint extends Span, Deferral {
  readonly kind: 'foreignKey';
  readonly name?: string;
  readonly columns: readonly Identifier[];
  readonly table: QualifiedName;
  /** Empty for the primary key. */
  readonly referencedColumns: readonly Identifier[];
  readonly match: 'simple' | 'full';
  readonly onUpdate: ReferentialAction;
  readonly onDelete: ReferentialAction;
  /** `ON DELETE SET NULL (columns)` */
  readonly onDeleteColumns?: readonly Identifier[];
  readonly notValid: boolean;
}

/** RENAME, OWNER TO and SET SCHEMA are statements of their own, shared by all kinds of object. */
export interface AlterTable extends Span {
  readonly kind: 'alterTable';
  readonly objectType: 'table' | 'view' | 'index';
  readonly name: QualifiedName;
  readonly ifExists: boolean;
  readonly actions: readonly AlterTableAction[];
}

export type AlterTableAction = Span &
  (
    | { readonly kind: 'addColumn'; readonly column: ColumnDefinition; readonly ifNotExists: boolean }
    | {
        readonly kind: 'dropColumn';
        readonly column: Identifier;
        readonly ifExists: boolean;
        readonly cascade: boolean;
      }
    | { readonly kind: 'alterColumn'; readonly column: Identifier; readonly change: ColumnChange }
    | { readonly kind: 'addConstraint'; readonly constraint: TableConstraint }
    | { readonly kind: 'dropConstraint'; readonly name: string; readonly ifExists: boolean; readonly cascade: boolean }
    | ({ readonly kind: 'alterConstraint'; readonly name: string } & Deferral)
    | { readonly kind: 'validateConstraint'; readonly name: string }
    /** No name stands for ALL or USER. */
    | {
        readonly kind: 'enableTrigger';
        readonly name?: string;
        readonly all: boolean;
        readonly enabled: boolean;
        readonly firing?: 'replica' | 'always';
      }
    | { readonly kind: 'rowSecurity'; readonly flag: 'rowSecurity' | 'forceRowSecurity'; readonly on: boolean }
    | { readonly kind: 'setOptions' | 'resetOptions'; readonly options: readonly Option[] }
    | { readonly kind: 'setOwner'; readonly owner: RoleName }
    /** An index is attached with no bound. */
    | { readonly kind: 'attach'; readonly name: QualifiedName; readonly bound?: PartitionBound }
    | { readonly kind: 'detach'; readonly name: QualifiedName }
    /** Advice on physical storage (SET LOGGED, CLUSTER ON, REPLICA IDENTITY…), which has no meaning here. */
    | { readonly kind: 'storage' }
  );

export type ColumnChange =
  | {
      readonly kind: 'setType';
      readonly type: TypeName;
      readonly collation?: QualifiedName;
      readonly using?: Expression;
    }
  | { readonly kind: 'setDefault' | 'setExpression'; readonly expression: Expression }
  | { readonly kind: 'dropDefault' | 'setNotNull' | 'dropNotNull' }
  | { readonly kind: 'addIdentity'; readonly identity: Identity }
  | { readonly kind: 'setIdentity'; readonly always?: boolean; readonly options: SequenceOptions }
  | { readonly kind: 'dropIdentity' | 'dropExpression'; readonly ifExists: boolean }
  /** SET STATISTICS, STORAGE or COMPRESSION, which have no meaning here. */
  | { readonly kind: 'storage' };
