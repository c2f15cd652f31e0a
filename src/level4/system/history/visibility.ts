/** How much of a record in the log a role may see. */

import type { Column, Definition } from '../../../level2/definitions.ts';
import type { ReplayedRecord } from '../../../level3/history/history.ts';
import { mayReadColumn, mayReadDefinitions, mayReadRows } from '../../../level3/history/past-rights.ts';
import type { Rights } from '../../../level3/rights.ts';

/** `subject` is the object that the record concerns. */
export function mayShow(rights: Rights, { record, effect }: ReplayedRecord, subject: Definition | undefined): boolean {
  if (rights.superuser) return true;
  if (!subject) return false;
  if (effect.kind === 'schema') return mayReadDefinitions(rights, subject);
  if (!('owner' in subject) || !mayReadRows(rights, subject)) return false;
  return record.type !== 'update' || record.slots.some((slot) => mayReadColumn(rights, subject, slot));
}

export function shownColumns(rights: Rights, { effect }: ReplayedRecord): readonly Column[] {
  if (effect.kind !== 'row') return [];
  const table = effect.shape.definition;
  return table.columns.filter(({ slot }) => mayReadColumn(rights, table, slot));
}
