/**
 * Typed trees, in the shapes that PostgreSQL's analysis gives: literals have their types, every cast is a node, and IN,
 * BETWEEN and `*` are written out. Nothing is folded. A column refers to its range, and has no name until it is printed.
 */

import { spend } from '../../../../common/meter.ts';
import type { SqlType } from '../../../../common/types/sql-type.ts';
import type { Frame, JsonClauses } from '../../../syntax/tree/expression.ts';
import type { Join, LockingClause, SetOperation } from '../../../syntax/tree/query.ts';

interface Node<K extends string> {
  readonly kind: K;
  readonly type: SqlType;
  readonly typmod?: number;
  readonly args: readonly Term[];
}

export interface Literal extends Node<'literal'> {
  readonly text: string | null;
}

/** Without `column` it is the whole row. */
export interface ColumnTerm extends Node<'column'> {
  readonly range: RangeEntry;
  readonly column?: RangeColumn;
}

/** PostgreSQL sets parentheses by whether a cast calls a function. */
export interface CastTerm extends Node<'cast'> {
  readonly implicit: boolean;
  readonly method: 'function' | 'domain' | 'other';
}

export interface CallTerm extends Node<'call'> {
  /** As it is printed. */
  readonly name: string;
  /** `construct` is COALESCE or one of its like, and `standard` has key words in place of commas. */
  readonly form: 'function' | 'construct' | 'standard';
  readonly argumentNames?: readonly string[];
  readonly variadic?: boolean;
  readonly star?: boolean;
  readonly distinct?: boolean;
  readonly orderBy?: readonly SortTerm[];
  readonly withinGroup?: readonly SortTerm[];
  readonly filter?: Term;
  readonly over?: WindowTree | string;
  readonly json?: JsonClauses;
}

/** `args` is what stands to the left of `operator`. */
export interface SubqueryTerm extends Node<'subquery'> {
  readonly form: 'scalar' | 'exists' | 'array' | 'any' | 'all' | 'row';
  readonly operator?: string;
  readonly query: QueryTree;
}

/** `args` has the operand, if there is one. */
export interface CaseTerm extends Node<'case'> {
  readonly branches: readonly { readonly when: Term; readonly result: Term }[];
  readonly otherwise: Term;
}

export interface SubscriptTerm extends Node<'subscript'> {
  readonly subscripts: readonly { readonly slice: boolean; readonly lower?: Term; readonly upper?: Term }[];
}

/**
 * `text` is the key word, the operator, the field or the collation. A `quantified` has `= ANY` or its like, a `test`
 * has `IS NULL` or its like, and the `args` of `rows` are two rows.
 */
export interface Labelled
  extends Node<'keyword' | 'operator' | 'distinct' | 'quantified' | 'rows' | 'test' | 'field' | 'collate'> {
  readonly text: string;
}

export interface RowTerm extends Node<'row'> {
  readonly cast?: boolean;
}

export type Term =
  | Literal
  | ColumnTerm
  | CastTerm
  | CallTerm
  | SubqueryTerm
  | CaseTerm
  | SubscriptTerm
  | Labelled
  | RowTerm
  | Node<'and' | 'or' | 'not' | 'array'>;

export interface SortTerm {
  readonly term: Term;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface FrameEdge {
  readonly kind: Frame['from']['kind'];
  readonly offset?: Term;
}

export interface WindowTree {
  readonly base?: string;
  readonly partitionBy: readonly Term[];
  readonly orderBy: readonly SortTerm[];
  /** One edge, or two for BETWEEN. */
  readonly frame?: Pick<Frame, 'unit' | 'exclude'> & { readonly edges: readonly FrameEdge[] };
}

/** A column of an item of FROM, or an item's system column. */
export interface RangeColumn {
  readonly range: RangeEntry;
  /** What it is called today, without any alias. */
  readonly name: string;
  readonly alias?: string;
  /** Of a join with an alias: the column beneath. */
  readonly source?: RangeColumn;
  /** Of a column in USING: the two that it joins. */
  readonly merges?: readonly RangeColumn[];
  /** The one of those two that has its value and type, if either does. */
  readonly same?: RangeColumn;
  /** It was added to its table after the text was stored. */
  readonly added?: boolean;
}

export type RangeSource =
  /** A member of WITH has no `qualified` name. */
  | { readonly kind: 'relation'; readonly text: string; readonly qualified?: string }
  | { readonly kind: 'query'; readonly query: QueryTree; readonly lateral: boolean }
  | { readonly kind: 'values'; readonly rows: readonly (readonly Term[])[] }
  | {
      readonly kind: 'function';
      readonly call: Term;
      readonly lateral: boolean;
      readonly ordinality: boolean;
      /** The types of a column definition list. */
      readonly types?: readonly string[];
    }
  | {
      readonly kind: 'join';
      readonly type: Join['type'];
      readonly left: RangeEntry;
      readonly right: RangeEntry;
      readonly on?: Term;
      readonly using: readonly RangeColumn[];
      readonly usingAlias?: string;
    };

/** An item of FROM. */
export interface RangeEntry {
  readonly source: RangeSource;
  /** What it is called today, without any alias. A join has no name. */
  readonly name?: string;
  readonly alias?: string;
  /** Those that it has today. A join without an alias has the very columns of its sides. */
  readonly columns: readonly RangeColumn[];
}

export interface Output {
  readonly name: string;
  readonly term: Term;
}

export type GroupTree =
  | { readonly kind: 'keys'; readonly keys: readonly Term[] }
  | { readonly kind: 'rollup' | 'cube' | 'groupingSets'; readonly items: readonly GroupTree[] };

export interface SelectBody {
  readonly kind: 'select';
  readonly distinct?: boolean;
  readonly distinctOn?: readonly Term[];
  readonly outputs: readonly Output[];
  readonly from: readonly RangeEntry[];
  readonly where?: Term;
  readonly groupBy?: readonly GroupTree[];
  readonly groupDistinct?: boolean;
  readonly having?: Term;
  readonly windows?: readonly { readonly name: string; readonly window: WindowTree }[];
}

export interface SetBody extends Pick<SetOperation, 'operator' | 'all'> {
  readonly kind: 'set';
  readonly left: QueryTree;
  readonly right: QueryTree;
  /** Each term is the number of its column. */
  readonly outputs: readonly Output[];
}

export interface Member {
  readonly name: string;
  readonly columns: readonly string[];
  readonly materialized?: boolean;
  readonly query: QueryTree;
}

export interface QueryTree {
  readonly recursive: boolean;
  readonly members: readonly Member[];
  readonly body: SelectBody | SetBody;
  readonly orderBy: readonly SortTerm[];
  readonly offset?: Term;
  readonly limit?: Term;
  readonly withTies?: boolean;
  readonly locks: readonly (Pick<LockingClause, 'strength' | 'wait'> & { readonly range: RangeEntry })[];
}

/** Each item and the items inside it, a join after its sides. */
export function entriesIn(from: readonly RangeEntry[]): RangeEntry[] {
  return from.flatMap((entry) =>
    entry.source.kind === 'join' ? [...entriesIn([entry.source.left, entry.source.right]), entry] : [entry],
  );
}

const bytesPerStep = 16;

function sameParts(a: unknown, b: unknown, key?: string): boolean {
  if (a === b) return true;
  spend(bytesPerStep);
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b || key === 'range' || key === 'column') return false;
  if ('oid' in a) return 'oid' in b && a.oid === b.oid;
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  return [...keys].every((each) => sameParts(Reflect.get(a, each), Reflect.get(b, each), each));
}

export function sameTree<T extends Term | WindowTree>(a: T, b: T): boolean {
  return sameParts(a, b);
}
