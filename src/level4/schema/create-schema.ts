import { noId } from '../../level2/definitions.ts';
import { roleName } from '../session-role.ts';
import type { CreateSchema } from '../syntax/tree/schema.ts';
import { roleNamed } from './access/role-lookup.ts';
import type { Editor } from './editor.ts';
import { checkSchemaName, claimName, requireSchemaCreator } from './naming.ts';

export function createSchema(editor: Editor, node: CreateSchema): void {
  const owner = node.owner ? roleNamed(editor, node.owner) : editor.rights.role;
  const name = node.name ?? roleName(editor.execution.txn, owner);
  requireSchemaCreator(editor);
  checkSchemaName(name);
  if (claimName(editor, 'schema', noId, name, node.ifNotExists))
    editor.define({ kind: 'schema', ...editor.newObject(name, noId), owner });
}
