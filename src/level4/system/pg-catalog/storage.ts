/** What PostgreSQL says of how things are stored. None of it matters here, but tools join on it and show it. */

import { vectorTypes } from '../../../common/types/object.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { nameType } from '../../../common/types/text.ts';
import { baseOf } from '../../../common/types/user.ts';
import type { TypeRef } from '../../../level2/definitions.ts';
import type { CatalogReader } from '../../../level3/catalog-reader.ts';
import { indexMethods } from '../index-methods.ts';

export const heapId = 2;
export const defaultTablespaceId = 1663;
export const defaultCollationId = 100;
export const cCollationId = 950;
export const utf8Id = 6;

export const accessMethods = [{ id: heapId, name: 'heap', comment: 'heap table access method' }, ...indexMethods];

/** Those with a `locale` are of PostgreSQL's built-in provider. */
export const collations: readonly { id: number; name: string; comment: string; locale?: string }[] = [
  { id: defaultCollationId, name: 'default', comment: "database's default collation" },
  { id: cCollationId, name: 'C', comment: 'standard C collation' },
  { id: 951, name: 'POSIX', comment: 'standard POSIX collation' },
  {
    id: 811,
    name: 'pg_c_utf8',
    comment: 'sorts by Unicode code point; Unicode and POSIX character semantics',
    locale: 'C.UTF-8',
  },
  { id: 962, name: 'ucs_basic', comment: 'sorts by Unicode code point, C character semantics', locale: 'C' },
];

export function alignmentOf(type: SqlType): string {
  const { length, element, fields, name } = baseOf(type);
  if (element) return alignmentOf(element) === 'd' ? 'd' : 'i';
  if (fields || name === 'record' || name === 'anyarray' || name === 'anycompatiblearray') return 'd';
  if (length === 1 || length === -2 || name === 'name' || name === 'uuid') return 'c';
  return length === 2 || length === 6 ? 's' : length >= 8 ? 'd' : 'i';
}

/** The declared collation, or else the type's. */
export function collationOf({ oid, collation }: TypeRef, catalog: CatalogReader): number {
  return collations.find(({ name }) => name === collation)?.id ?? typeCollationOf(catalog.type(oid), catalog);
}

export function typeCollationOf(type: SqlType, catalog: CatalogReader): number {
  if (type.base) return collationOf(catalog.get(type.oid, 'domain').base, catalog);
  if (type.element) return typeCollationOf(type.element, catalog);
  if (type.category !== 'S') return 0;
  return type === nameType ? cCollationId : defaultCollationId;
}

export function storageOf(type: SqlType): string {
  const { length, category } = type;
  if (length !== -1 || vectorTypes.includes(baseOf(type))) return 'p';
  return category === 'N' || category === 'I' ? 'm' : 'x';
}

export function isPassedByValue({ length }: SqlType): boolean {
  return [1, 2, 4, 8].includes(length);
}
