/** DECLARE, FETCH, MOVE and CLOSE. */
import type { Span } from './name.ts';
import type { Query } from './query.ts';

export type CursorStatement = DeclareCursor | FetchCursor | CloseCursor;

export interface CursorOptions {
  /** Absent if the statement says neither SCROLL nor NO SCROLL. */
  readonly scroll?: boolean;
  readonly hold?: boolean;
  readonly binary?: boolean;
  readonly insensitive?: boolean;
}

export interface DeclareCursor extends Span, CursorOptions {
  readonly kind: 'declareCursor';
  readonly name: string;
  readonly query: Query;
}

/** NEXT, PRIOR, FIRST and LAST arrive as these. ALL is a count of Infinity. */
export interface Movement {
  readonly direction: 'forward' | 'backward' | 'absolute' | 'relative';
  readonly count: number;
}

export interface FetchCursor extends Span, Movement {
  readonly kind: 'fetch' | 'move';
  readonly name: string;
}

export interface CloseCursor extends Span {
  readonly kind: 'closeCursor';
  /** Absent for ALL. */
  readonly name: string | undefined;
}
