import { unsupported } from '../../common/errors.ts';
import { noId } from '../../level2/definitions.ts';
import type { CreateSchema } from '../syntax/tree/schema.ts';
import type { Editor } from './editor.ts';
import { checkSchemaName, claimName } from './naming.ts';

export function createSchema(editor: Editor, { name, ifNotExists, owner }: CreateSchema): void {
  if (name === undefined || (owner && owner.kind !== 'current_user'))
    throw unsupported('CREATE SCHEMA … AUTHORIZATION');
  checkSchemaName(name);
  if (claimName(editor, 'schema', noId, name, ifNotExists))
    editor.define({ kind: 'schema', ...editor.newObject(name, noId) });
}
