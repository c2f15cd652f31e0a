/** Functions that look for elements. The operators never match a NULL; the named functions match it with NULL. */
import { unsupported, VarveError } from '../../../common/errors.ts';
import { append, spendStep } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type } from '../../../common/types/integer.ts';
import { anyarrayType, anycompatiblearrayType, anycompatibleType } from '../../../common/types/pseudo.ts';
import type { Ordering, SqlType } from '../../../common/types/sql-type.ts';
import { comparePart, keysOf } from '../../../common/types/tuple-order.ts';
import { SqlArray } from '../../../common/values/sql-array.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Builtin, CallTypes, Implementation } from '../builtin.ts';
import { generic } from '../define.ts';
import { elementOf, orderingOf } from './element.ts';

/** Up to this many elements on either side, comparing each pair is cheaper than building a set. */
const fewElements = 8;

function memberOf(ordering: Ordering, { elements }: SqlArray, probes: SqlArray): (value: Value) => boolean {
  if (ordering.coarse || Math.min(elements.length, probes.elements.length) <= fewElements) {
    return (value) => value !== null && elements.some((item) => comparePart(ordering, item, value) === 0);
  }
  const keys = keysOf(ordering, elements);
  return (value) => {
    spendStep();
    return value !== null && keys.has(ordering.hashKey(value));
  };
}

function operator(symbol: string, test: (ordering: Ordering, a: SqlArray, b: SqlArray) => boolean): Builtin {
  return generic(symbol, [anyarrayType, anyarrayType], boolType, ({ args }) => {
    const ordering = orderingOf(elementOf(args[0]));
    return (a: SqlArray, b: SqlArray) => test(ordering, a, b);
  });
}

/** An entry for a function of an array and an element to look for in it, which gives NULL for a NULL array. */
function search(
  name: string,
  third: readonly SqlType[],
  returns: SqlType,
  run: (array: SqlArray, matches: (item: Value) => boolean, third: never) => Value,
): Builtin {
  const specialize = ({ args, collator }: CallTypes): Implementation<Value> => {
    const ordering = orderingOf(elementOf(args[0]), collator);
    return (array: SqlArray | null, sought: Value, third: never) =>
      array && run(array, (item) => comparePart(ordering, item, sought) === 0, third);
  };
  const params = [anycompatiblearrayType, anycompatibleType, ...third];
  return generic(name, params, returns, specialize, { acceptsNull: true });
}

function firstSubscript({ dimensions }: SqlArray, action: string): number {
  if (dimensions.length > 1) throw unsupported(`${action} multidimensional arrays`);
  return dimensions.at(0)?.lower ?? 1;
}

function position(array: SqlArray, matches: (item: Value) => boolean, start: number | null): number | null {
  const lower = firstSubscript(array, 'searching for elements in');
  if (array.elements.length === 0 || (matches(null) && !array.elements.includes(null))) return null;
  if (start === null) throw new VarveError(sqlState.null_value_not_allowed, 'initial position must not be null');
  const index = array.elements.findIndex((item, i) => lower + i >= start && matches(item));
  return index < 0 ? null : lower + index;
}

export const searchFunctions: Builtin[] = [
  operator('@>', (ordering, a, b) => b.elements.every(memberOf(ordering, a, b))),
  operator('<@', (ordering, a, b) => a.elements.every(memberOf(ordering, b, a))),
  operator('&&', (ordering, a, b) => a.elements.some(memberOf(ordering, b, a))),
  search('array_position', [], int4Type, (array, matches) => position(array, matches, -Infinity)),
  search('array_position', [int4Type], int4Type, position),
  search('array_positions', [], arrayOf(int4Type), (array, matches) => {
    const lower = firstSubscript(array, 'searching for elements in');
    const found: number[] = [];
    for (const [i, item] of array.elements.entries()) if (matches(item)) append(found, lower + i);
    return new SqlArray(found);
  }),
  search('array_remove', [], anycompatiblearrayType, (array, matches) => {
    const lower = firstSubscript(array, 'removing elements from');
    const kept = array.elements.filter((item) => !matches(item));
    return new SqlArray(kept, [{ lower, length: kept.length }]);
  }),
  search('array_replace', [anycompatibleType], anycompatiblearrayType, (array, matches, replacement: Value) => {
    const elements = array.elements.map((item) => (matches(item) ? replacement : item));
    return new SqlArray(elements, array.dimensions);
  }),
];
