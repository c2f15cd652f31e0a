/** What binding one text needs. The grammar is recursive and the modules are not, so they call one another through this. */
import type { Field, SqlType } from '../../common/types/sql-type.ts';
import type { Source } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { Execution } from '../context.ts';
import type { Builtin } from '../functions/builtin.ts';
import type { ColumnReference, Expression } from '../syntax/tree/expression.ts';
import type { Query } from '../syntax/tree/query.ts';
import type { Write } from '../syntax/tree/write.ts';
import type { Expr, Variable } from './expr.ts';
import type { Name, Names } from './names.ts';
import type { Relation } from './relation.ts';
import type { Scope } from './scope.ts';

export interface SystemTable {
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly Field[];
  /** It records whatever it reads, as `execution.context.work.catalog` does by itself. */
  rows(execution: Execution): Iterable<Row>;
}

/** What exists without being created. Some of it runs SQL, and so stands above the binder, which is handed it. */
export interface Library {
  table(name: Name): SystemTable | undefined;
  tables(): readonly SystemTable[];
  functions(name: string): readonly Builtin[];
}

export interface OutputColumn {
  readonly name: string;
  readonly variable: Variable;
  /** Present if the column is a bare literal or parameter, which whoever takes the rows may still give a type. */
  readonly untyped?: Expr;
}

export interface BoundQuery {
  readonly relation: Relation;
  readonly columns: readonly OutputColumn[];
}

/** What is learnt about a statement as it is bound. */
export interface Findings {
  /** The type of each `$n`, once its context has given it one. */
  readonly parameters: (SqlType | undefined)[];
  writes: boolean;
  subqueries: boolean;
  /** How many more queries may be bound. Views that each name another twice would otherwise never finish. */
  allowance: number;
  /** See `Prepared.isolated`. */
  isolated: boolean;
}

export interface Binder {
  /** The text that the syntax tree's offsets refer to. */
  readonly text: string;
  readonly names: Names;
  readonly library: Library;
  readonly findings: Findings;
  /** Gives a meaning to names that are no columns, such as a routine's variables. */
  readonly external?: (reference: ColumnReference) => Expr | undefined;
  expression(node: Expression, scope: Scope): Expr;
  /** A write gives its RETURNING columns. Unless `untyped`, literals among the columns are text. */
  query(node: Query | Write, outer: Scope, untyped?: boolean): BoundQuery;
  /** The binder for a stored text that this statement needs. */
  stored(source: Source): Binder;
}
