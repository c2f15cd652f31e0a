import type { Builtin } from '../builtin.ts';
import { collectAggregates } from './collect.ts';
import { exactAggregates } from './exact.ts';
import { floatAggregates } from './float.ts';
import { foldAggregates } from './fold.ts';
import { orderedSetAggregates } from './ordered-set.ts';

export const aggregateFunctions: readonly Builtin[] = [
  ...exactAggregates,
  ...floatAggregates,
  ...foldAggregates,
  ...collectAggregates,
  ...orderedSetAggregates,
];
