import { type Id, noId, ownerRoleId } from '../../../level2/definitions.ts';
import type { Viewpoint } from '../../bind/object-names.ts';
import { quoteIdentifier } from '../../syntax/quote.ts';

/** Whoever runs the statement stands for the file's owner. */
export function printRoleName(id: Id, { names }: Viewpoint): string {
  if (id === noId) return 'PUBLIC';
  return id === ownerRoleId ? 'CURRENT_USER' : quoteIdentifier(names.catalog.get(id, 'role').name);
}
