import type { Value } from '../values/value.ts';
import type { Locale, SqlType } from './sql-type.ts';

/** Where a cast may happen unasked: anywhere, only on storing in a column, or nowhere. */
export type CastContext = 'implicit' | 'assignment' | 'explicit';

/** How a value of one type becomes a value of another. Modifiers and domain checks are applied afterwards. */
export interface CastRule {
  readonly from: SqlType;
  readonly to: SqlType;
  readonly context: CastContext;
  /** Never sees NULL. Absent where the held value is unchanged. */
  apply?(value: Value, locale: Locale): Value;
  /** The result depends on the `Locale`. */
  readonly stable?: boolean;
}
