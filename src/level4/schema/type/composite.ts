import { firstColumnSlot } from '../../../level2/row.ts';
import type { CreateComposite } from '../../syntax/tree/schema.ts';
import type { Editor } from '../editor.ts';
import { claimName, schemaFor } from '../naming.ts';
import { checkColumns, declaredType } from '../table/column.ts';

export function createComposite(editor: Editor, { name, attributes }: CreateComposite): void {
  const schema = schemaFor(editor, name).id;
  claimName(editor, 'composite', schema, name.name);
  const columns = attributes.map((attribute, i) => ({
    slot: firstColumnSlot + i,
    name: attribute.name,
    type: declaredType(editor, attribute),
    notNull: false,
  }));
  checkColumns(columns);
  editor.define({ kind: 'composite', ...editor.newObject(name.name, schema), columns });
}
