/** The window functions. Each is a pure function of the current row's place in its partition and frame. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { float8Type } from '../../../common/types/float.ts';
import { int4Type, int8Type } from '../../../common/types/integer.ts';
import { anycompatibleType, anyelementType } from '../../../common/types/pseudo.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import type { Value } from '../../../common/values/value.ts';
import type { WindowFunction, WindowRow } from '../builtin.ts';

function entry(name: string, params: SqlType[], returns: SqlType, compute: WindowFunction['compute']): WindowFunction {
  return { kind: 'window', name, params, returns, compute };
}

/** Buckets differ in size by at most one row, and the larger ones come first. */
function ntile(row: WindowRow): Value {
  const argument = row.argument(0, 0);
  if (argument === null) return null;
  const buckets = Number(argument);
  if (buckets <= 0)
    throw new VarveError(sqlState.invalid_argument_for_ntile_function, 'argument of ntile must be greater than zero');
  const size = Math.floor(row.partitionSize / buckets);
  const larger = row.partitionSize % buckets;
  const inLarger = row.index < larger * (size + 1);
  return 1 + Math.floor(inLarger ? row.index / (size + 1) : (row.index - larger) / size);
}

/** `lag` or `lead`: alone, with an offset, and with an offset and a default. */
function neighbour(name: string, direction: 1 | -1): WindowFunction[] {
  const signatures = [[anyelementType], [anyelementType, int4Type], [anycompatibleType, int4Type, anycompatibleType]];
  return signatures.map((params) =>
    entry(name, params, params[0], (row) => {
      const offset = params.length > 1 ? row.argument(1, row.index) : 1;
      if (offset === null) return null;
      const target = row.index + direction * Number(offset);
      if (target >= 0 && target < row.partitionSize) return row.argument(0, target);
      return params.length > 2 ? row.argument(2, row.index) : null;
    }),
  );
}

function valueInFrame(row: WindowRow, n: number): Value {
  return n >= 0 && n < row.frameSize ? row.argument(0, row.frameRow(n)) : null;
}

function nthValue(row: WindowRow): Value {
  const n = row.argument(1, row.index);
  if (n === null) return null;
  if (Number(n) <= 0)
    throw new VarveError(
      sqlState.invalid_argument_for_nth_value_function,
      'argument of nth_value must be greater than zero',
    );
  return valueInFrame(row, Number(n) - 1);
}

export const windowFunctions: readonly WindowFunction[] = [
  entry('row_number', [], int8Type, (row) => row.index + 1),
  entry('rank', [], int8Type, (row) => row.peerStart + 1),
  entry('dense_rank', [], int8Type, (row) => row.peerGroup + 1),
  entry('percent_rank', [], float8Type, (row) => row.peerStart / Math.max(row.partitionSize - 1, 1)),
  entry('cume_dist', [], float8Type, (row) => row.peerEnd / row.partitionSize),
  entry('ntile', [int4Type], int4Type, ntile),
  ...neighbour('lag', -1),
  ...neighbour('lead', 1),
  entry('first_value', [anyelementType], anyelementType, (row) => valueInFrame(row, 0)),
  entry('last_value', [anyelementType], anyelementType, (row) => valueInFrame(row, row.frameSize - 1)),
  entry('nth_value', [anyelementType, int4Type], anyelementType, nthValue),
];
