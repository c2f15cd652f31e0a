/**
 * The shape of a built-in function. An operator is a function whose name is its symbol, with one parameter
 * (prefix) or two. The comparisons `= <> < <= > >=` are no entries: they come from a type's `ordering`.
 *
 * An implementation is called with its arguments, already cast to `params`, and then the `CallContext`.
 * The arguments of a variadic parameter arrive as one JavaScript array, which may hold nulls.
 *
 * The caller tells the meter of the arguments. An implementation that does more than read them once and make a result
 * of about their size must declare the rest: see common/meter.ts.
 */
import type { Collator, Field, Locale, SqlType } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import type { RoutineDefinition } from '../../level2/definitions.ts';

/** What a function may know of the session that calls it. */
export interface CallContext extends Locale {
  /** The wall clock, in microseconds since 1970. */
  clock(): number;
  /** When the statement began, in microseconds since 1970. */
  readonly statementTime: number;
  /** A number in [0, 1). */
  random(): number;
}

/** The types of one call, with polymorphic parameters resolved and variadic arguments listed one by one. */
export interface CallTypes {
  readonly args: readonly SqlType[];
  /** That of the arguments' collation. */
  readonly collator?: Collator;
  readonly returns: SqlType;
}

export interface Signature {
  readonly name: string;
  /** Absent for `pg_catalog`. */
  readonly schema?: 'information_schema';
  /** PostgreSQL has it in an extension. So it is found in any schema, unless a created routine has its name there. */
  readonly extension?: boolean;
  readonly params: readonly SqlType[];
  /** The last parameter takes one or more arguments of its type. */
  readonly variadic?: boolean;
  /** How many trailing parameters have defaults. */
  readonly optional?: number;
  /** For calls that name their arguments: `make_interval(days => 3)`. */
  readonly paramNames?: readonly string[];
  readonly returns: SqlType;
}

/**
 * `immutable`: the arguments decide. `stable`: the `Locale` too. `reading`: the database or the session too, so that
 * a commit cannot call it again to validate a read. `volatile`: may differ at each call.
 */
export type Volatility = 'immutable' | 'stable' | 'reading' | 'volatile';

/** The binder has checked the arguments against the signature, so each implementation names its own types. */
export type Implementation<R> = (...args: never[]) => R;

interface PlainFunction extends Signature {
  /** The values of the `optional` parameters. */
  readonly defaults?: readonly Value[];
  /** Unless set, a NULL argument gives NULL (or no rows) without a call. */
  readonly acceptsNull?: boolean;
  /** `VARIADIC` with a NULL array passes no arguments. Unless set, it gives NULL. */
  readonly nullSpreadsToNothing?: boolean;
  readonly volatility: Volatility;
  /** Present if it stands for a function that was created. */
  readonly routine?: RoutineDefinition;
  /** What its column is called in FROM, if not by the function's name. */
  readonly resultName?: string;
}

export interface ScalarFunction extends PlainFunction {
  readonly kind: 'scalar';
  /** It is `stable` only because it casts its arguments to text, and so is immutable where those casts are. */
  readonly castsToText?: boolean;
  specialize(types: CallTypes): Implementation<Value>;
}

/** Gives values lazily. With `columns`, each value is an array with one value for each of them. */
export interface SetFunction extends PlainFunction {
  readonly kind: 'set';
  readonly columns?: readonly Field[];
  specialize(types: CallTypes): Implementation<Iterable<Value>>;
}

/** The running state of one aggregate over one group. `result` may be asked between `add`s, as windows do. */
export interface Accumulator {
  add(first: Value, second: Value): void;
  /** Takes back a value that was added, as a window's frame moves on. False if it cannot, and must be started again. */
  remove?(first: Value): boolean;
  result(): Value;
}

export interface AggregateFunction extends Signature {
  readonly kind: 'aggregate';
  /** Unless set, a row whose first argument is NULL is passed over. */
  readonly acceptsNull?: boolean;
  /** Called as `f(direct) WITHIN GROUP (ORDER BY x)`: `params` is (x, direct), and rows arrive sorted. */
  readonly orderedSet?: boolean;
  specialize(types: CallTypes): (context: CallContext) => Accumulator;
}

/** The current row of a sorted partition, as a window function sees it. Rows count from 0; ends are exclusive. */
export interface WindowRow {
  readonly index: number;
  readonly partitionSize: number;
  readonly peerStart: number;
  readonly peerEnd: number;
  readonly peerGroup: number;
  readonly frameSize: number;
  /** The index in the partition of the frame's `n`th row. */
  frameRow(n: number): number;
  argument(argument: number, row: number): Value;
}

export interface WindowFunction extends Signature {
  readonly kind: 'window';
  compute(row: WindowRow): Value;
}

export type Builtin = ScalarFunction | SetFunction | AggregateFunction | WindowFunction;
