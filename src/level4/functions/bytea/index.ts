import type { Builtin } from '../builtin.ts';
import { byteFunctions } from './bytes.ts';
import { encodingFunctions } from './encoding.ts';
import { hashFunctions } from './hash.ts';

export const byteaFunctions: readonly Builtin[] = [...byteFunctions, ...encodingFunctions, ...hashFunctions];
