/** Bound writes. A write is a relation too: its rows are those that it wrote, and RETURNING is a projection of them. */
import type {
  CheckDefinition,
  ForeignKeyDefinition,
  Id,
  IndexDefinition,
  TableDefinition,
  WriteEvent,
} from '../../level2/definitions.ts';
import type { Expr, Variable } from './expr.ts';
import type { PartitionTree, Relation } from './relation.ts';
import type { BoundTrigger } from './trigger.ts';

export interface SlotValue {
  readonly slot: number;
  readonly expr: Expr;
}

/** The key expressions of the tree are over the `slots` of the partitioned table's rules. */
export interface PartitionRules {
  readonly tree: PartitionTree;
  readonly leaves: readonly TableRules[];
}

/** A condition that a row must meet for a write to go on. It has variables of its own. */
export interface PolicyCheck {
  /** As the error names them. Only a restrictive policy is named. */
  readonly table: string;
  readonly policy?: string;
  readonly condition: Expr;
  readonly slots: ReadonlyMap<Variable, number>;
}

/** What the policies of a table ask of one role, over the variables of one scan. */
export interface Policies {
  /** The conditions on the rows that a command finds. */
  filters(command: 'select' | 'update' | 'delete'): Expr[];
  /** The same, for where a row that fails is an error. */
  ofOldRow(command: 'select' | 'update'): PolicyCheck[];
  ofNewRow(command: 'select' | 'insert' | 'update'): PolicyCheck[];
}

/** All that a row of a table must obey. The expressions are over `slots`. */
export interface TableRules {
  readonly table: TableDefinition;
  readonly slots: ReadonlyMap<Variable, number>;
  readonly generated: readonly SlotValue[];
  /** A column's value, once it has met its domains. Undefined if its type has no domain in it. */
  domainCheck(slot: number): Expr | undefined;
  readonly checks: readonly { readonly definition: CheckDefinition; readonly condition: Expr }[];
  /** The conditions of the views with CHECK OPTION that it is written through. Each has variables of its own. */
  readonly viewChecks: readonly {
    readonly view: string;
    readonly condition: Expr;
    readonly slots: ReadonlyMap<Variable, number>;
  }[];
  /** What row security asks of a row that is written. */
  readonly policyChecks?: readonly PolicyCheck[];
  readonly indexes: readonly {
    readonly definition: IndexDefinition;
    readonly expressions: readonly Expr[];
    readonly where: Expr | undefined;
  }[];
  /** Of a partition: whether a row belongs in it. */
  readonly bound?: Expr;
  /** Of a partitioned table, whose partitions do the writing. */
  readonly partitions?: PartitionRules;
  readonly foreignKeys: readonly ForeignKeyDefinition[];
  readonly referencedBy: readonly ForeignKeyDefinition[];
  /** `set` are the columns that an UPDATE sets. */
  triggers(event: WriteEvent, set: readonly number[]): readonly BoundTrigger[];
  /** `table` only stands for a view, whose INSTEAD OF triggers do the writing. */
  readonly instead?: boolean;
}

interface WriteNode {
  readonly rules: TableRules;
  /** Above the write these are the new row, or the deleted one. In its own expressions they are the old row. */
  readonly slots: ReadonlyMap<Variable, number>;
  /** For RETURNING: the row as it was before an insert or update, or is after a delete. NULL where there is none. */
  readonly otherVersion?: ReadonlyMap<Variable, number>;
  readonly input: Relation;
  /** Whether its rows are the statement's count: not so inside WITH. */
  readonly counted: boolean;
}

export interface OnConflict {
  readonly arbiters: readonly Id[];
  /** No key was named, so those that only a partition has count too. */
  readonly anyKey?: boolean;
  readonly update?: {
    readonly excluded: ReadonlyMap<Variable, number>;
    /** What the row that is there must meet: the conditions of the views that it is written through. */
    readonly visibility: readonly { readonly view: string; readonly condition: Expr }[];
    /** What row security asks of the row that is there, and of what it becomes. */
    readonly policyChecks?: { readonly old: readonly PolicyCheck[]; readonly new: readonly PolicyCheck[] };
    readonly assignments: readonly SlotValue[];
    readonly where: Expr | undefined;
  };
}

export interface Insert extends WriteNode {
  readonly kind: 'insert';
  /** Over the input. Slots that are left out are NULL. */
  readonly values: readonly SlotValue[];
  readonly onConflict?: OnConflict;
}

/** The input holds a scan of the table, with the variables of `slots`. */
export interface Update extends WriteNode {
  readonly kind: 'update';
  readonly assignments: readonly SlotValue[];
}

export interface Delete extends WriteNode {
  readonly kind: 'delete';
}

export type Write = Insert | Update | Delete;
