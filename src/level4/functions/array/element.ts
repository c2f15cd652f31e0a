import { invariant, VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { orderingIn } from '../../../common/types/collation.ts';
import type { Collator, Ordering, SqlType } from '../../../common/types/sql-type.ts';

export function elementOf(arrayType: SqlType): SqlType {
  const { element } = arrayType.base ?? arrayType;
  invariant(element, `${arrayType.label} is an array type`);
  return element;
}

/** The ordering of a type that a polymorphic function has to compare. */
export function orderingOf(type: SqlType, collator?: Collator): Ordering {
  const ordering = orderingIn(type, collator);
  if (!ordering)
    throw new VarveError(
      sqlState.undefined_function,
      `could not identify a comparison function for type ${type.label}`,
    );
  return ordering;
}
