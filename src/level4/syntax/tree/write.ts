/** INSERT, UPDATE and DELETE. */
import type { Expression } from './expression.ts';
import type { Identifier, QualifiedName, Span, Subscript } from './name.ts';
import type { FromItem, Query, Target, With } from './query.ts';
import type { IndexElement } from './schema.ts';

export type Write = Insert | Update | Delete;

export interface WriteClauses extends Span {
  readonly with?: With;
  readonly table: QualifiedName;
  readonly alias?: string;
  readonly returning?: readonly Target[];
}

export interface Insert extends WriteClauses {
  readonly kind: 'insert';
  readonly columns?: readonly AssignmentTarget[];
  readonly overriding?: 'system' | 'user';
  /** Absent for DEFAULT VALUES. */
  readonly source?: Query;
  readonly onConflict?: OnConflict;
}

export interface Update extends WriteClauses {
  readonly kind: 'update';
  readonly assignments: readonly Assignment[];
  readonly from: readonly FromItem[];
  readonly where?: Expression;
  readonly currentOf?: Identifier;
}

export interface Delete extends WriteClauses {
  readonly kind: 'delete';
  readonly using: readonly FromItem[];
  readonly where?: Expression;
  readonly currentOf?: Identifier;
}

/** A column, or a part of one: `tags[1]`, `address.city`. */
export interface AssignmentTarget extends Span {
  readonly name: string;
  readonly path: readonly (Subscript | (Identifier & { readonly kind: 'field' }))[];
}

/** `a = value`, or `(a, b) = value`, where the parser has checked that the value is a `row` or a scalar `subquery`. */
export type Assignment =
  | (Span & { readonly kind: 'single'; readonly target: AssignmentTarget; readonly value: Expression })
  | (Span & { readonly kind: 'multiple'; readonly targets: readonly AssignmentTarget[]; readonly value: Expression });

export interface OnConflict extends Span {
  readonly target?: ConflictTarget;
  /** Absent for DO NOTHING. */
  readonly update?: { readonly assignments: readonly Assignment[]; readonly where?: Expression };
}

export type ConflictTarget =
  | (Span & { readonly kind: 'index'; readonly elements: readonly IndexElement[]; readonly where?: Expression })
  | (Span & { readonly kind: 'constraint'; readonly name: string });
