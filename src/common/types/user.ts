/** The types that CREATE TYPE … AS ENUM and CREATE DOMAIN make. */
import { invariant, VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import { wrongJsType } from './input.ts';
import type { Collation, SqlType } from './sql-type.ts';
import { utf8Form } from './text.ts';

interface Identity {
  readonly oid: number;
  readonly arrayOid: number;
  readonly name: string;
}

export interface EnumLabel {
  readonly label: string;
  /** Gives the order, and is what rows hold, so that renaming or adding a label rewrites none. */
  readonly key: number;
}

export function enumType({
  oid,
  arrayOid,
  name,
  labels,
}: Identity & { labels: readonly EnumLabel[] }): SqlType<number> {
  const keys = new Map(labels.map(({ label, key }) => [label, key]));
  const names = new Map(labels.map(({ label, key }) => [key, label]));
  const parse = (text: string): number => {
    const key = keys.get(text);
    if (key === undefined)
      throw new VarveError(sqlState.invalid_text_representation, `invalid input value for enum ${name}: "${text}"`);
    return key;
  };
  const print = (key: number): string => {
    const label = names.get(key);
    invariant(label !== undefined, `enum ${name} has no label with the key ${key}`);
    return label;
  };
  return {
    oid,
    arrayOid,
    name,
    label: name,
    category: 'E',
    length: 4,
    ordering: { compare: (a, b) => a - b, rank: (key) => key, hashKey: (key) => key },
    members: [...names.keys()].sort((a, b) => a - b),
    parse,
    print,
    binary: utf8Form(parse, print),
    toJs: print,
    fromJs(input) {
      if (typeof input === 'string' || typeof input === 'number') return parse(String(input));
      throw wrongJsType(name, input);
    },
  };
}

/** A domain holds, reads and prints values as its base does. Its checks are SQL, so they are the binder's work. */
export function domainType({
  oid,
  arrayOid,
  name,
  base,
  typmod,
  collation = base.collation,
}: Identity & { base: SqlType; typmod: number; collation?: Collation }): SqlType {
  const beneath = { base: baseOf(base), baseTypmod: base.baseTypmod ?? typmod };
  return { ...base, oid, arrayOid, name, label: name, preferred: false, modifier: undefined, collation, ...beneath };
}

/** The type itself, or the type beneath a domain. */
export function baseOf(type: SqlType): SqlType {
  return type.base ?? type;
}

/** Whether the type is a domain, or has one among its elements or fields. */
export function holdsDomain({ base, element, fields }: SqlType): boolean {
  if (base) return true;
  return element ? holdsDomain(element) : (fields?.some(({ type }) => holdsDomain(type)) ?? false);
}
