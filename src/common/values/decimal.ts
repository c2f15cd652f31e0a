import type { Int64 } from './value.ts';

/** An exact decimal: `units` × 10^-`scale`, with `scale` ≥ 0. NaN and ±Infinity are those numbers in `units`. */
export class Decimal {
  readonly units: Int64;
  readonly scale: number;

  constructor(units: Int64, scale: number) {
    this.units = units;
    this.scale = scale;
  }
}
