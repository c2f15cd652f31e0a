/** The built-in objects that have oids but no definitions, with the indexes by which the catalog finds them. */
import type { SqlType } from '../../common/types/sql-type.ts';
import { type Id, noId } from '../../level2/definitions.ts';
import type { BuiltinObjects, Directory } from '../bind/binder.ts';
import type { Builtin } from '../functions/builtin.ts';
import { type BuiltinOperator, builtinOperators } from './builtin-operators.ts';
import { type BuiltinRoutine, builtinRoutines } from './builtin-routines.ts';
import { indexedAs, type OperatorClass, operatorClasses } from './index-methods.ts';

export interface Builtins extends BuiltinObjects {
  readonly routines: Directory<BuiltinRoutine>;
  readonly operators: Directory<BuiltinOperator>;
  readonly classes: Directory<OperatorClass>;
}

function directory<T extends { readonly id: Id; readonly name: string }>(all: readonly T[]): Directory<T> {
  const byId = new Map(all.map((each) => [each.id, each]));
  const byName = new Map<string, T[]>();
  for (const each of all) if (!byName.get(each.name)?.push(each)) byName.set(each.name, [each]);
  return { all, find: (id) => byId.get(id), named: (name) => byName.get(name) ?? [] };
}

export function deriveBuiltins(functions: readonly Builtin[]): Builtins {
  const classes = operatorClasses();
  return {
    routines: directory(builtinRoutines(functions)),
    operators: directory(builtinOperators(functions, classes)),
    classes: directory(classes),
  };
}

export function operatorId(name: string, left: number, right: number, { operators }: Builtins): Id {
  return operators.named(name).find((each) => each.left === left && each.right === right)?.id ?? noId;
}

/** The `=` of two types or, if they are of different families, that of the first. */
export function equalityId(left: SqlType, right: SqlType, builtins: Builtins): Id {
  const [a, b] = [indexedAs(left).oid, indexedAs(right).oid];
  return operatorId('=', a, b, builtins) || operatorId('=', a, a, builtins);
}
