/**
 * PostgreSQL's regular expressions: `parser` → this tree → `division` → `compiler` → `matcher`.
 *
 * JavaScript's own engine cannot serve. It takes the first alternative that matches where POSIX takes the longest,
 * and one pattern such as `(a+)+b` would keep it, and so the whole database, busy for years with no way to cancel.
 */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';

export type CharTest = (code: number) => boolean;
export type PlaceTest = (text: string, at: number) => boolean;

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: RegexNode;
  readonly min: number;
  readonly max: number;
  /** Absent for `{n}`, which has no preference of its own. */
  readonly greedy?: boolean;
}

export interface Backreference {
  readonly kind: 'backreference';
  readonly index: number;
  /** The body of its group. */
  readonly pattern: RegexNode;
  readonly ignoreCase: boolean;
}

export type RegexNode =
  | { readonly kind: 'char'; readonly code: number }
  | { readonly kind: 'set'; readonly test: CharTest }
  | { readonly kind: 'start' }
  | { readonly kind: 'place'; readonly test: PlaceTest }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly RegexNode[] }
  | { readonly kind: 'group'; readonly index: number; readonly body: RegexNode }
  | { readonly kind: 'look'; readonly behind: boolean; readonly wanted: boolean; readonly body: RegexNode }
  | Backreference
  | Repeat;

export interface RegexTree {
  readonly root: RegexNode;
  readonly groupCount: number;
}

export function invalidRegex(reason: string): VarveError {
  return new VarveError(sqlState.invalid_regular_expression, `invalid regular expression: ${reason}`);
}
