import type { Builtin } from '../builtin.ts';
import { likeFunctions } from './like.ts';
import { regexpFunctions } from './regexp.ts';
import { similarFunctions } from './similar.ts';

export const patternFunctions: readonly Builtin[] = [...likeFunctions, ...similarFunctions, ...regexpFunctions];
