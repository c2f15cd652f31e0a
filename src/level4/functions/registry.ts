/** All built-in functions and operators, by name. To add a family of them, add its list here. */

import { aggregateFunctions } from './aggregate/index.ts';
import { arrayFunctions } from './array/index.ts';
import { bitFunctions } from './bit.ts';
import type { Builtin } from './builtin.ts';
import { byteaFunctions } from './bytea/index.ts';
import { datetimeFunctions } from './datetime/index.ts';
import { enumFunctions } from './enum.ts';
import { jsonFunctions } from './json/index.ts';
import { mathFunctions } from './math/index.ts';
import { networkFunctions } from './network.ts';
import { numberFormatFunctions } from './number-format/index.ts';
import { patternFunctions } from './pattern/index.ts';
import { textFunctions } from './text/index.ts';
import { uuidFunctions } from './uuid.ts';
import { windowFunctions } from './window/index.ts';

let byName: Map<string, Builtin[]> | undefined;

export function allBuiltins(): readonly Builtin[] {
  return [
    ...mathFunctions,
    ...numberFormatFunctions,
    ...textFunctions,
    ...patternFunctions,
    ...byteaFunctions,
    ...bitFunctions,
    ...networkFunctions,
    ...uuidFunctions,
    ...enumFunctions,
    ...datetimeFunctions,
    ...jsonFunctions,
    ...arrayFunctions,
    ...aggregateFunctions,
    ...windowFunctions,
  ];
}

/** The overloads of a function, or of an operator by its symbol. */
export function builtinsNamed(name: string): readonly Builtin[] {
  if (!byName) {
    byName = new Map();
    for (const builtin of allBuiltins()) byName.set(builtin.name, [...(byName.get(builtin.name) ?? []), builtin]);
  }
  return byName.get(name) ?? [];
}
