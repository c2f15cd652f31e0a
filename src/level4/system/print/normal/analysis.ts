/** What making the typed tree of one text needs. The modules call one another through this, as the binder's do. */
import type { Locale } from '../../../../common/types/sql-type.ts';
import type { Binder } from '../../../bind/binder.ts';
import type { Target } from '../../../bind/coerce.ts';
import type { Viewpoint } from '../../../bind/object-names.ts';
import type { ScopeColumn } from '../../../bind/scope.ts';
import type { Trace } from '../../../bind/trace.ts';
import type { Expression } from '../../../syntax/tree/expression.ts';
import type { Query } from '../../../syntax/tree/query.ts';
import type { QueryTree, RangeColumn, RangeEntry, Term, WindowTree } from './tree.ts';

export interface Analysis {
  /** It has bound the text, by the names of the text's time. */
  readonly binder: Binder;
  readonly trace: Trace;
  /** Where the printed names must be right. */
  readonly at: Viewpoint;
  readonly locale: Locale;
  /** What the binder's columns stand for. */
  readonly columns: Map<ScopeColumn, RangeColumn>;
  /** The same for its ranges, by their lists of columns, since a join copies the ranges of its sides. */
  readonly ranges: Map<readonly ScopeColumn[], RangeEntry>;
  /** The latest window of each call, by the call's text. The binder reads the windows of equal calls only once. */
  readonly windows: Map<string, WindowTree>;
  /** What each call in FROM gives, since the binder does not take it as an expression. */
  readonly results: Map<Expression, Target>;
  /** The range of each column that has been named, in order. */
  readonly mentions: RangeEntry[];
  /** For each query that is open, the items of its FROM that have been read so far. */
  readonly levels: Set<RangeEntry>[];
  term(node: Expression): Term;
  query(node: Query): QueryTree;
}

/** The text has something that PostgreSQL has no form for. */
export class NoNormalForm extends Error {}

export function traced<K, V>(map: ReadonlyMap<K, V>, key: K | undefined): V {
  const found = key && map.get(key);
  if (!found) throw new NoNormalForm();
  return found;
}

/** Gives the term, and whether it names a column of the innermost query, or any column where there is no query. */
export function watched({ mentions, levels }: Analysis, make: () => Term): { term: Term; varies: boolean } {
  const before = mentions.length;
  const term = make();
  return { term, varies: mentions.slice(before).some((range) => levels.at(-1)?.has(range) ?? true) };
}
