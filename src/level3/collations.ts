/** The built-in collations, and the collation that a declared type has. */
import { collatorFor } from '../common/types/collation.ts';
import type { Collation } from '../common/types/sql-type.ts';
import type { CollationDefinition, Id, TypeRef } from '../level2/definitions.ts';
import type { Catalog } from './catalog.ts';

export const defaultCollationId = 100;
export const cCollationId = 950;

export interface BuiltinCollation {
  readonly id: Id;
  readonly name: string;
  /** As in `pg_collation`: the database's, the C library, PostgreSQL's own, or ICU. Only ICU changes the order. */
  readonly provider: 'd' | 'c' | 'b' | 'i';
  readonly locale?: string;
  readonly comment?: string;
}

export const fixedCollations: readonly BuiltinCollation[] = [
  { id: defaultCollationId, name: 'default', provider: 'd', comment: "database's default collation" },
  { id: cCollationId, name: 'C', provider: 'c', comment: 'standard C collation' },
  { id: 951, name: 'POSIX', provider: 'c', comment: 'standard POSIX collation' },
  {
    id: 811,
    name: 'pg_c_utf8',
    provider: 'b',
    locale: 'C.UTF-8',
    comment: 'sorts by Unicode code point; Unicode and POSIX character semantics',
  },
  {
    id: 962,
    name: 'ucs_basic',
    provider: 'b',
    locale: 'C',
    comment: 'sorts by Unicode code point, C character semantics',
  },
  {
    id: 963,
    name: 'unicode',
    provider: 'i',
    locale: 'und',
    comment: 'sorts using the Unicode Collation Algorithm with default settings',
  },
];

/** `Intl` cannot list its locales, so the oid of `de-AT-x-icu` spells `deat` in base 36, after the number of its script. */
const firstIcuId = 2 ** 30;
const perScript = 36 ** 5;
const scripts = ['', '-Latn', '-Cyrl', '-Arab', '-Hans', '-Hant'];

/** It does not ask whether this runtime knows the language, since a file must open on any. */
export function builtinCollation(name: string): BuiltinCollation | undefined {
  const [, locale, language, script = '', region = ''] =
    /^(([a-z]{2,3})(-[A-Z][a-z]{3})?(?:-([A-Z]{2}))?)-x-icu$/.exec(name) ?? [];
  if (!locale || !scripts.includes(script)) return fixedCollations.find((each) => each.name === name);
  const id = firstIcuId + scripts.indexOf(script) * perScript + Number.parseInt(language + region, 36);
  return { id, name, provider: 'i', locale };
}

export function builtinCollationAt(id: Id): BuiltinCollation | undefined {
  if (id < firstIcuId) return fixedCollations.find((each) => each.id === id);
  const letters = ((id - firstIcuId) % perScript).toString(36);
  const script = scripts[Math.floor((id - firstIcuId) / perScript)];
  const [language, region] = letters.length > 3 ? [letters.slice(0, -2), `-${letters.slice(-2)}`] : [letters, ''];
  return builtinCollation(`${language}${script}${region.toUpperCase()}-x-icu`);
}

export function collationFrom(found: BuiltinCollation | CollationDefinition): Collation {
  const { id, name, locale = '' } = found;
  if ('kind' in found) return { id, name, collator: collatorFor(locale, found.deterministic) };
  return { id, name, collator: found.provider === 'i' ? collatorFor(locale, true) : undefined };
}

/** Without that of a domain, which its type has. */
export function declaredCollation(catalog: Catalog, { collation, collationId }: TypeRef): Collation | undefined {
  const created = collationId === undefined ? undefined : catalog.get(collationId);
  const found = created?.kind === 'collation' ? created : collation && builtinCollation(collation);
  return found ? collationFrom(found) : undefined;
}

/** The type, declared with this collation. */
export function withDeclared({ oid, typmod }: TypeRef, collation: Collation | undefined): TypeRef {
  if (!collation) return { oid, typmod };
  const { id, name } = collation;
  return builtinCollationAt(id) ? { oid, typmod, collation: name } : { oid, typmod, collationId: id };
}
