/** What binding one text needs. The grammar is recursive and the modules are not, so they call one another through this. */

import type { Collation, Field, SqlType } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import type { Id, RoutineDefinition, Source, TriggerDefinition } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { Version } from '../../level3/history/version.ts';
import type { Execution } from '../execution.ts';
import type { Builtin } from '../functions/builtin.ts';
import type { Origin } from '../prepared.ts';
import type { ColumnReference, Expression } from '../syntax/tree/expression.ts';
import type { Query } from '../syntax/tree/query.ts';
import type { Do } from '../syntax/tree/routine.ts';
import type { Write } from '../syntax/tree/write.ts';
import type { Expr, Variable } from './expr.ts';
import type { Name, Names } from './names.ts';
import type { Generated, Relation } from './relation.ts';
import type { Scope } from './scope.ts';
import type { Trace } from './trace.ts';
import type { BoundTrigger } from './trigger.ts';

export interface SystemTable {
  readonly oid: number;
  /** The oid of its row type, which only the catalog knows. */
  readonly typeOid?: number;
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly Field[];
  /** It records whatever it reads, as `execution.txn.writeSet.catalog` does by itself. */
  rows(execution: Execution): Iterable<Row>;
  /** Of the tables that show the log: a relation that can be narrowed, and that ends where `past` does. */
  relation?(columns: readonly Variable[], past: Past | undefined): Generated;
  /** Of the tables that show the catalog: a relation that can be narrowed. */
  scan?(columns: readonly Variable[]): Generated;
}

export interface Directory<T> {
  readonly all: readonly T[];
  find(id: Id): T | undefined;
  named(name: string): readonly T[];
}

/** What `regproc` and its like can name, besides what was created. */
export interface BuiltinObjects {
  readonly routines: Directory<RoutineDefinition>;
  readonly operators: Directory<{ readonly id: Id; readonly name: string; readonly left: Id; readonly right: Id }>;
}

/** Runs the bodies of routines. `parameters` are the types of all of a routine's parameters, in one call. */
export interface Routines {
  /** What it gives takes the inputs, and gives the one result or the members of the set. */
  implement(
    routine: RoutineDefinition,
    parameters: readonly SqlType[],
    result: SqlType,
    library: Library,
    collation?: Collation,
  ): (args: readonly Value[], execution: Execution) => Value[];
  trigger(trigger: TriggerDefinition, binder: Binder): BoundTrigger['fire'];
  block(node: Do, library: Library): (execution: Execution) => void;
  /** Throws if the body has a mistake that shows without running it. */
  check(
    routine: RoutineDefinition,
    parameters: readonly SqlType[],
    result: SqlType,
    execution: Execution,
    library: Library,
  ): void;
  /** What in the body may make its result depend on more than its arguments. */
  impurityOf(routine: RoutineDefinition, library: Library): string | undefined;
}

/** Gives a meaning to the names of a routine. */
export interface External {
  /** A variable, a field of one, or `$n`. With `isColumn` the name is a column's too, which wins if this gives nothing. */
  value(reference: ColumnReference, isColumn?: boolean): Expr | undefined;
  /** A trigger's transition table: an expression of the row type, whose value is a list of such rows. */
  table(name: string): Expr | undefined;
}

/** What exists without being created. Some of it runs SQL, and so stands above the binder, which is handed it. */
export interface Library {
  table(name: Name): SystemTable | undefined;
  tables(): readonly SystemTable[];
  /** By its oid. */
  findTable(oid: number): SystemTable | undefined;
  functions(name: string): readonly Builtin[];
  builtins(): BuiltinObjects;
  readonly routines: Routines;
  /** Set for the keys of indexes. A domain changes no value, and a write has checked what it refuses. */
  readonly ignoresDomains?: boolean;
  /** `nextval` for an identity column, which takes no right on the sequence. */
  identity(sequence: Id): (execution: Execution) => Value;
}

export interface OutputColumn {
  readonly name: string;
  readonly variable: Variable;
  readonly origin?: Origin;
  /** Present if the column is a bare literal or parameter, which whoever takes the rows may still give a type. */
  readonly untyped?: Expr;
}

export interface BoundQuery {
  readonly relation: Relation;
  readonly columns: readonly OutputColumn[];
}

/** The database that AS OF names. */
export interface Past {
  readonly version: Version;
  /** Whether a later commit could come before the point, so that reading there is reading the present. */
  readonly open: boolean;
}

/** The transaction that a statement is being bound in, for working out the point of an AS OF. */
export interface Present {
  /** It runs nothing, and serves as the locale and the clock. */
  readonly execution: Execution;
  /** The parameters as they were passed, or else as values of their types. Without either, they are not known yet. */
  readonly args?: readonly unknown[];
  readonly bound?: readonly Value[];
  evaluate(expr: Expr, binder: Binder): Value;
}

/** What is learnt about a statement as it is bound. */
export interface Findings {
  /** The type of each `$n`, once its context has given it one. */
  readonly parameters: (SqlType | undefined)[];
  writes: boolean;
  /** Some table that it writes, or view with an INSTEAD OF trigger, is not temporary. */
  writesPermanent?: boolean;
  subqueries: boolean;
  /** See `Prepared.locks`. */
  locks?: 'in turn' | 'at once';
  /** It calls a routine or fires a trigger, which may write while it reads. */
  callsRoutines?: boolean;
  /** It writes values that were read as their columns' types, and so have met no domain yet. */
  loads?: boolean;
  /** How many more queries may be bound. Views that each name another twice would otherwise never finish. */
  allowance: number;
  /** See `Prepared.isolated`. */
  isolated: boolean;
  /** Absent for a text that is to be stored, and once a plan is made: a cached one must not keep a transaction alive. */
  present?: Present;
  /** The plan is good only for this transaction and these parameters. */
  transient?: boolean;
  /** An AS OF needed parameters that were not known, so today's schema was taken for its. */
  provisional?: boolean;
}

export interface Binder {
  /** The text that the syntax tree's offsets refer to. */
  readonly text: string;
  readonly names: Names;
  readonly library: Library;
  readonly findings: Findings;
  /** Present inside a table or view that is read AS OF a point. `names` are then those of that time. */
  readonly past?: Past;
  readonly external?: External;
  /** Filled in for this text alone, and not for the stored ones that it needs. */
  readonly trace?: Trace;
  expression(node: Expression, scope: Scope): Expr;
  /** A write gives its RETURNING columns. Unless `untyped`, literals among the columns are text. */
  query(node: Query | Write, outer: Scope, untyped?: boolean): BoundQuery;
  /** The binder for a stored text that this statement needs. A view's is bound with the rights of its `owner`. */
  stored(source: Source, owner?: Id): Binder;
  /** The binder for a name in this text that is read AS OF a point. */
  asOf(past: Past): Binder;
  /** The binder that reads the present, with the same rights. */
  today(): Binder;
}
