import type { Builtin } from '../builtin.ts';
import { reorderFunctions } from './reorder.ts';
import { searchFunctions } from './search.ts';
import { seriesFunctions } from './series.ts';
import { shapeFunctions } from './shape.ts';
import { stringFunctions } from './strings.ts';

export const arrayFunctions: readonly Builtin[] = [
  ...shapeFunctions,
  ...searchFunctions,
  ...reorderFunctions,
  ...stringFunctions,
  ...seriesFunctions,
];
