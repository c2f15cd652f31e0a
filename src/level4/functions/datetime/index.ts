/** The operators, functions and aggregates of the date and time types. */
import type { Builtin } from '../builtin.ts';
import { intervalAggregates } from './aggregates.ts';
import { currentFunctions } from './current.ts';
import { extractFunctions } from './extract.ts';
import { fromCharFunctions } from './from-char.ts';
import { makeFunctions } from './make.ts';
import { arithmeticFunctions } from './operators.ts';
import { overlapsFunctions } from './overlaps.ts';
import { seriesFunctions } from './series.ts';
import { toCharFunctions } from './to-char.ts';
import { truncateFunctions } from './truncate.ts';
import { timezoneFunctions } from './zones.ts';

export const datetimeFunctions: Builtin[] = [
  ...arithmeticFunctions,
  ...currentFunctions,
  ...extractFunctions,
  ...fromCharFunctions,
  ...intervalAggregates,
  ...makeFunctions,
  ...overlapsFunctions,
  ...seriesFunctions,
  ...timezoneFunctions,
  ...toCharFunctions,
  ...truncateFunctions,
];
