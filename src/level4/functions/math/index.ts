import type { Builtin } from '../builtin.ts';
import { floatFunctions } from './float.ts';
import { integerFunctions } from './integer.ts';
import { numericFunctions } from './numeric.ts';
import { randomFunctions } from './random.ts';
import { trigonometricFunctions } from './trigonometry.ts';

export const mathFunctions: readonly Builtin[] = [
  ...integerFunctions,
  ...floatFunctions,
  ...numericFunctions,
  ...trigonometricFunctions,
  ...randomFunctions,
];
