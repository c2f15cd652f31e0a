/** Everything that exists without being created: the built-in functions, and those that know the catalog or session. */
import type { Library } from '../bind/binder.ts';
import type { Builtin } from '../functions/builtin.ts';
import { builtinsNamed } from '../functions/registry.ts';
import { sequenceFunctions } from './functions/sequence.ts';

let functionsByName: Map<string, readonly Builtin[]> | undefined;

function functions(name: string): readonly Builtin[] {
  if (!functionsByName) {
    functionsByName = new Map();
    for (const each of sequenceFunctions()) {
      functionsByName.set(each.name, [...(functionsByName.get(each.name) ?? builtinsNamed(each.name)), each]);
    }
  }
  return functionsByName.get(name) ?? builtinsNamed(name);
}

export const library: Library = { table: () => undefined, tables: () => [], functions };
