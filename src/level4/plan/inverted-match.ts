/** Matches conditions against an inverted index. They are all still tested, on the rows that it finds. */
import type { IndexDefinition } from '../../level2/definitions.ts';
import type { InvertedKey } from '../../level3/inverted/inverted-key.ts';
import { commonCollation } from '../bind/collation.ts';
import { familyOf } from '../bind/compare.ts';
import { type Expr, sameExpr, uncollated } from '../bind/expr.ts';
import type { Scan, TokenCondition } from '../bind/relation.ts';
import { keysOf } from './index-match.ts';
import { isKnown } from './restriction.ts';

const commuted = new Map(
  Object.entries({ '@>': '<@', '<@': '@>', '&&': '&&', '=': '=', '%': '%', '<%': '%>', '<<%': '%>>' }),
);

/** What the conditions say that the index can answer. */
export function matchInverted(
  index: IndexDefinition,
  { columns }: InvertedKey,
  scan: Scan,
  conditions: readonly Expr[],
): TokenCondition[] {
  const keys = keysOf(index, scan);
  function match(condition: Expr): TokenCondition[] {
    const { kind, args } = condition;
    if (kind === 'and' || kind === 'or') {
      const parts = args.flatMap(match);
      return parts.length >= (kind === 'or' ? args.length : 1) ? [{ condition, parts }] : [];
    }
    const name = kind === 'compare' ? condition.operator : kind === 'call' && !condition.routine ? condition.name : '';
    // Tokens are made of the very characters, which equal strings need not share. A locale has its own lower case too.
    const { collator } = kind === 'compare' ? condition.ordering : (commonCollation(args) ?? {});
    if ((kind === 'compare' && condition.ordering.coarse) || (collator && (!collator.deterministic || name === '~~*')))
      return [];
    for (const [column, { type, tokenClass }] of columns.entries()) {
      for (const [side, operator = ''] of [name, commuted.get(name)].entries()) {
        if (args.length !== 2 || !tokenClass || !Object.hasOwn(tokenClass.searches, operator)) continue;
        const [value, operand] = [args[side], args[1 - side]];
        // A cast that leaves a value as it is may still change what it equals.
        const family = kind === 'compare' ? condition.family : familyOf(value.type).oid;
        const isKey = sameExpr(uncollated(value), uncollated(keys[column])) && family === familyOf(type).oid;
        if (isKey && isKnown(operand, scan)) return [{ condition, column, operator, operand }];
      }
    }
    return [];
  }
  return conditions.flatMap(match);
}
