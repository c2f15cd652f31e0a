/** Functions that rearrange the first dimension of an array. Each row of a deeper array moves as a whole. */
import { VarveError } from '../../../common/errors.ts';
import { append, reserve, spendStep } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type } from '../../../common/types/integer.ts';
import { anyarrayType } from '../../../common/types/pseudo.ts';
import type { Ordering } from '../../../common/types/sql-type.ts';
import { comparePart } from '../../../common/types/tuple-order.ts';
import { concatenated, SqlArray } from '../../../common/values/sql-array.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Builtin, CallContext } from '../builtin.ts';
import { generic, scalar } from '../define.ts';
import { elementOf, orderingOf } from './element.ts';

type Row = readonly Value[];

function rowsOf({ elements, dimensions }: SqlArray): Row[] {
  const length = dimensions.at(0)?.length ?? 0;
  const width = elements.length / length;
  const rows: Row[] = [];
  for (let i = 0; i < length; i++) append(rows, elements.slice(i * width, (i + 1) * width));
  // For the two lists that sorting takes.
  reserve(12 * length);
  return rows;
}

function withRows({ dimensions }: SqlArray, rows: readonly Row[], lower = dimensions.at(0)?.lower ?? 1): SqlArray {
  return new SqlArray(concatenated(rows), [{ lower, length: rows.length }, ...dimensions.slice(1)]);
}

function shuffled(array: SqlArray, context: CallContext): Row[] {
  const rows = rowsOf(array);
  for (let i = rows.length - 1; i > 0; i--) {
    spendStep();
    const j = Math.floor(context.random() * (i + 1));
    [rows[i], rows[j]] = [rows[j], rows[i]];
  }
  return rows;
}

function sample(array: SqlArray, count: number, context: CallContext): SqlArray {
  const rows = shuffled(array, context);
  if (count < 0 || count > rows.length) {
    throw new VarveError(sqlState.invalid_parameter_value, `sample size must be between 0 and ${rows.length}`);
  }
  return withRows(array, rows.slice(0, count), 1);
}

function sort(ordering: Ordering, array: SqlArray, descending = false, nullsFirst = descending): SqlArray {
  const isFlat = array.dimensions.length === 1;
  const rows = rowsOf(array).sort((a, b) => {
    let order = 0;
    for (let i = 0; order === 0 && i < a.length; i++) order = comparePart(ordering, a[i], b[i]);
    const reversed = isFlat && (a[0] === null || b[0] === null) ? nullsFirst : descending;
    return reversed ? -order : order;
  });
  return withRows(array, rows);
}

export const reorderFunctions: Builtin[] = [
  scalar('array_reverse', [anyarrayType], anyarrayType, (array: SqlArray) => withRows(array, rowsOf(array).reverse())),
  scalar(
    'array_shuffle',
    [anyarrayType],
    anyarrayType,
    (array: SqlArray, context: CallContext) => withRows(array, shuffled(array, context)),
    { volatility: 'volatile' },
  ),
  scalar('array_sample', [anyarrayType, int4Type], anyarrayType, sample, { volatility: 'volatile' }),
  ...[[], [boolType], [boolType, boolType]].map((flags) =>
    generic(
      'array_sort',
      [anyarrayType, ...flags],
      anyarrayType,
      ({ args, collator }) => {
        const ordering = orderingOf(elementOf(args[0]), collator);
        return (array: SqlArray, ...rest: boolean[]) => sort(ordering, array, ...rest.slice(0, flags.length));
      },
      { paramNames: ['array', 'descending', 'nulls_first'].slice(0, flags.length + 1) },
    ),
  ),
];
