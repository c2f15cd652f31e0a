/** Indexes, views, sequences, schemas and types, and the statements that apply to any kind of object. */
import type { Expression, SortKey } from './expression.ts';
import type { Identifier, Option, QualifiedName, RoleName, Span, TypeName } from './name.ts';
import type { Query, TypedName } from './query.ts';
import type { AlterTable, CheckConstraint, CreateTable, CreateTableAs } from './table.ts';

export type SchemaStatement =
  | CreateTable
  | CreateTableAs
  | AlterTable
  | CreateIndex
  | CreateView
  | CreateSequence
  | AlterSequence
  | CreateSchema
  | CreateCollation
  | CreateDomain
  | AlterDomain
  | CreateEnum
  | AlterEnum
  | CreateComposite
  | AlterComposite
  | CreateExtension
  | Drop
  | Rename
  | SetOwner
  | SetSchema
  | Comment
  | Truncate;

export interface CreateCollation extends Span {
  readonly kind: 'createCollation';
  readonly name: QualifiedName;
  readonly ifNotExists: boolean;
  /** The collation to copy. It then has no options. */
  readonly from?: QualifiedName;
  readonly options: readonly Option[];
}

/** A plain column is a `column` expression. */
export interface IndexElement extends SortKey {
  readonly collation?: QualifiedName;
  readonly operatorClass?: QualifiedName;
  /** Whether ASC was written, which a method without an order refuses. */
  readonly ascending?: boolean;
}

export interface CreateIndex extends Span {
  readonly kind: 'createIndex';
  readonly name?: string;
  readonly table: QualifiedName;
  readonly unique: boolean;
  readonly concurrently: boolean;
  readonly ifNotExists: boolean;
  readonly method?: string;
  readonly elements: readonly IndexElement[];
  readonly include: readonly Identifier[];
  readonly nullsNotDistinct: boolean;
  readonly options: readonly Option[];
  readonly where?: Expression;
}

export interface CreateView extends Span {
  readonly kind: 'createView';
  readonly temporary?: boolean;
  readonly name: QualifiedName;
  readonly orReplace: boolean;
  readonly columns: readonly Identifier[];
  readonly options: readonly Option[];
  readonly query: Query;
  readonly checkOption?: 'local' | 'cascaded';
}

/** `null` stands for NO MINVALUE, NO MAXVALUE, a RESTART with no value, and OWNED BY NONE. */
export interface SequenceOptions {
  readonly type?: TypeName;
  readonly increment?: bigint;
  readonly minValue?: bigint | null;
  readonly maxValue?: bigint | null;
  readonly startWith?: bigint;
  readonly restart?: bigint | null;
  readonly cache?: bigint;
  readonly cycle?: boolean;
  readonly ownedBy?: { readonly table: QualifiedName; readonly column: string } | null;
  /** `SEQUENCE NAME`, of an identity column. */
  readonly sequenceName?: QualifiedName;
}

export interface CreateSequence extends Span {
  readonly kind: 'createSequence';
  readonly temporary?: boolean;
  readonly name: QualifiedName;
  readonly ifNotExists: boolean;
  readonly options: SequenceOptions;
}

export interface AlterSequence extends Span {
  readonly kind: 'alterSequence';
  readonly name: QualifiedName;
  readonly ifExists: boolean;
  readonly options: SequenceOptions;
}

/** With no name, the schema is named after its owner. */
export interface CreateSchema extends Span {
  readonly kind: 'createSchema';
  readonly name?: string;
  readonly ifNotExists: boolean;
  readonly owner?: RoleName;
}

export interface CreateDomain extends Span {
  readonly kind: 'createDomain';
  readonly name: QualifiedName;
  readonly type: TypeName;
  readonly collation?: QualifiedName;
  readonly notNull: boolean;
  readonly default?: Expression;
  readonly checks: readonly CheckConstraint[];
}

export interface AlterDomain extends Span {
  readonly kind: 'alterDomain';
  readonly name: QualifiedName;
  readonly change: DomainChange;
}

export type DomainChange =
  | { readonly kind: 'setDefault'; readonly expression: Expression }
  | { readonly kind: 'dropDefault' | 'setNotNull' | 'dropNotNull' }
  | { readonly kind: 'addConstraint'; readonly constraint: CheckConstraint }
  | { readonly kind: 'dropConstraint'; readonly name: string; readonly ifExists: boolean; readonly cascade: boolean }
  | { readonly kind: 'validateConstraint'; readonly name: string };

export interface CreateEnum extends Span {
  readonly kind: 'createEnum';
  readonly name: QualifiedName;
  readonly labels: readonly string[];
}

export interface AlterEnum extends Span {
  readonly kind: 'alterEnum';
  readonly name: QualifiedName;
  readonly change: EnumChange;
}

export type EnumChange =
  | {
      readonly kind: 'addValue';
      readonly label: string;
      readonly ifNotExists: boolean;
      readonly before?: string;
      readonly after?: string;
    }
  | { readonly kind: 'renameValue'; readonly label: string; readonly newLabel: string };

export interface CreateComposite extends Span {
  readonly kind: 'createComposite';
  readonly name: QualifiedName;
  readonly attributes: readonly TypedName[];
}

export interface AlterComposite extends Span {
  readonly kind: 'alterComposite';
  readonly name: QualifiedName;
  readonly changes: readonly AttributeChange[];
}

export type AttributeChange =
  | (TypedName & { readonly kind: 'add' })
  | (TypedName & { readonly kind: 'setType' })
  | (Identifier & { readonly kind: 'drop'; readonly ifExists: boolean });

export interface CreateExtension extends Span {
  readonly kind: 'createExtension';
  readonly name: string;
  readonly ifNotExists: boolean;
  readonly schema?: string;
}

/** A routine, with the types of its input parameters if they were given. */
export interface RoutineReference extends Span {
  readonly kind: 'function' | 'procedure' | 'routine';
  readonly name: QualifiedName;
  readonly parameterTypes?: readonly TypeName[];
}

/** Any object that DROP, RENAME, OWNER TO, SET SCHEMA, COMMENT or GRANT can name. */
export type ObjectReference =
  | RoutineReference
  | (Span & {
      readonly kind: 'table' | 'view' | 'index' | 'sequence' | 'type' | 'domain' | 'collation';
      readonly name: QualifiedName;
    })
  | (Span & { readonly kind: 'schema' | 'role' | 'database' | 'extension'; readonly name: string })
  /** A part of another object. An attribute of a composite type is a `column`. */
  | (Span & {
      readonly kind: 'column' | 'constraint' | 'domainConstraint' | 'trigger' | 'policy';
      readonly name: string;
      readonly parent: QualifiedName;
    });

/** The objects are all of one kind. DROP DATABASE is a statement of its own. */
export interface Drop extends Span {
  readonly kind: 'drop';
  readonly objects: readonly ObjectReference[];
  readonly ifExists: boolean;
  readonly cascade: boolean;
}

export interface Rename extends Span {
  readonly kind: 'rename';
  readonly object: ObjectReference;
  readonly ifExists: boolean;
  readonly newName: string;
}

export interface SetOwner extends Span {
  readonly kind: 'setOwner';
  readonly object: ObjectReference;
  readonly ifExists: boolean;
  readonly owner: RoleName;
}

export interface SetSchema extends Span {
  readonly kind: 'setSchema';
  readonly object: ObjectReference;
  readonly ifExists: boolean;
  readonly schema: string;
}

export interface Comment extends Span {
  readonly kind: 'comment';
  readonly object: ObjectReference;
  readonly text: string | null;
}

export interface Truncate extends Span {
  readonly kind: 'truncate';
  readonly tables: readonly QualifiedName[];
  readonly restartIdentity: boolean;
  readonly cascade: boolean;
}
