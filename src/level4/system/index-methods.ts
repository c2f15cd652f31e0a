/**
 * The index methods and their operator classes. GIN is an inverted index (`level3/inverted`), and a B-tree serves all
 * the others. Text has one order, so the classes for patterns come to the same as the default. Both are kept so that
 * tools find the index that they made.
 */
import { builtinTypes } from '../../common/types/catalog.ts';
import { oidType } from '../../common/types/integer.ts';
import { jsonbType } from '../../common/types/json.ts';
import { inetType } from '../../common/types/network.ts';
import { objectTypes } from '../../common/types/object.ts';
import { anyarrayType, anyenumType } from '../../common/types/pseudo.ts';
import { recordType } from '../../common/types/record.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { textType, varcharType } from '../../common/types/text.ts';
import { baseOf } from '../../common/types/user.ts';
import type { Id, IndexDefinition } from '../../level2/definitions.ts';
import { idAllocator } from './oids.ts';

export interface IndexMethod {
  readonly id: Id;
  readonly name: 'btree' | NonNullable<IndexDefinition['method']>;
  readonly comment: string;
  /** Whether its keys have a direction, and it may be unique. */
  readonly ordered: boolean;
  readonly multicolumn: boolean;
  readonly includes?: boolean;
  /** The names that WITH takes. */
  readonly options: readonly string[];
}

export const btree: IndexMethod = {
  id: 403,
  name: 'btree',
  comment: 'b-tree index access method',
  ordered: true,
  multicolumn: true,
  includes: true,
  options: ['fillfactor', 'deduplicate_items', 'vacuum_cleanup_index_scale_factor'],
};
const hash: IndexMethod = {
  id: 405,
  name: 'hash',
  comment: 'hash index access method',
  ordered: false,
  multicolumn: false,
  options: ['fillfactor'],
};
const brin: IndexMethod = {
  id: 3580,
  name: 'brin',
  comment: 'block range index (BRIN) access method',
  ordered: false,
  multicolumn: true,
  options: ['pages_per_range', 'autosummarize'],
};
export const gin: IndexMethod = {
  ...brin,
  id: 2742,
  name: 'gin',
  comment: 'GIN index access method',
  options: ['fastupdate', 'gin_pending_list_limit'],
};
const gist: IndexMethod = {
  ...brin,
  id: 783,
  name: 'gist',
  comment: 'GiST index access method',
  includes: true,
  options: ['fillfactor', 'buffering'],
};
const spgist: IndexMethod = {
  ...hash,
  id: 4000,
  name: 'spgist',
  comment: 'SP-GiST index access method',
  includes: true,
};

export const indexMethods = [btree, hash, gist, gin, spgist, brin];

export function methodOf({ method }: Pick<IndexDefinition, 'method'>): IndexMethod {
  return indexMethods.find(({ name }) => name === method) ?? btree;
}

export interface OperatorFamily {
  readonly id: Id;
  readonly name: string;
  readonly method: IndexMethod;
}

export interface OperatorClass {
  readonly id: Id;
  readonly name: string;
  readonly type: SqlType;
  readonly family: OperatorFamily;
  readonly isDefault: boolean;
}

/** The families of more than one class. Any other is named as its class is. */
const sharedFamilies = {
  integer: ['int2', 'int4', 'int8'],
  float: ['float4', 'float8'],
  datetime: ['date', 'timestamp', 'timestamptz'],
  text: ['text', 'name', 'varchar'],
  text_pattern: ['text_pattern', 'varchar_pattern'],
  network: ['inet', 'cidr'],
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
  if (base.name === 'cidr') return inetType;
  return base === varcharType ? textType : base;
}

/** A class, named without its `_ops`. */
interface Stem {
  readonly stem: string;
  readonly type: SqlType;
  readonly isDefault: boolean;
}

function btreeStems(): Stem[] {
  const ordered = builtinTypes.filter(({ ordering, category }) => ordering && category !== 'X').map(indexedAs);
  const defaults = [...new Set([...ordered, anyarrayType, anyenumType, recordType])];
  const others = ['text_pattern', 'varchar_pattern', 'varchar', 'bpchar_pattern', 'cidr'].flatMap((stem) =>
    builtinTypes.filter(({ name }) => name === stem.replace('_pattern', '')).map((type) => ({ stem, type })),
  );
  return [
    ...defaults.map((type) => ({ stem: type.name.replace(/^any/, ''), type, isDefault: true })),
    ...others.map(({ stem, type }) => ({ stem, type: indexedAs(type), isDefault: false })),
  ];
}

const hashless = /^(var)?bit$/;
const brinless = /^(bool|jsonb|array|enum|record|oidvector|xid|aclitem)$/;

function deriveClasses(): OperatorClass[] {
  const [classIdFor, familyIdFor] = [idAllocator(), idAllocator()];
  const families = new Map<string, OperatorFamily>();
  const classOf = (method: IndexMethod, { stem, type, isDefault }: Stem, suffix = '_ops'): OperatorClass => {
    const shared = Object.entries(sharedFamilies).find(([, stems]) => stems.includes(stem))?.[0];
    const name = (shared && !(method === brin && shared === 'text') ? shared : stem) + suffix;
    const key = `${method.name} ${name}`;
    const family = families.get(key) ?? { id: familyIdFor(key), name, method };
    families.set(key, family);
    const id = (method === btree && knownClassIds.get(stem)) || classIdFor(`${method.name} ${stem}`);
    return { id, name: stem + suffix, type, family, isDefault };
  };
  const stems = btreeStems();
  return [
    ...stems.map((each) => classOf(btree, each)),
    ...stems.filter(({ stem }) => !hashless.test(stem)).map((each) => classOf(hash, each)),
    ...stems
      .filter(({ stem, isDefault }) => isDefault && !brinless.test(stem))
      .map((each) => classOf(brin, each, each.stem === 'inet' ? '_inclusion_ops' : '_minmax_ops')),
    ...[gist, spgist].map((method) => classOf(method, { stem: 'inet', type: inetType, isDefault: true })),
    classOf(spgist, { stem: 'text', type: textType, isDefault: true }),
    ...[gin, gist].map((method) => classOf(method, { stem: `${method.name}_trgm`, type: textType, isDefault: false })),
    classOf(gin, { stem: 'array', type: anyarrayType, isDefault: true }),
    classOf(gin, { stem: 'jsonb', type: jsonbType, isDefault: true }),
    classOf(gin, { stem: 'jsonb_path', type: jsonbType, isDefault: false }),
  ];
}

let classes: readonly OperatorClass[] | undefined;

export function operatorClasses(): readonly OperatorClass[] {
  classes ??= deriveClasses();
  return classes;
}

/** The class of that name or, with none, the default for the type. */
export function findClass(method: IndexMethod, type: SqlType, name?: string): OperatorClass | undefined {
  const { oid } = indexedAs(type);
  return operatorClasses().find(
    (each) =>
      each.family.method === method &&
      (name === undefined ? each.isDefault && each.type.oid === oid : each.name === name),
  );
}
