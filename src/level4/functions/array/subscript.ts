/** Reading and assigning `a[i]` and `a[i:j]`, and `ARRAY[…]` of arrays. The caller deals with NULL subscripts. */
import { VarveError } from '../../../common/errors.ts';
import { append, mapped } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import {
  checkDimensionCount,
  checkedSize,
  concatenated,
  type Dimension,
  emptyArray,
  filled,
  SqlArray,
  sameDimensions,
  upperBound,
} from '../../../common/values/sql-array.ts';
import type { Value } from '../../../common/values/value.ts';

/** One `[lower:upper]`. A bound that is left out is the array's own. A plain `[n]` among slices is `[1:n]`. */
export interface SliceBounds {
  readonly lower?: number;
  readonly upper?: number;
}

export function subscriptError(message: string, detail?: string): VarveError {
  return new VarveError(sqlState.array_subscript_error, message, detail === undefined ? undefined : { detail });
}

export function arrayElement({ elements, dimensions }: SqlArray, indexes: readonly number[]): Value {
  if (indexes.length !== dimensions.length) return null;
  let offset = 0;
  for (let axis = 0; axis < indexes.length; axis++) {
    const { lower, length } = dimensions[axis];
    const index = indexes[axis] - lower;
    if (index < 0 || index >= length) return null;
    offset = offset * length + index;
  }
  return elements[offset];
}

export function arraySlice({ elements, dimensions }: SqlArray, bounds: readonly SliceBounds[]): SqlArray {
  if (bounds.length > dimensions.length) return emptyArray;
  const region = dimensions.map((dimension, axis) => {
    const { lower = -Infinity, upper = Infinity } = bounds[axis] ?? {};
    return span(Math.max(lower, dimension.lower), Math.min(upper, upperBound(dimension)));
  });
  if (region.some(({ length }) => length <= 0)) return emptyArray;
  return new SqlArray(
    mapped(offsetsOf(region, dimensions), (offset) => elements[offset]),
    region.map(({ length }) => ({ lower: 1, length })),
  );
}

export function withElement(array: SqlArray | null, indexes: readonly number[], value: Value): SqlArray {
  const target = array ?? emptyArray;
  if (target.dimensions.length > 0 && target.dimensions.length !== indexes.length) {
    throw subscriptError('wrong number of array subscripts');
  }
  const region = indexes.map((index) => span(index, index));
  return withRegion(target, region, [value]);
}

/** Assigning NULL to a slice changes nothing. */
export function withSlice(array: SqlArray | null, bounds: readonly SliceBounds[], source: SqlArray | null): SqlArray {
  const target = array ?? emptyArray;
  if (source === null) return target;
  const { dimensions } = target;
  if (dimensions.length > 0 && dimensions.length < bounds.length) {
    throw subscriptError('wrong number of array subscripts');
  }
  const region = bounds.map((bound, axis) => {
    const own = dimensions.at(axis);
    const { lower = own?.lower, upper = own && upperBound(own) } = bound;
    if (lower === undefined || upper === undefined) {
      const detail = 'When assigning to a slice of an empty array value, slice boundaries must be fully specified.';
      throw subscriptError('array slice subscript must provide both boundaries', detail);
    }
    if (own && lower > upper) throw subscriptError('upper bound cannot be less than lower bound');
    return span(lower, upper);
  });
  return withRegion(target, [...region, ...dimensions.slice(bounds.length)], source.elements);
}

/** Arrays of one shape as the rows of an array with one more dimension. */
export function stackArrays(arrays: readonly (SqlArray | null)[]): SqlArray {
  const rows = mapped(arrays, (array) => array ?? emptyArray);
  const inner = rows.at(0)?.dimensions ?? [];
  checkDimensionCount(inner.length + 1);
  if (!rows.every((row) => sameDimensions(row.dimensions, inner))) {
    throw subscriptError('multidimensional arrays must have array expressions with matching dimensions');
  }
  const dimensions = [{ lower: 1, length: rows.length }, ...inner];
  checkedSize(dimensions);
  const elements = concatenated(mapped(rows, (row) => row.elements));
  return new SqlArray(elements, dimensions);
}

function span(lower: number, upper: number): Dimension {
  return { lower, length: upper - lower + 1 };
}

/** Where each element of a region stands among the elements of the whole. */
function offsetsOf(region: readonly Dimension[], whole: readonly Dimension[]): number[] {
  let offsets = [0];
  region.forEach(({ lower, length }, axis) => {
    const next: number[] = [];
    for (const offset of offsets) {
      const start = offset * whole[axis].length + lower - whole[axis].lower;
      for (let i = 0; i < length; i++) append(next, start + i);
    }
    offsets = next;
  });
  return offsets;
}

function withRegion(array: SqlArray, region: readonly Dimension[], source: readonly Value[]): SqlArray {
  if (region.some(({ length }) => length < 0))
    throw new VarveError(sqlState.program_limit_exceeded, 'array slice has a negative size');
  const dimensions = dimensionsCovering(array.dimensions, region);
  const size = checkedSize(dimensions);
  if (source.length < checkedSize(region)) throw subscriptError('source array too small');
  if (size === 0) return emptyArray;
  const elements = filled<Value>(size, null);
  const shift = array.elements.length === 0 ? 0 : array.dimensions[0].lower - dimensions[0].lower;
  for (let i = 0; i < array.elements.length; i++) elements[shift + i] = array.elements[i];
  const offsets = offsetsOf(region, dimensions);
  for (let i = 0; i < offsets.length; i++) elements[offsets[i]] = source[i];
  return new SqlArray(elements, dimensions);
}

/** An empty array takes the shape of what is assigned to it, and one of a single dimension grows. Others cannot. */
function dimensionsCovering(own: readonly Dimension[], region: readonly Dimension[]): readonly Dimension[] {
  if (own.length === 0) return region;
  const covering = own.map((dimension, axis) =>
    span(Math.min(dimension.lower, region[axis].lower), Math.max(upperBound(dimension), upperBound(region[axis]))),
  );
  if (own.length > 1 && !sameDimensions(own, covering)) throw subscriptError('array subscript out of range');
  return covering;
}
