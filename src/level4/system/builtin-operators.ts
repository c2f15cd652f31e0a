/**
 * The built-in operators, as the catalog lists them. Comparisons are in no registry: every type with an ordering has a
 * B-tree operator class, and the types of one family can be compared with one another.
 */
import { boolType } from '../../common/types/boolean.ts';
import { type Id, noId } from '../../level2/definitions.ts';
import type { Comparator } from '../bind/expr.ts';
import type { Builtin } from '../functions/builtin.ts';
import { isOperator } from './builtin-routines.ts';
import { btree, type OperatorClass, type OperatorFamily } from './index-methods.ts';
import { idAllocator } from './oids.ts';

export interface BuiltinOperator {
  readonly id: Id;
  readonly name: string;
  /** `noId` for a prefix operator. */
  readonly left: number;
  readonly right: number;
  readonly result: number;
  /** Present for a comparison. */
  readonly family?: OperatorFamily;
}

/** In the order of a B-tree's strategy numbers. */
export const strategies: readonly Comparator[] = ['<', '<=', '=', '>=', '>'];

export function builtinOperators(functions: readonly Builtin[], classes: readonly OperatorClass[]): BuiltinOperator[] {
  const defaults = classes.filter(({ isDefault, family }) => isDefault && family.method === btree);
  const comparisons = defaults.flatMap(({ family, type }) =>
    defaults
      .filter((other) => other.family === family)
      .flatMap((other) =>
        [...strategies, '<>'].map((name) => ({
          name,
          left: type.oid,
          right: other.type.oid,
          result: boolType.oid,
          family,
        })),
      ),
  );
  const registered = functions.filter(isOperator).map(({ name, params, returns }) => ({
    name,
    left: params.at(-2)?.oid ?? noId,
    right: params[params.length - 1].oid,
    result: returns.oid,
  }));
  const bySignature = new Map(
    [...comparisons, ...registered].map((each) => [`${each.left}${each.name}${each.right}`, each]),
  );
  const idFor = idAllocator();
  return [...bySignature].map(([key, operator]) => ({ ...operator, id: idFor(key) }));
}
