/** Queries. Any of the three kinds may carry WITH, ORDER BY, limits and locks; parentheses leave no node. */
import type { Call, Expression, SortKey, Window } from './expression.ts';
import type { Identifier, QualifiedName, Span, TypeName } from './name.ts';
import type { Write } from './write.ts';

export type Query = Select | Values | SetOperation;

export interface QueryClauses extends Span {
  readonly with?: With;
  readonly orderBy?: readonly SortKey[];
  /** `LIMIT ALL` arrives as a null literal, `FETCH FIRST ROW ONLY` as 1. */
  readonly limit?: Expression;
  readonly withTies?: boolean;
  readonly offset?: Expression;
  readonly locks?: readonly LockingClause[];
}

/** `TABLE t` arrives as `SELECT * FROM t`. */
export interface Select extends QueryClauses {
  readonly kind: 'select';
  /** True for DISTINCT ON as well. */
  readonly distinct: boolean;
  readonly distinctOn?: readonly Expression[];
  readonly targets: readonly Target[];
  readonly from: readonly FromItem[];
  readonly where?: Expression;
  readonly groupBy: readonly GroupingItem[];
  /** `GROUP BY DISTINCT` */
  readonly groupDistinct: boolean;
  readonly having?: Expression;
  readonly windows: readonly NamedWindow[];
}

export interface Values extends QueryClauses {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expression[])[];
}

export interface SetOperation extends QueryClauses {
  readonly kind: 'setOperation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly left: Query;
  readonly right: Query;
}

export interface Target extends Span {
  readonly expression: Expression;
  readonly alias?: string;
}

export interface NamedWindow extends Span {
  readonly name: string;
  readonly window: Window;
}

export type GroupingItem = Expression | GroupingSet;

/** `(a, b)` among the items is a `row` expression, and the empty set `()` is a `row` with no fields. */
export type GroupingSet =
  | (Span & { readonly kind: 'rollup' | 'cube'; readonly items: readonly Expression[] })
  | (Span & { readonly kind: 'groupingSets'; readonly items: readonly GroupingItem[] });

export interface LockingClause extends Span {
  readonly strength: 'update' | 'no key update' | 'share' | 'key share';
  readonly tables: readonly QualifiedName[];
  readonly wait?: 'nowait' | 'skip locked';
}

export interface With extends Span {
  readonly recursive: boolean;
  readonly members: readonly WithMember[];
}

export interface WithMember extends Span {
  readonly name: string;
  readonly columns: readonly Identifier[];
  readonly materialized?: boolean;
  readonly statement: Query | Write;
}

export type FromItem = TableReference | DerivedTable | FunctionTable | Join;

export interface Alias extends Span {
  readonly name: string;
  readonly columns: readonly Identifier[];
}

export interface TableReference extends Span {
  readonly kind: 'table';
  readonly name: QualifiedName;
  readonly alias?: Alias;
  readonly systemTime?: SystemTime;
}

export type SystemTime =
  | (Span & { readonly kind: 'asOf'; readonly point: Expression })
  | (Span & { readonly kind: 'between'; readonly from: Expression; readonly to: Expression })
  | (Span & { readonly kind: 'all' });

export interface DerivedTable extends Span {
  readonly kind: 'derived';
  readonly query: Query;
  readonly lateral: boolean;
  readonly alias?: Alias;
}

/** A function in FROM, which is always lateral. With a column definition list, the alias names no columns. */
export interface FunctionTable extends Span {
  readonly kind: 'function';
  readonly call: Call;
  readonly ordinality: boolean;
  readonly alias?: Alias;
  readonly columnDefinitions?: readonly TypedName[];
}

/** A name with a type: a column of a function's result, or an attribute of a composite type. */
export interface TypedName extends Span {
  readonly name: string;
  readonly type: TypeName;
  readonly collation?: QualifiedName;
}

/** A CROSS JOIN is an inner join with no condition. */
export interface Join extends Span {
  readonly kind: 'join';
  readonly type: 'inner' | 'left' | 'right' | 'full';
  readonly left: FromItem;
  readonly right: FromItem;
  readonly natural: boolean;
  readonly on?: Expression;
  readonly using?: readonly Identifier[];
  /** `USING (…) AS name` */
  readonly usingAlias?: string;
  readonly alias?: Alias;
}
