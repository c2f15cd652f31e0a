import type { Comment } from '../syntax/tree/schema.ts';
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
  const found = findObject(editor, reference, false);
  if (found?.column) editor.define(withColumn(found.object, { ...found.column, comment }));
  else if (found) editor.define({ ...found.object, comment });
}
