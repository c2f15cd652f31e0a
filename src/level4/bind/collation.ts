/**
 * PostgreSQL's rules for the collation of an expression: an explicit one beats an implicit one, which beats the default.
 * Two explicit ones are an error at once, and two implicit ones only where the result's is needed.
 */
import { sqlState } from '../../common/sql-state.ts';
import { type Collated, collationOf, noCollator } from '../../common/types/collation.ts';
import type { Collation, Collator } from '../../common/types/sql-type.ts';
import { defaultCollationId } from '../../level3/collations.ts';
import type { Span } from '../syntax/tree/name.ts';
import { mistake } from './mistake.ts';

function strengthOf({ explicit, rival, id }: Collation): number {
  return explicit ? 3 : rival ? 2 : id === defaultCollationId ? 0 : 1;
}

function mismatch(how: string, a: string, b: string, at?: Span): Error {
  return mistake(sqlState.collation_mismatch, `collation mismatch between ${how} collations "${a}" and "${b}"`, at);
}

export function commonCollation(operands: readonly Collated[], at?: Span): Collation | undefined {
  let best: Collation | undefined;
  for (const operand of operands) {
    const next = collationOf(operand);
    if (!next) continue;
    if (!best || strengthOf(next) > strengthOf(best)) best = next;
    // The names for the order of code points never clash.
    else if (strengthOf(next) === strengthOf(best) && next.id !== best.id && (next.collator || best.collator)) {
      if (best.explicit) throw mismatch('explicit', best.name, next.name, at);
      best = { ...best, collator: noCollator, rival: best.rival ?? next.name };
    }
  }
  return best;
}

/** For sorting and grouping, which cannot wait to see whether two strings will meet. */
export function requiredCollator(value: Collated, at?: Span): Collator | undefined {
  const collation = collationOf(value);
  if (collation?.rival) throw mismatch('implicit', collation.name, collation.rival, at);
  return collation?.collator;
}

/** A COLLATE inside a subquery is only implicit outside it. */
export function implicit<T extends Collated>(value: T): T {
  return value.collation?.explicit ? { ...value, collation: { ...value.collation, explicit: false } } : value;
}

/** The operators and functions that look for one string in another by its characters. */
const searching =
  /^(!?~\*?|!?~~\*|\^@|@>|<@|&&|regexp_\w+|strpos|position|replace|split_part|starts_with|string_to_(array|table))$/;

export function refuseSearch(name: string, args: readonly Collated[], collator: Collator | undefined, at: Span): void {
  if (collator?.deterministic !== false) return;
  if (!searching.test(name) && !(name === 'substring' && args[1].type.category === 'S')) return;
  if (collator === noCollator) collator.compare('', '');
  throw mistake(sqlState.feature_not_supported, `nondeterministic collations are not supported for ${name}`, at);
}
