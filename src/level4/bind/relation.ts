/**
 * Bound relations: a tree of operators whose columns are variables. A node sees its inputs' variables, those of the
 * left side of any join that it is on the right of, and those of the queries around it.
 *
 * The binder's tree can run as it is. The planner gives an equal one, with the optional parts here filled in.
 */

import type { Ordering } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import type { PartitionKey, Source, TableDefinition } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { State } from '../../level3/state.ts';
import type { Execution } from '../execution.ts';
import type { Accumulator, CallContext, Volatility, WindowFunction } from '../functions/builtin.ts';
import type { RowMode } from '../locks/lock.ts';
import type { Router } from '../partitions/router.ts';
import type { LockingClause } from '../syntax/tree/query.ts';
import type { Comparator, Comparison, Expr, Variable } from './expr.ts';
import type { Policies, Write } from './write-tree.ts';

/** A relation, and which of its variables are the answer. */
export interface Rows {
  readonly relation: Relation;
  readonly columns: readonly Variable[];
}

export interface Computed {
  readonly variable: Variable;
  readonly expr: Expr;
}

/** A value that rows are grouped or matched by. */
export interface GroupKey {
  readonly expr: Expr;
  readonly ordering: Ordering;
}

export interface SortKey extends GroupKey {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface RangeEnd {
  readonly expr: Expr;
  readonly inclusive: boolean;
  /** NULL means that there is no such end, and not that no row matches. */
  readonly optional?: boolean;
}

/** A condition that an inverted index can answer: an operator on one of its keys, or an AND or an OR of such. */
export type TokenCondition = { readonly condition: Expr } & (
  | { readonly column: number; readonly operator: string; readonly operand: Expr }
  | { readonly parts: readonly TokenCondition[] }
);

/** A way through one index. */
export interface IndexPath {
  /** Its place among the table's indexes. */
  readonly index: number;
  /** The values of the first parts of the key. `any` is an array of values, and `null` finds NULL. */
  readonly equal: readonly { readonly expr: Expr; readonly match: 'value' | 'any' | 'null' }[];
  /** The least and greatest values of the next part. */
  readonly least?: RangeEnd;
  readonly greatest?: RangeEnd;
  readonly backward: boolean;
  /** Whether something above relies on the order. */
  readonly ordered: boolean;
  /** Of a path through the whole of the first index: an inverted one that says which rows to visit. */
  readonly search?: { readonly index: number; readonly conditions: readonly TokenCondition[] };
}

/** A table and those beneath it. Only a partitioned one has a key and a router, which gives places among `children`. */
export interface PartitionTree {
  readonly table: TableDefinition;
  readonly key: readonly Expr[];
  readonly router?: Router;
  readonly children: readonly PartitionTree[];
}

/** A constraint on one part of the key of a partitioned table. */
export interface KeyConstraint extends Constraint {
  readonly table: TableDefinition;
  readonly part: number;
}

export interface Partitioned {
  readonly tree: PartitionTree;
  /** The rows of each partition that holds some, in the scan's own variables. */
  readonly leaves: ReadonlyMap<TableDefinition, Relation>;
  /** What rules partitions out as the plan runs. */
  readonly constraints: readonly KeyConstraint[];
}

export interface Scan {
  readonly kind: 'scan';
  readonly table: TableDefinition;
  readonly alias: string;
  readonly slots: ReadonlyMap<Variable, number>;
  /** Binds the key or condition of one of the table's indexes over these variables. */
  bindStored(source: Source): Expr;
  /** Gives the column or expression of a key the collation that the key has. */
  asKey(expr: Expr, key: PartitionKey): Expr;
  /** Read this state and not the statement's. The past cannot change, so no read is recorded. */
  readonly past?: State;
  /** Unless a later commit could still be part of that past. */
  readonly pastIsOpen?: boolean;
  /** Present if the table is partitioned. It then has no path and no filters, since its partitions have. */
  readonly partitioned?: Partitioned;
  readonly path?: IndexPath;
  /** Conditions that can be tested again at commit, and so narrow the read constraint. */
  readonly filters?: readonly Expr[];
  /** More of them, from above a barrier. They are tested only on rows that have passed `filters`. */
  readonly laterFilters?: readonly Expr[];
  /** Present if row security holds for whoever reads it. The scan itself leaves no row out. */
  readonly policies?: Policies;
}

/** What a condition says of one column, by a value that is known before any row is made. `any` has an array. */
export interface Constraint {
  readonly operator: Comparator | 'any' | 'null';
  readonly value: Expr;
}

/** Among the rows that code makes, this ends a batch. A source that must wait for its rows yields it meanwhile. */
export const pause: Row = [];

/** Rows that code makes: a set-returning function, or a system table. */
export interface Generated {
  readonly kind: 'generated';
  readonly label: string;
  readonly columns: readonly Variable[];
  readonly args: readonly Expr[];
  readonly volatility: Volatility;
  readonly estimate: number;
  /** It records whatever it reads. */
  produce(args: readonly Value[], execution: Execution): Iterable<Row>;
  /** May give a relation that leaves out rows by the constraints on some columns. They are all still tested afterwards. */
  narrow?(constraintsOn: (column: Variable) => readonly Constraint[]): Generated;
  /** Narrowing it by an equality is cheap enough to do for each row of another relation. */
  readonly indexed?: boolean;
  /** May give a relation that leaves out the columns that are not needed. */
  only?(needs: ReadonlySet<Variable>): Generated;
}

export interface Values {
  readonly kind: 'values';
  readonly columns: readonly Variable[];
  readonly rows: readonly (readonly Expr[])[];
}

export interface Filter {
  readonly kind: 'filter';
  readonly input: Relation;
  readonly conditions: readonly Expr[];
}

/** Its input's rows. Nothing from above it is evaluated on a row that the input leaves out. */
export interface Barrier {
  readonly kind: 'barrier';
  readonly input: Relation;
  /** Values for the input's index scans, computed before any row is read. */
  readonly computed: readonly Computed[];
}

/** Adds columns to its input's. */
export interface Project {
  readonly kind: 'project';
  readonly input: Relation;
  readonly computed: readonly Computed[];
}

export interface Join {
  readonly kind: 'join';
  readonly type: 'inner' | 'left' | 'full' | 'semi' | 'anti';
  readonly left: Relation;
  readonly right: Relation;
  readonly conditions: readonly Expr[];
  /** The right side runs anew for each row of the left, and neither may be moved: sets in a select list. */
  readonly fixed?: boolean;
  /** Further conditions, each `left = right`, that are met through a hash table of the right side. */
  readonly keys?: readonly Comparison[];
}

export interface AggregateCall {
  readonly name: string;
  readonly variable: Variable;
  readonly args: readonly Expr[];
  /** Of `f(direct) WITHIN GROUP (…)`: the arguments that must be the same for a whole group. */
  readonly direct: readonly Expr[];
  readonly acceptsNull: boolean;
  readonly filter?: Expr;
  readonly distinct?: readonly GroupKey[];
  readonly order: readonly SortKey[];
  start(context: CallContext): Accumulator;
}

export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: Relation;
  readonly keys: readonly (GroupKey & Computed)[];
  /** Columns that the keys decide, taken from any row of the group. */
  readonly carried: readonly Variable[];
  readonly calls: readonly AggregateCall[];
  /** For ROLLUP and its like: the keys in each set, and the variable that tells which set a row is from. */
  readonly sets?: { readonly keys: readonly (readonly number[])[]; readonly variable: Variable };
}

export type FrameEdge =
  | { readonly kind: 'unboundedPreceding' | 'currentRow' | 'unboundedFollowing' }
  /** In a RANGE frame, `edge` compares the sort key with its value at this edge, and `offset` is only checked. */
  | { readonly kind: 'preceding' | 'following'; readonly offset: Expr; readonly edge?: Comparison };

export interface Frame {
  readonly unit: 'rows' | 'range' | 'groups';
  readonly from: FrameEdge;
  readonly to: FrameEdge;
  readonly exclude?: 'currentRow' | 'group' | 'ties';
}

export interface WindowCall {
  readonly variable: Variable;
  readonly args: readonly Expr[];
  readonly frame: Frame;
  readonly function: WindowFunction | AggregateCall;
}

/** Its input is sorted by `partition` and then by `order`. */
export interface Window {
  readonly kind: 'window';
  readonly input: Relation;
  readonly partition: readonly SortKey[];
  readonly order: readonly SortKey[];
  readonly calls: readonly WindowCall[];
}

export interface Sort {
  readonly kind: 'sort';
  readonly input: Relation;
  readonly keys: readonly SortKey[];
}

/** Keeps the first row for each value of the keys. */
export interface Distinct {
  readonly kind: 'distinct';
  readonly input: Relation;
  readonly keys: readonly GroupKey[];
}

export interface Limit {
  readonly kind: 'limit';
  readonly input: Relation;
  readonly count?: Expr;
  readonly offset?: Expr;
  readonly ties?: readonly GroupKey[];
}

/** A table whose rows FOR UPDATE or a relative locks. */
export interface LockedTable {
  readonly table: TableDefinition;
  /** The id of its row. */
  readonly id: Variable;
  /** Where a partitioned table is read: the id of the partition that the row is in, which must be `table`. */
  readonly partition?: Variable;
  readonly mode: RowMode;
  readonly wait: LockingClause['wait'];
}

export interface LockRows {
  readonly kind: 'lockRows';
  readonly input: Relation;
  readonly tables: readonly LockedTable[];
}

/** `union` keeps duplicates, and has any number of inputs. The others have two. */
export interface SetOperation {
  readonly kind: 'setOperation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly inputs: readonly Rows[];
  readonly columns: readonly Variable[];
}

/** A member of WITH, or the rows that the last step of a recursion found. */
export interface Shared {
  readonly name: string;
  /** Absent for the rows of a recursion. */
  readonly rows?: Rows;
  readonly writes: boolean;
  readonly materialized: boolean;
  references: number;
}

export interface With {
  readonly kind: 'with';
  readonly members: readonly Shared[];
  readonly input: Relation;
}

export interface SharedScan {
  readonly kind: 'sharedScan';
  readonly shared: Shared;
  readonly columns: readonly Variable[];
}

export interface Recursion {
  readonly kind: 'recursion';
  readonly seed: Rows;
  readonly step: Rows;
  readonly working: Shared;
  readonly all: boolean;
  readonly columns: readonly Variable[];
}

export type Relation =
  | Scan
  | Generated
  | Values
  | Filter
  | Barrier
  | Project
  | Join
  | Aggregate
  | Window
  | Sort
  | Distinct
  | Limit
  | LockRows
  | SetOperation
  | With
  | SharedScan
  | Recursion
  | Write;

/** What a SELECT with no FROM reads. */
export const oneRow: Values = { kind: 'values', columns: [], rows: [[]] };

export function filtered(input: Relation, conditions: readonly Expr[]): Relation {
  return conditions.length === 0 ? input : { kind: 'filter', input, conditions };
}

export function behindBarrier(input: Relation): Relation {
  return { kind: 'barrier', input, computed: [] };
}

export function projected(input: Relation, computed: readonly Computed[]): Relation {
  return computed.length === 0 ? input : { kind: 'project', input, computed };
}

export function sorted(input: Relation, keys: readonly SortKey[]): Relation {
  return keys.length === 0 ? input : { kind: 'sort', input, keys };
}

export function crossJoin(left: Relation, right: Relation): Relation {
  return { kind: 'join', type: 'inner', left, right, conditions: [] };
}
