/** What making the typed tree of one text needs. The modules call one another through this, as the binder's do. */
import type { Locale } from '../../../../common/types/sql-type.ts';
import type { Binder } from '../../../bind/binder.ts';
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
  /** The range of each column that has been named, in order. */
  readonly mentions: RangeEntry[];
  term(node: Expression): Term;
  query(node: Query): QueryTree;
}

/** The text has something that PostgreSQL has no form for. */
export class NoNormalForm extends Error {}

export function traced<K, V>(map: ReadonlyMap<K, V>, key: K): V {
  const found = map.get(key);
  if (found === undefined) throw new NoNormalForm();
  return found;
}
