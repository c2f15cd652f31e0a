/** What PostgreSQL says of how things are stored. None of it matters here, but tools join on it and show it. */

import type { SqlType } from '../../../common/types/sql-type.ts';
import { nameType } from '../../../common/types/text.ts';
import { baseOf } from '../../../common/types/user.ts';

export const heapId = 2;
export const btreeId = 403;
export const defaultTablespaceId = 1663;
export const defaultCollationId = 100;
export const cCollationId = 950;
export const utf8Id = 6;

export function collationOf(type: SqlType): number {
  const base = baseOf(type.element ?? type);
  if (base.category !== 'S') return 0;
  return base === nameType ? cCollationId : defaultCollationId;
}

export function storageOf({ length, category }: SqlType): string {
  if (length !== -1) return 'p';
  return category === 'N' ? 'm' : 'x';
}

export function isPassedByValue({ length }: SqlType): boolean {
  return length > 0 && length <= 8;
}
