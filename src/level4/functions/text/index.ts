import type { Builtin } from '../builtin.ts';
import { caseFunctions } from './case.ts';
import { characterFunctions } from './characters.ts';
import { editFunctions } from './edit.ts';
import { formatFunctions } from './format.ts';
import { sliceFunctions } from './slice.ts';

export const textFunctions: readonly Builtin[] = [
  ...characterFunctions,
  ...sliceFunctions,
  ...editFunctions,
  ...caseFunctions,
  ...formatFunctions,
];
