/** What PostgreSQL says of how things are stored. None of it matters here, but tools join on it and show it. */

import { vectorTypes } from '../../../common/types/object.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { baseOf } from '../../../common/types/user.ts';
import { indexMethods } from '../index-methods.ts';

export const heapId = 2;
export const defaultTablespaceId = 1663;
export const utf8Id = 6;

export const accessMethods = [{ id: heapId, name: 'heap', comment: 'heap table access method' }, ...indexMethods];

export function alignmentOf(type: SqlType): string {
  const { length, element, fields, name } = baseOf(type);
  if (element) return alignmentOf(element) === 'd' ? 'd' : 'i';
  if (fields || name === 'record' || name === 'anyarray' || name === 'anycompatiblearray') return 'd';
  if (length === 1 || length === -2 || name === 'name' || name === 'uuid') return 'c';
  return length === 2 || length === 6 ? 's' : length >= 8 ? 'd' : 'i';
}

export function storageOf(type: SqlType): string {
  const { length, category } = type;
  if (length !== -1 || vectorTypes.includes(baseOf(type))) return 'p';
  return category === 'N' || category === 'I' ? 'm' : 'x';
}

export function isPassedByValue({ length }: SqlType): boolean {
  return [1, 2, 4, 8].includes(length);
}
