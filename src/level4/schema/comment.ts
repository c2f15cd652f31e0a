import type { Comment } from '../syntax/tree/schema.ts';
import { requireControl } from './access/role.ts';
import { roleDefinition, roleNamed } from './access/role-lookup.ts';
import type { Editor } from './editor.ts';
import { requireExtension } from './extension.ts';
import { findObject } from './lookup.ts';
import { withColumn } from './table/column.ts';

export function commentOn(editor: Editor, { object: reference, text }: Comment): void {
  // Every dump has one of these after its CREATE EXTENSION.
  if (reference.kind === 'extension') {
    requireExtension(reference.name);
    return;
  }
  const comment = text || undefined;
  if (reference.kind === 'role') {
    const role = roleDefinition(editor, roleNamed(editor, { kind: 'named', name: reference.name }), 'comment on');
    requireControl(editor, role, 'comment on');
    editor.define({ ...role, comment });
    return;
  }
  const found = findObject(editor, reference, false);
  if (found) editor.rights.requireOwner(found.object);
  if (found?.column) editor.define(withColumn(found.object, { ...found.column, comment }));
  else if (found) editor.define({ ...found.object, comment });
}
