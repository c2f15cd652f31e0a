/** Arrays as PostgreSQL has them: rectangular, with up to six dimensions that each start at any subscript. */
import { VarveError } from '../errors.ts';
import { limits } from '../limits.ts';
import { append, mapped, reserve } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import type { Value } from './value.ts';
import { mapValues } from './weight.ts';

export interface Dimension {
  readonly lower: number;
  readonly length: number;
}

/** A SQL array: its elements in row-major order, and its bounds. An empty array has no dimensions. */
export class SqlArray {
  readonly elements: readonly Value[];
  readonly dimensions: readonly Dimension[];

  constructor(elements: readonly Value[], dimensions?: readonly Dimension[]) {
    this.elements = elements;
    this.dimensions = elements.length === 0 ? [] : (dimensions ?? [{ lower: 1, length: elements.length }]);
  }
}

export const emptyArray = new SqlArray([]);

export function upperBound({ lower, length }: Dimension): number {
  return lower + length - 1;
}

export function checkDimensionCount(count: number): void {
  if (count <= limits.arrayDimensions) return;
  throw new VarveError(
    sqlState.program_limit_exceeded,
    `number of array dimensions exceeds the maximum allowed (${limits.arrayDimensions})`,
  );
}

export function checkElementCount(count: number): void {
  if (count <= limits.arrayElements) return;
  throw new VarveError(
    sqlState.program_limit_exceeded,
    `array size exceeds the maximum allowed (${limits.arrayElements})`,
  );
}

/** The number of elements in an array of this shape. Refuses a shape past the limits, before memory is spent on it. */
export function checkedSize(dimensions: readonly Dimension[]): number {
  checkDimensionCount(dimensions.length);
  let size = dimensions.length === 0 ? 0 : 1;
  for (const { lower, length } of dimensions) {
    size *= length;
    if (lower + length >= 2 ** 31)
      throw new VarveError(sqlState.program_limit_exceeded, `array lower bound is too large: ${lower}`);
  }
  checkElementCount(size);
  return size;
}

export function sameDimensions(a: readonly Dimension[], b: readonly Dimension[]): boolean {
  return a.length === b.length && a.every(({ lower, length }, i) => lower === b[i].lower && length === b[i].length);
}

/** The bounds as they are printed: `[1:2][0:3]`. */
export function printDimensions(dimensions: readonly Dimension[]): string {
  return dimensions.map((dimension) => `[${dimension.lower}:${upperBound(dimension)}]`).join('');
}

/** Folds an array from the inside out: `leaf` for each element, then `group` for each row of each dimension. */
export function foldArray<T>(array: SqlArray, leaf: (element: Value) => T, group: (items: T[], axis: number) => T): T {
  let items = mapValues(array.elements, leaf);
  for (let axis = array.dimensions.length - 1; axis > 0; axis--) {
    const { length } = array.dimensions[axis];
    reserve(8 * items.length);
    const rows: T[] = [];
    for (let start = 0; start < items.length; start += length)
      append(rows, group(items.slice(start, start + length), axis));
    items = rows;
  }
  return group(items, 0);
}

export function filled<T>(length: number, item: T): T[] {
  // A list of fractions is made a second time, to hold them as they are.
  reserve((typeof item === 'number' && (item | 0) !== item ? 16 : 8) * length);
  return new Array<T>(length).fill(item);
}

/** `rows.flat()`, with undefined for a hole. */
export function concatenated<T>(rows: Iterable<readonly T[]>): T[] {
  const items: T[] = [];
  for (const row of rows) for (let i = 0; i < row.length; i++) append(items, row[i]);
  return items;
}

/** A tree of JavaScript arrays as a SQL array, or undefined if the tree is not rectangular. */
export function flattenArray(tree: readonly unknown[], leaf: (item: unknown) => Value): SqlArray | undefined {
  const dimensions = [{ lower: 1, length: tree.length }];
  // `Array.from` turns holes into undefined, where `flat` and `map` would pass over them.
  reserve(8 * tree.length);
  let items = Array.from(tree);
  for (let first = items[0]; Array.isArray(first); first = items[0]) {
    const { length } = first;
    if (!items.every((item): item is unknown[] => Array.isArray(item) && item.length === length)) return undefined;
    dimensions.push({ lower: 1, length });
    checkedSize(dimensions);
    items = concatenated(items);
  }
  return items.some(Array.isArray) ? undefined : new SqlArray(mapped(items, leaf), dimensions);
}
