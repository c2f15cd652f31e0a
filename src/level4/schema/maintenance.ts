/** VACUUM, ANALYZE and LOCK have nothing to do: there are no dead rows, no statistics and no locks. They check their names. */
import type { Lock, Maintenance } from '../syntax/tree/session.ts';
import type { Editor } from './editor.ts';
import { columnNamed, expectKind, findRelation } from './lookup.ts';

export function maintain(editor: Editor, { tables }: Maintenance): void {
  for (const { name, columns } of tables) {
    const relation = findRelation(editor, name);
    if (relation.kind === 'table') for (const column of columns) columnNamed(relation, column);
  }
}

export function lock(editor: Editor, { tables }: Lock): void {
  for (const name of tables) editor.rights.requireAny(expectKind(findRelation(editor, name), 'table', 'view'));
}
