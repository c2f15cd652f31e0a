/** Compiles comparisons. Where JavaScript's own operators give SQL's answer, they are used without a call. */

import { spend } from '../../common/meter.ts';
import { boolType } from '../../common/types/boolean.ts';
import { dateType } from '../../common/types/date.ts';
import { int8Type } from '../../common/types/integer.ts';
import type { HashKey } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import { timestampType, timestamptzType } from '../../common/types/timestamp.ts';
import { keysOf } from '../../common/types/tuple-order.ts';
import { uuidType } from '../../common/types/uuid.ts';
import type { SqlArray } from '../../common/values/sql-array.ts';
import { readText } from '../../common/values/weight.ts';
import type { Comparator, Comparison, Membership } from '../bind/expr.ts';
import type { Evaluator } from './operator.ts';

const nativelyOrdered = new Set(
  [int8Type, dateType, timestampType, timestamptzType, boolType, uuidType].map((type) => type.oid),
);

/** One closure for each operator, so that each has its own code and is not a call through a table. */
function native(operator: Comparator, left: Evaluator, right: Evaluator): Evaluator {
  switch (operator) {
    case '=':
      return (row, x) => {
        const a = left(row, x);
        const b = right(row, x);
        return a === null || b === null ? null : a === b;
      };
    case '<>':
      return (row, x) => {
        const a = left(row, x);
        const b = right(row, x);
        return a === null || b === null ? null : a !== b;
      };
    case '<':
      return (row, x) => {
        const a = left(row, x);
        const b = right(row, x);
        return a === null || b === null ? null : a < b;
      };
    case '<=':
      return (row, x) => {
        const a = left(row, x);
        const b = right(row, x);
        return a === null || b === null ? null : a <= b;
      };
    case '>':
      return native('<', right, left);
    case '>=':
      return native('<=', right, left);
  }
}

function textEquality(wanted: boolean, left: Evaluator, right: Evaluator): Evaluator {
  return (row, x) => {
    const a = left(row, x) as string | null;
    const b = right(row, x) as string | null;
    if (a === null || b === null) return null;
    return (a.length === b.length && readText(a) === readText(b)) === wanted;
  };
}

export function compileComparison(
  { operator, ordering, family }: Comparison,
  left: Evaluator,
  right: Evaluator,
): Evaluator {
  if (nativelyOrdered.has(family)) return native(operator, left, right);
  if (family === textType.oid && !ordering.coarse && (operator === '=' || operator === '<>'))
    return textEquality(operator === '=', left, right);
  const [less, equal, greater] = ['<', '=', '>'].map((sign) => operator.includes(sign));
  return (row, x) => {
    const a = left(row, x);
    const b = right(row, x);
    if (a === null || b === null) return null;
    const order = ordering.compare(a, b);
    return order < 0 ? less : order > 0 ? greater : equal;
  };
}

const longestSearchedList = 8;

export function compileMembership({ ordering }: Membership, operand: Evaluator, list: Evaluator): Evaluator {
  // A constant or a parameter is the same object for every row. Its second visit is worth a hash table.
  const seen = new WeakMap<SqlArray, Set<HashKey | null> | undefined>();
  return (row, x) => {
    const value = operand(row, x);
    const array = list(row, x) as SqlArray | null;
    if (array === null) return null;
    const { elements } = array;
    if (elements.length === 0) return false;
    if (value === null) return null;
    if (elements.length > longestSearchedList && !ordering.coarse) {
      let keys = seen.get(array);
      if (!keys) {
        keys = seen.has(array) ? keysOf(ordering, elements) : undefined;
        seen.set(array, keys);
      }
      if (keys) return keys.has(ordering.hashKey(value)) || (keys.has(null) ? null : false);
    }
    let answer: false | null = false;
    for (const element of elements) {
      spend(8);
      if (element === null) answer = null;
      else if (ordering.compare(value, element) === 0) return true;
    }
    return answer;
  };
}
