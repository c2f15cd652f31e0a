/** What a condition says about one key of an index, in terms of values that are known before the scan. */

import { arrayOf } from '../../common/types/array.ts';
import { collatorOf, sameEquality } from '../../common/types/collation.ts';
import type { Collator } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import { isVolatile, usesAny } from '../bind/analysis.ts';
import { commonCollation, implicit } from '../bind/collation.ts';
import { familyOf, mirrored } from '../bind/compare.ts';
import {
  type Comparison,
  call,
  conjunctsOf,
  constant,
  type Expr,
  read,
  sameExpr,
  uncollated,
  type Variable,
} from '../bind/expr.ts';
import type { Constraint, Generated } from '../bind/relation.ts';
import { localBound, widensTime } from './local-time.ts';

/** A scan, or whatever else makes the rows. */
interface Source {
  readonly slots: { has(variable: Variable): boolean };
}

export interface Restriction extends Constraint {
  /** The condition, if this says all that it does. Otherwise it must still be tested. */
  readonly meets?: Expr;
  /** See `RangeEnd`. */
  readonly optional?: boolean;
}

export function isKnown(value: Expr, scan: Source): boolean {
  return !usesAny(value, scan.slots) && !isVolatile(value);
}

/** The text that every match of a LIKE pattern begins with. */
function prefixOf(pattern: string): string {
  let prefix = '';
  for (let i = 0; i < pattern.length && pattern[i] !== '%' && pattern[i] !== '_'; i++) {
    prefix += pattern[i] === '\\' ? pattern.charAt(++i) : pattern[i];
  }
  return prefix;
}

/** The least text that comes after all the matches, if there is one. */
function beyondPrefixOf(pattern: string): string | null {
  const characters = [...prefixOf(pattern)];
  const last = characters.findLastIndex((character) => character !== '\u{10ffff}');
  if (last < 0) return null;
  const point = characters[last].codePointAt(0) ?? 0;
  return characters.slice(0, last).join('') + String.fromCodePoint(point === 0xd7ff ? 0xe000 : point + 1);
}

function byPattern(pattern: Expr): Restriction[] {
  const least = call('like_start', textType, [pattern], prefixOf);
  if (least.kind === 'constant' && least.value === '') return [];
  const beyond = call('like_end', textType, [pattern], beyondPrefixOf);
  return [
    { operator: '>=', value: least },
    { operator: '<', value: beyond, optional: beyond.kind !== 'constant' || beyond.value === null },
  ];
}

/** One that can match only one text, as `^(account)$` can, which is how psql looks for a name. */
function byRegularExpression(pattern: Expr): Restriction[] {
  const match = pattern.kind === 'constant' ? /^\^(?:\(([\w ]+)\)|([\w ]+))\$$/.exec(String(pattern.value)) : null;
  return match ? [{ operator: '=', value: constant(textType, match[1] ?? match[2]) }] : [];
}

/** An OR is a list of values, if each of its arms fixes the key. */
function byAlternatives(condition: Expr, key: Expr, scan: Source): Restriction[] {
  const values: Expr[] = [];
  for (const arm of condition.args) {
    const restrictions = conjunctsOf(arm).flatMap((part) =>
      part.kind === 'compare' ? restrictionsBy(part, key, scan) : [],
    );
    const equal = restrictions.find(({ operator }) => operator === '=');
    if (!equal) return [];
    values.push(implicit(equal.value));
  }
  const collect = (elements: Value[]): Value => new SqlArray(elements);
  const value = call('ARRAY', arrayOf(familyOf(key.type)), values, collect, { strict: false, rest: 0 });
  return [
    { operator: 'any', value, meets: condition.args.every((arm) => arm.kind === 'compare') ? condition : undefined },
  ];
}

function byInstant({ operator, args }: Comparison, key: Expr, scan: Source): Restriction[] {
  const side = args.findIndex((arg) => widensTime(arg, key));
  if (side < 0 || operator === '<>' || !isKnown(args[1 - side], scan)) return [];
  const sense = side === 0 ? operator : mirrored[operator];
  const bound = (end: 'least' | 'greatest'): Expr => localBound(args[1 - side], familyOf(key.type), end);
  const from: Restriction[] = sense.startsWith('<') ? [] : [{ operator: '>=', value: bound('least') }];
  return sense.startsWith('>') ? from : [...from, { operator: '<=', value: bound('greatest') }];
}

/** Whether a condition can be answered from keys in this order. Equality needs less than a range does. */
function suits(condition: Expr, collator: Collator | undefined): boolean {
  if (condition.kind === 'call') return !collator && commonCollation(condition.args)?.collator?.deterministic !== false;
  if (condition.kind !== 'compare' && condition.kind !== 'in') return true;
  const isRange = condition.kind === 'compare' && condition.operator !== '=' && condition.operator !== '<>';
  return isRange ? condition.ordering.collator === collator : sameEquality(condition.ordering.collator, collator);
}

/** The key is in the order of its own collation. */
export function restrictionsBy(condition: Expr, ordered: Expr, scan: Source): Restriction[] {
  if (!suits(condition, collatorOf(ordered))) return [];
  const key = uncollated(ordered);
  const [left, right] = condition.args.map(uncollated);
  const family = familyOf(key.type);
  const forward = (): boolean => sameExpr(left, key) && isKnown(right, scan);
  const meets = condition;
  switch (condition.kind) {
    case 'isNull':
      return sameExpr(left, key) ? [{ operator: 'null', value: constant(key.type, null), meets }] : [];
    case 'in':
      return condition.family === family.oid && forward() ? [{ operator: 'any', value: right, meets }] : [];
    case 'compare':
      if (condition.family !== family.oid) return byInstant(condition, key, scan);
      if (forward()) return [{ operator: condition.operator, value: right, meets }];
      return sameExpr(right, key) && isKnown(left, scan)
        ? [{ operator: mirrored[condition.operator], value: left, meets }]
        : [];
    case 'or':
      return family.element ? [] : byAlternatives(condition, ordered, scan);
    case 'call':
      if (family !== textType || !['~~', '~'].includes(condition.name) || !forward()) return [];
      return condition.name === '~~' ? byPattern(right) : byRegularExpression(right);
    default:
      return [];
  }
}

export function narrowedBy(conditions: readonly Expr[], node: Generated): Generated {
  const source = { slots: new Set(node.columns) };
  const constraintsOn = (column: Variable): Restriction[] =>
    conditions
      .flatMap((condition) => restrictionsBy(condition, read(column), source))
      .filter(({ optional }) => !optional);
  return node.narrow?.(constraintsOn) ?? node;
}
