/** Functions that report an array's bounds, or build an array without looking at its elements. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { checkInt4, int4Type } from '../../../common/types/integer.ts';
import {
  anyarrayType,
  anycompatiblearrayType,
  anycompatibleType,
  anyelementType,
} from '../../../common/types/pseudo.ts';
import { textType } from '../../../common/types/text.ts';
import {
  checkDimensionCount,
  checkedSize,
  type Dimension,
  emptyArray,
  filled,
  printDimensions,
  SqlArray,
  sameDimensions,
  upperBound,
} from '../../../common/values/sql-array.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';
import { arraySlice, subscriptError } from './subscript.ts';

function shaped(elements: readonly Value[], dimensions: readonly Dimension[]): SqlArray {
  checkedSize(dimensions);
  return new SqlArray(elements, dimensions);
}

function extend(array: SqlArray | null, grow: (elements: readonly Value[]) => Value[]): SqlArray {
  const { elements, dimensions } = array ?? emptyArray;
  if (dimensions.length > 1)
    throw new VarveError(sqlState.data_exception, 'argument must be empty or one-dimensional array');
  return shaped(grow(elements), [{ lower: dimensions.at(0)?.lower ?? 1, length: elements.length + 1 }]);
}

function append(array: SqlArray | null, value: Value): SqlArray {
  return extend(array, (elements) => [...elements, value]);
}

function prepend(value: Value, array: SqlArray | null): SqlArray {
  if (array?.dimensions.length === 1) checkInt4(array.dimensions[0].lower - 1);
  return extend(array, (elements) => [value, ...elements]);
}

/** Joins along the first dimension. An array with one dimension fewer joins as a single row. */
function concatenate(a: SqlArray | null, b: SqlArray | null): SqlArray | null {
  if (a === null || b === null) return a ?? b;
  if (a.elements.length === 0) return b;
  if (b.elements.length === 0) return a;
  const [deep, other] = a.dimensions.length >= b.dimensions.length ? [a, b] : [b, a];
  const [outer, ...inner] = deep.dimensions;
  const isRow = other.dimensions.length < deep.dimensions.length;
  if (!sameDimensions(inner, other.dimensions.slice(isRow ? 0 : 1))) {
    const detail = `The dimensions are ${printDimensions(a.dimensions)} and ${printDimensions(b.dimensions)}.`;
    throw subscriptError('cannot concatenate incompatible arrays', detail);
  }
  const length = outer.length + (isRow ? 1 : other.dimensions[0].length);
  return shaped(a.elements.concat(b.elements), [{ lower: outer.lower, length }, ...inner]);
}

function boundsArgument(array: SqlArray): number[] {
  if (array.dimensions.length > 1) throw subscriptError('wrong number of array subscripts');
  if (array.elements.includes(null))
    throw new VarveError(sqlState.null_value_not_allowed, 'dimension values cannot be null');
  return array.elements.map(Number);
}

function fill(value: Value, lengthArray: SqlArray | null, lowerArray?: SqlArray | null): SqlArray {
  if (lengthArray === null || lowerArray === null) {
    throw new VarveError(sqlState.null_value_not_allowed, 'dimension array or low bound array cannot be null');
  }
  const lengths = boundsArgument(lengthArray);
  checkDimensionCount(lengths.length);
  const lowers = lowerArray ? boundsArgument(lowerArray) : lengths.map(() => 1);
  if (lowers.length !== lengths.length) {
    throw subscriptError('wrong number of array subscripts', 'Low bound array has different size than dimensions.');
  }
  if (lengths.some((length) => length < 0))
    throw new VarveError(sqlState.program_limit_exceeded, 'array dimensions cannot be negative');
  const dimensions = lengths.map((length, axis) => ({ lower: lowers[axis], length }));
  return new SqlArray(filled(checkedSize(dimensions), value), dimensions);
}

function trim(array: SqlArray, count: number): SqlArray {
  const first = array.dimensions.at(0) ?? { lower: 1, length: 0 };
  if (count < 0 || count > first.length) {
    throw subscriptError(`number of elements to trim must be between 0 and ${first.length}`);
  }
  return arraySlice(array, [{ upper: upperBound(first) - count }]);
}

function ofDimension(name: string, read: (dimension: Dimension) => number): Builtin {
  return scalar(name, [anyarrayType, int4Type], int4Type, ({ dimensions }: SqlArray, axis: number) =>
    axis >= 1 && axis <= dimensions.length ? read(dimensions[axis - 1]) : null,
  );
}

const acceptsNull = { acceptsNull: true };
const list = anycompatiblearrayType;
const integers = arrayOf(int4Type);

export const shapeFunctions: Builtin[] = [
  ...['||', 'array_append'].map((name) => scalar(name, [list, anycompatibleType], list, append, acceptsNull)),
  ...['||', 'array_prepend'].map((name) => scalar(name, [anycompatibleType, list], list, prepend, acceptsNull)),
  ...['||', 'array_cat'].map((name) => scalar(name, [list, list], list, concatenate, acceptsNull)),
  scalar('cardinality', [anyarrayType], int4Type, ({ elements }: SqlArray) => elements.length),
  scalar('array_ndims', [anyarrayType], int4Type, ({ dimensions }: SqlArray) => dimensions.length || null),
  scalar('array_dims', [anyarrayType], textType, ({ dimensions }: SqlArray) => printDimensions(dimensions) || null),
  ofDimension('array_length', ({ length }) => length),
  ofDimension('array_lower', ({ lower }) => lower),
  ofDimension('array_upper', upperBound),
  scalar(
    'array_fill',
    [anyelementType, integers],
    anyarrayType,
    (value: Value, lengths: SqlArray | null) => fill(value, lengths),
    acceptsNull,
  ),
  scalar('array_fill', [anyelementType, integers, integers], anyarrayType, fill, acceptsNull),
  scalar('trim_array', [anyarrayType, int4Type], anyarrayType, trim),
];
