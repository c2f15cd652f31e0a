/** VACUUM and ANALYZE have nothing to do: there are no dead rows and no statistics. They check their names. */
import type { Maintenance } from '../syntax/tree/session.ts';
import type { Editor } from './editor.ts';
import { columnNamed, findRelation } from './lookup.ts';

export function maintain(editor: Editor, { tables }: Maintenance): void {
  for (const { name, columns } of tables) {
    const relation = findRelation(editor, name);
    if (relation.kind === 'table') for (const column of columns) columnNamed(relation, column);
  }
}
