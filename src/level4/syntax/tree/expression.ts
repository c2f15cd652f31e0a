/**
 * Expressions. The kinds are few because the parser lowers special syntax as PostgreSQL does: EXTRACT, TRIM,
 * AT TIME ZONE, CURRENT_DATE and their like are calls, LIKE and SIMILAR TO are operators, typed literals are casts.
 */
import type { Identifier, QualifiedName, Span, Subscript, TypeName } from './name.ts';
import type { Query } from './query.ts';

export type Expression =
  | NumberLiteral
  | StringLiteral
  | BooleanLiteral
  | NullLiteral
  | Parameter
  | DefaultMarker
  | ColumnReference
  | Star
  | FieldSelection
  | Subscripting
  | Operator
  | Logical
  | Not
  | IsTest
  | DistinctTest
  | Between
  | InList
  | QuantifiedArray
  | QuantifiedQuery
  | Subquery
  | Case
  | Cast
  | Collate
  | ArrayConstructor
  | RowConstructor
  | Call;

/** Decimal text, perhaps with a minus, a point or an exponent. `0x1F` and `1_000` arrive as `31` and `1000`. */
export interface NumberLiteral extends Span {
  readonly kind: 'number';
  readonly text: string;
}

export interface StringLiteral extends Span {
  readonly kind: 'string';
  readonly value: string;
}

export interface BooleanLiteral extends Span {
  readonly kind: 'boolean';
  readonly value: boolean;
}

export interface NullLiteral extends Span {
  readonly kind: 'null';
}

/** `$1` has the number 1. */
export interface Parameter extends Span {
  readonly kind: 'parameter';
  readonly number: number;
}

/** `DEFAULT` parses wherever an expression does; the binder knows where it is allowed. */
export interface DefaultMarker extends Span {
  readonly kind: 'default';
}

/** `name`, `table.name`, `schema.table.name`… */
export interface ColumnReference extends Span {
  readonly kind: 'column';
  readonly qualifiers: readonly string[];
  readonly name: string;
}

/** `*` or `table.*`; with an operand, `(operand).*`. */
export interface Star extends Span {
  readonly kind: 'star';
  readonly qualifiers: readonly string[];
  readonly operand?: Expression;
}

/** `(operand).name` */
export interface FieldSelection extends Span {
  readonly kind: 'field';
  readonly operand: Expression;
  readonly name: string;
}

/** `operand[1][2:3]`: adjacent subscripts address one array, so they share a node. */
export interface Subscripting extends Span {
  readonly kind: 'subscript';
  readonly operand: Expression;
  readonly subscripts: readonly Subscript[];
}

/** A prefix operator has no `left`. */
export interface Operator extends Span {
  readonly kind: 'operator';
  readonly operator: string;
  readonly left?: Expression;
  readonly right: Expression;
}

export interface Logical extends Span {
  readonly kind: 'and' | 'or';
  readonly operands: readonly Expression[];
}

export interface Not extends Span {
  readonly kind: 'not';
  readonly operand: Expression;
}

export interface IsTest extends Span {
  readonly kind: 'is';
  readonly operand: Expression;
  readonly test: 'null' | 'true' | 'false' | 'unknown';
  readonly negated: boolean;
}

/** `left IS [NOT] DISTINCT FROM right` */
export interface DistinctTest extends Span {
  readonly kind: 'distinct';
  readonly left: Expression;
  readonly right: Expression;
  readonly negated: boolean;
}

export interface Between extends Span {
  readonly kind: 'between';
  readonly operand: Expression;
  readonly low: Expression;
  readonly high: Expression;
  readonly symmetric: boolean;
  readonly negated: boolean;
}

export interface InList extends Span {
  readonly kind: 'in';
  readonly operand: Expression;
  readonly list: readonly Expression[];
  readonly negated: boolean;
}

/** `operand = ANY (array)` */
export interface QuantifiedArray extends Span {
  readonly kind: 'quantifiedArray';
  readonly operand: Expression;
  readonly operator: string;
  readonly quantifier: 'any' | 'all';
  readonly array: Expression;
}

/** `operand = ANY (query)`. `IN (query)` arrives as `= ANY`, and `NOT IN (query)` as a `not` around that. */
export interface QuantifiedQuery extends Span {
  readonly kind: 'quantifiedQuery';
  readonly operand: Expression;
  readonly operator: string;
  readonly quantifier: 'any' | 'all';
  readonly query: Query;
}

/** `(query)`, `EXISTS (query)` or `ARRAY(query)`. */
export interface Subquery extends Span {
  readonly kind: 'subquery';
  readonly form: 'scalar' | 'exists' | 'array';
  readonly query: Query;
}

export interface Case extends Span {
  readonly kind: 'case';
  readonly operand?: Expression;
  readonly branches: readonly CaseBranch[];
  readonly otherwise?: Expression;
}

export interface CaseBranch extends Span {
  readonly condition: Expression;
  readonly result: Expression;
}

export interface Cast extends Span {
  readonly kind: 'cast';
  readonly operand: Expression;
  readonly type: TypeName;
}

export interface Collate extends Span {
  readonly kind: 'collate';
  readonly operand: Expression;
  readonly collation: QualifiedName;
}

/** `ARRAY[…]`. The inner brackets of `ARRAY[[1], [2]]` are constructors too. */
export interface ArrayConstructor extends Span {
  readonly kind: 'array';
  readonly elements: readonly Expression[];
}

/** `ROW(a, b)` or `(a, b)`. */
export interface RowConstructor extends Span {
  readonly kind: 'row';
  readonly fields: readonly Expression[];
}

/** A call of any function, aggregate or window function. One lowered from special syntax is in `pg_catalog`. */
export interface Call extends Span {
  readonly kind: 'call';
  readonly name: QualifiedName;
  readonly args: readonly Expression[];
  /** The names of the last arguments, for `name => value`; named arguments always follow the others. */
  readonly argumentNames?: readonly string[];
  /** `count(*)` */
  readonly star?: boolean;
  readonly distinct?: boolean;
  /** The last argument is marked VARIADIC. */
  readonly variadic?: boolean;
  readonly orderBy?: readonly SortKey[];
  readonly withinGroup?: readonly SortKey[];
  readonly filter?: Expression;
  readonly over?: Window;
  readonly json?: JsonClauses;
  readonly jsonQuery?: JsonQuery;
}

/** Of JSON_VALUE and its like, of JSON_TABLE, or of one of its columns. A NESTED column is a `table`. */
export interface JsonQuery {
  readonly form: 'exists' | 'value' | 'query' | 'table' | 'ordinality';
  /** The names of the arguments from the third on. */
  readonly passing?: readonly string[];
  readonly returning?: TypeName;
  readonly wrapper?: 'without' | 'conditional' | 'unconditional';
  readonly omitsQuotes?: boolean;
  /** The place of the argument that it then gives. If absent, it gives NULL. */
  readonly onEmpty?: number | 'error';
  readonly onError?: number | 'error';
  readonly name?: string;
  readonly path?: string;
  readonly columns?: readonly JsonQuery[];
}

/** Of JSON_OBJECT and its like. The arguments of an object are its keys and values, in turn. */
export interface JsonClauses {
  readonly isObject: boolean;
  readonly isAggregate: boolean;
  /** The places of the arguments that are marked FORMAT JSON. */
  readonly formatted: readonly number[];
  readonly absentOnNull: boolean;
  readonly uniqueKeys: boolean;
  readonly returning?: TypeName;
}

/** `USING <` and `USING >` arrive as ascending and descending. */
export interface SortKey extends Span {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nulls?: 'first' | 'last';
}

export interface Window extends Span {
  /** The named window that this one builds on. */
  readonly base?: Identifier;
  /** `OVER w` with no parentheses, which unlike `OVER (w)` may name a window that has a frame. */
  readonly bare: boolean;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly frame?: Frame;
}

/** The parser has checked that `from` can come before `to`. */
export interface Frame extends Span {
  readonly unit: 'rows' | 'range' | 'groups';
  readonly from: FrameBound;
  readonly to: FrameBound;
  readonly exclude?: 'currentRow' | 'group' | 'ties';
}

export type FrameBound =
  | (Span & { readonly kind: 'unboundedPreceding' | 'currentRow' | 'unboundedFollowing' })
  | (Span & { readonly kind: 'preceding' | 'following'; readonly offset: Expression });
