/**
 * What all syntax trees share: positions, names and type names.
 *
 * A tree is immutable and says what was written, not what it means: no name in it has been looked up.
 * Identifiers are already folded and cut. A clause that was left out is `undefined`, or an empty list.
 */
import type { Expression } from './expression.ts';

/** Offsets into the SQL text, in UTF-16 units: `text.slice(start, end)` parses to the same node. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Identifier extends Span {
  readonly name: string;
}

/** `name`, `schema.name` or `database.schema.name`. */
export interface QualifiedName extends Span {
  readonly database?: string;
  readonly schema?: string;
  readonly name: string;
  /** Of a table: ONLY stood before it. */
  readonly only?: boolean;
}

/**
 * A type under its name in `pg_type`. The standard's spellings (`integer`, `double precision`…) have the schema
 * `pg_catalog`. An interval's modifiers are PostgreSQL's mask of fields (0x7fff for all), then its precision.
 */
export interface TypeName extends QualifiedName {
  readonly modifiers: readonly number[];
  readonly array: boolean;
  /** `table.column%TYPE`, in a routine's signature. The parts of the name are then those of the column. */
  readonly ofColumn?: boolean;
}

/** A role by name, or one of the key words that stand for a role. */
export type RoleName =
  | (Span & { readonly kind: 'named'; readonly name: string })
  | (Span & { readonly kind: 'public' | 'current_user' | 'session_user' });

/** One item of a list like `(format csv, header)`. `value` is a word, string or number as text, or `*`. */
export interface Option extends Span {
  readonly name: string;
  readonly value?: string | readonly string[];
}

/** `[index]`, or `[lower:upper]` where either bound may be left out. */
export type Subscript =
  | (Span & { readonly kind: 'index'; readonly index: Expression })
  | (Span & { readonly kind: 'slice'; readonly lower?: Expression; readonly upper?: Expression });
