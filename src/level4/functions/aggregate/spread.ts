/** One of the variance family: of a sample or of the whole population, and the variance or its square root. */
export interface Spread {
  readonly name: string;
  readonly ofSample: boolean;
  readonly isDeviation: boolean;
}

export const spreads: readonly Spread[] = [
  { name: 'variance', ofSample: true, isDeviation: false },
  { name: 'var_samp', ofSample: true, isDeviation: false },
  { name: 'var_pop', ofSample: false, isDeviation: false },
  { name: 'stddev', ofSample: true, isDeviation: true },
  { name: 'stddev_samp', ofSample: true, isDeviation: true },
  { name: 'stddev_pop', ofSample: false, isDeviation: true },
];
