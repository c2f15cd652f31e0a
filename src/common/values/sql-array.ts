import type { Value } from './value.ts';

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
