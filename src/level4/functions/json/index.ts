import type { Builtin } from '../builtin.ts';
import { jsonAggregates } from './aggregates.ts';
import { buildFunctions } from './build.ts';
import { editFunctions } from './edit.ts';
import { pathFunctions } from './path/functions.ts';
import { populateFunctions } from './populate.ts';
import { readFunctions } from './read.ts';

export const jsonFunctions: readonly Builtin[] = [
  ...readFunctions,
  ...buildFunctions,
  ...editFunctions,
  ...populateFunctions,
  ...jsonAggregates,
  ...pathFunctions,
];
