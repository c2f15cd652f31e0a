/**
 * The built-in operators and B-tree operator classes, as the catalog lists them. Comparisons are in no registry: every
 * type with an ordering has a class, and the types of one family can be compared with one another.
 */
import { boolType } from '../../common/types/boolean.ts';
import { builtinTypes } from '../../common/types/catalog.ts';
import { oidType } from '../../common/types/integer.ts';
import { objectTypes } from '../../common/types/object.ts';
import { anyarrayType, anyenumType } from '../../common/types/pseudo.ts';
import { recordType } from '../../common/types/record.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { textType, varcharType } from '../../common/types/text.ts';
import { baseOf } from '../../common/types/user.ts';
import { type Id, noId } from '../../level2/definitions.ts';
import type { Comparator } from '../bind/expr.ts';
import type { Builtin } from '../functions/builtin.ts';
import { isOperator } from './builtin-routines.ts';
import { idAllocator } from './oids.ts';

export interface OperatorFamily {
  readonly id: Id;
  readonly name: string;
}

export interface OperatorClass {
  readonly id: Id;
  readonly name: string;
  readonly type: SqlType;
  readonly family: OperatorFamily;
  readonly isDefault: boolean;
}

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

/** The families of more than one class. Any other is named as its class is. */
const sharedFamilies = {
  integer: ['int2', 'int4', 'int8'],
  float: ['float4', 'float8'],
  datetime: ['date', 'timestamp', 'timestamptz'],
  text: ['text', 'name', 'varchar'],
  text_pattern: ['text_pattern', 'varchar_pattern'],
  network: ['inet'],
};

/** Those that PostgreSQL fixes, and that its clients may therefore hold as numbers. */
const knownClassIds = new Map(
  Object.entries({
    int4: 1978,
    int2: 1979,
    oid: 1981,
    date: 3122,
    float8: 3123,
    int8: 3124,
    numeric: 3125,
    text: 3126,
    timestamptz: 3127,
    timestamp: 3128,
    text_pattern: 4217,
    varchar_pattern: 4218,
    bpchar_pattern: 4219,
  }),
);

/** The type whose class and comparisons serve for this one. */
export function indexedAs(type: SqlType): SqlType {
  const base = baseOf(type);
  if (base.element) return anyarrayType;
  if (base.members) return anyenumType;
  if (base.fields) return recordType;
  if (objectTypes.some(({ oid }) => oid === base.oid)) return oidType;
  if (base.name === 'cidr') return builtinTypes.find(({ name }) => name === 'inet') ?? base;
  return base === varcharType ? textType : base;
}

export function operatorClasses(): OperatorClass[] {
  const ordered = builtinTypes.filter(({ ordering, category }) => ordering && category !== 'X').map(indexedAs);
  const defaults = [...new Set([...ordered, anyarrayType, anyenumType, recordType])];
  // CREATE INDEX accepts these too. Text has one order, so they come to the same as the default.
  const others = builtinTypes
    .filter(({ name }) => ['text', 'varchar', 'bpchar'].includes(name))
    .flatMap((type) =>
      [`${type.name}_pattern`, ...(type === varcharType ? [type.name] : [])].map((stem) => ({ stem, type })),
    );
  const [classIdFor, familyIdFor] = [idAllocator(), idAllocator()];
  const families = new Map<string, OperatorFamily>();
  const classOf = (stem: string, type: SqlType, isDefault: boolean): OperatorClass => {
    const name = `${Object.entries(sharedFamilies).find(([, stems]) => stems.includes(stem))?.[0] ?? stem}_ops`;
    const family = families.get(name) ?? { id: familyIdFor(name), name };
    families.set(name, family);
    return { id: knownClassIds.get(stem) ?? classIdFor(stem), name: `${stem}_ops`, type, family, isDefault };
  };
  return [
    ...defaults.map((type) => classOf(type.name.replace(/^any/, ''), type, true)),
    ...others.map(({ stem, type }) => classOf(stem, indexedAs(type), false)),
  ];
}

export function builtinOperators(functions: readonly Builtin[], classes: readonly OperatorClass[]): BuiltinOperator[] {
  const defaults = classes.filter(({ isDefault }) => isDefault);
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
