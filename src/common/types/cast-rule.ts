import type { Datum, Value } from '../values/value.ts';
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
  /** Gives the `apply` for a target with a modifier, where that cannot be left for afterwards: `44::bit(3)` is 100. */
  withModifier?(typmod: number): CastRule['apply'];
  /** The result depends on the `Locale`. */
  readonly stable?: boolean;
}

/** A rule that depends on the value alone. */
export function castRule<From extends Datum, To extends Datum>(
  from: SqlType<From>,
  to: SqlType<To>,
  context: CastContext,
  apply?: (value: From) => To,
): CastRule {
  return { from, to, context, apply };
}
