/** `pg_collation`: the built-in collations and those that were created. */
import { isCollatable } from '../../../common/types/collation.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { nameType } from '../../../common/types/text.ts';
import { baseOf } from '../../../common/types/user.ts';
import { type Id, ownerRoleId, type TypeRef } from '../../../level2/definitions.ts';
import type { CatalogReader } from '../../../level3/catalog-reader.ts';
import {
  type BuiltinCollation,
  builtinCollation,
  builtinCollationAt,
  cCollationId,
  defaultCollationId,
  fixedCollations,
} from '../../../level3/collations.ts';
import { isKnownLanguage } from '../../bind/names.ts';
import { systemSchemaId } from '../../bind/object-names.ts';
import { bool, char, int4, type Listing, listing, name, oid, type Source, text } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { titleOf } from './classes.ts';
import { utf8Id } from './storage.ts';

export interface ListedCollation extends Omit<BuiltinCollation, 'provider'> {
  readonly provider?: BuiltinCollation['provider'];
  readonly parent?: Id;
  readonly owner?: Id;
  readonly deterministic?: boolean;
}

/** The declared collation, or else the type's. */
export function collationIdOf({ oid, collation, collationId }: TypeRef, catalog: CatalogReader): Id {
  return collationId ?? (collation ? builtinCollation(collation)?.id : undefined) ?? typeCollationId(catalog.type(oid));
}

export function typeCollationId(type: SqlType): Id {
  if (type.collation) return type.collation.id;
  if (type.element) return typeCollationId(type.element);
  if (!isCollatable(type)) return 0;
  return baseOf(type) === nameType ? cCollationId : defaultCollationId;
}

export function collationAt(id: Id, at: Inspection): ListedCollation | undefined {
  return builtinCollationAt(id) ?? at.find(id, 'collation');
}

export function schemaOfCollation({ parent = systemSchemaId }: ListedCollation): Id {
  return parent;
}

let usualNames: readonly string[] | undefined;

/** Each language with a code of two letters, by itself and in its main country. */
function usualIcuNames(): readonly string[] {
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  usualNames ??= [
    'und',
    ...Intl.NumberFormat.supportedLocalesOf(letters.flatMap((a) => letters.map((b) => a + b))).flatMap((language) => [
      language,
      `${language}-${new Intl.Locale(language).maximize().region}`,
    ]),
  ].map((locale) => `${locale}-x-icu`);
  return usualNames;
}

/** Any other built-in one is listed where something is declared with it, or where it is asked for by name or oid. */
export const collations: Source<ListedCollation> = {
  all(at): ListedCollation[] {
    const declared = at.every('table', 'view', 'composite', 'domain', 'index').flatMap((object) => {
      if (object.kind === 'domain') return object.base.collation ?? [];
      return (object.kind === 'index' ? object.keys : object.columns).flatMap(({ type }) => type.collation ?? []);
    });
    const names = new Set([...fixedCollations.map((each) => each.name), ...usualIcuNames(), ...declared]);
    return [...[...names].flatMap((each) => builtinCollation(each) ?? []), ...at.every('collation')];
  },
  by: {
    oid: (id: Id, at) => [collationAt(id, at) ?? []].flat(),
    collname: (sought: string, at) => [
      ...[builtinCollation(sought) ?? []].flat().filter(isKnownLanguage),
      ...at.every('collation'),
    ],
  },
};

export const pgCollation = (): Listing =>
  listing(titleOf('pg_collation'), collations, {
    oid: oid((c) => c.id),
    collname: name((c) => c.name),
    collnamespace: oid(schemaOfCollation),
    collowner: oid((c) => c.owner ?? ownerRoleId),
    collprovider: char((c) => c.provider ?? 'i'),
    collisdeterministic: bool((c) => c.deterministic ?? true),
    collencoding: int4((c) => (c.provider === 'b' ? utf8Id : -1)),
    collcollate: text((c) => (c.provider === 'c' ? c.name : undefined)),
    collctype: text((c) => (c.provider === 'c' ? c.name : undefined)),
    colllocale: text((c) => c.locale),
    collicurules: text(),
    collversion: text((c) => (c.provider === 'b' ? '1' : undefined)),
    // What `colllocale` was called before PostgreSQL 17.
    colliculocale: text((c) => (c.provider === 'b' ? undefined : c.locale)),
  });
