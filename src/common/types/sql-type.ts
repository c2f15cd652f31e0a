import type { ByteCursor } from '../bytes.ts';
import type { Datum, Value } from '../values/value.ts';

/** What reading and printing a value may depend on. */
export interface Locale {
  readonly timeZone: string;
  /** When the transaction began, in microseconds since 1970. */
  readonly now: number;
}

/** PostgreSQL's `typcategory`, which steers the choice among casts and overloads. */
export type Category = 'A' | 'B' | 'C' | 'D' | 'E' | 'I' | 'N' | 'P' | 'S' | 'T' | 'U' | 'V' | 'X' | 'Z';

export type HashKey = string | number | bigint | boolean;

/** Equality and order of a type's values. NULL never reaches these. */
export interface Ordering<T extends Datum = Datum> {
  compare(a: T, b: T): number;
  /** An abbreviation that keeps the order: a < b implies rank(a) ≤ rank(b), equal values rank equally. Never NaN. */
  rank(value: T): number;
  /** The same `Map` key when the values compare equal and, unless `coarse`, only then. */
  hashKey(value: T): HashKey;
  readonly coarse?: boolean;
  /** Of text, or an array of it, that is not ordered by code point. */
  readonly collator?: Collator;
}

/** One order of text. There is one object for each, so they are compared by identity. */
export interface Collator {
  readonly key: string;
  readonly language: string;
  /** Only a string itself is equal to it. */
  readonly deterministic: boolean;
  compare(a: string, b: string): number;
}

export interface Collation {
  readonly id: number;
  readonly name: string;
  /** Absent for the order of code points. */
  readonly collator?: Collator;
  /** Of an expression: it comes from a COLLATE clause. */
  readonly explicit?: boolean;
  /** Of an expression: the name of another that has as good a claim, so that it has neither. */
  readonly rival?: string;
}

/** The `(n)` of `varchar(n)` and the like, packed into one number as PostgreSQL's `atttypmod` is. */
export interface Modifier<T extends Datum = Datum> {
  pack(args: readonly number[]): number;
  /** The type's full name, as `format_type` gives it. */
  label(typmod: number): string;
  /** Rounds, pads or refuses a value. An explicit cast may cut text short; an assignment may not. */
  apply(value: T, typmod: number, explicit: boolean): T;
}

/** PostgreSQL's binary format of a type's values, as its `typsend` and `typreceive` have it. NULL never reaches these. */
export interface BinaryForm<T extends Datum = Datum> {
  encode(value: T, locale: Locale): Uint8Array;
  /** `input` holds one value. Copy any bytes that the result keeps, since the caller may reuse them. */
  decode(input: ByteCursor, locale: Locale): T;
}

export const noTypmod = -1;

export interface Field {
  readonly name: string;
  readonly type: SqlType;
  readonly typmod: number;
  readonly collation?: Collation;
}

/** Everything about one SQL type. Two types are the same when their `oid`s are. */
export interface SqlType<T extends Datum = Datum> {
  readonly oid: number;
  /** The oid of the array of this type, or 0 if it has none. */
  readonly arrayOid: number;
  /** As in `pg_type`: `int4`. */
  readonly name: string;
  /** As in messages and results: `integer`. */
  readonly label: string;
  readonly category: Category;
  readonly preferred?: boolean;
  /** PostgreSQL's `typlen`: bytes, or -1 where it varies. */
  readonly length: number;
  /** Absent where values cannot be compared, as with `json`. */
  readonly ordering?: Ordering<T>;
  readonly modifier?: Modifier<T>;
  /** Of an array: the type of its elements. */
  readonly element?: SqlType;
  /** Of a composite type or a record whose shape is known. */
  readonly fields?: readonly Field[];
  /** Of an enum: its values, in order. */
  readonly members?: readonly T[];
  /** Of a domain: the type beneath it, which is never itself a domain. */
  readonly base?: SqlType;
  /** Of a domain: the modifier of that type. */
  readonly baseTypmod?: number;
  /** Of a domain, or an array of one: the collation that it was declared with. */
  readonly collation?: Collation;
  parse(text: string, locale: Locale): T;
  print(value: T, locale: Locale): string;
  /** Use it through `toBinary` and `fromBinary`, which handle NULL and refuse bytes that are left over. */
  readonly binary: BinaryForm<T>;
  /** A fresh JavaScript value that shares nothing mutable with the database. Absent where it is the value itself. */
  toJs?(value: T, locale: Locale): unknown;
  /** Reads a parameter that is neither null nor undefined, copying whatever is mutable. */
  fromJs(input: unknown, locale: Locale): Value;
}
