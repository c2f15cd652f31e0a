/** DROP, for every kind of object. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Definition, Id } from '../../level2/definitions.ts';
import type { Drop, ObjectReference } from '../syntax/tree/schema.ts';
import { dropRole } from './access/role.ts';
import { type Doomed, describe, doomedBy, type Target } from './doomed.ts';
import type { Editor } from './editor.ts';
import { requireExtension } from './extension.ts';
import { columnAt, findObject } from './lookup.ts';
import { refuseKeyColumn } from './partition/limits.ts';
import { refuseStoredRowType } from './row-type.ts';
import { isIdentitySequence } from './sequence.ts';
import { withColumn } from './table/column.ts';
import { refusePendingChecks } from './table/existing-rows.ts';
import { indexesOf } from './table/indexes.ts';

function reportCascade(
  { catalog, execution }: Editor,
  named: readonly Target[],
  doomed: readonly Doomed[],
  cascade: boolean,
): void {
  const others = doomed.flatMap(({ target, cause }) => (cause ? { what: describe(catalog, target), cause } : []));
  if (others.length === 0) return;
  if (!cascade) {
    const subject = named.length === 1 ? describe(catalog, named[0]) : 'desired object(s)';
    throw new VarveError(
      sqlState.dependent_objects_still_exist,
      `cannot drop ${subject} because other objects depend on ${named.length === 1 ? 'it' : 'them'}`,
      {
        detail: others.map(({ what, cause }) => `${what} depends on ${describe(catalog, cause)}`).join('\n'),
        hint: 'Use DROP ... CASCADE to drop the dependent objects too.',
      },
    );
  }
  const lines = others.map(({ what }) => `drop cascades to ${what}`);
  if (lines.length === 1) execution.notice(sqlState.successful_completion, lines[0]);
  else
    execution.notice(
      sqlState.successful_completion,
      `drop cascades to ${lines.length} other objects`,
      lines.join('\n'),
    );
}

function dropPart(editor: Editor, id: Id, slot: number, onlyDefault: boolean): void {
  const owner = editor.catalog.get(id, 'table', 'view', 'composite');
  if (onlyDefault) {
    editor.define(withColumn(owner, { ...columnAt(owner, slot), default: undefined, identity: undefined }));
    return;
  }
  if (owner.kind === 'table') refuseKeyColumn(owner, slot, 'drop');
  const columns = owner.columns.filter((column) => column.slot !== slot);
  editor.define({ ...owner, columns, grants: owner.grants?.filter((grant) => grant.slot !== slot) });
}

/** Drops the targets and their parts, and with `cascade` all that depends on them. */
export function dropTargets(editor: Editor, named: readonly Target[], cascade: boolean): void {
  const doomed = doomedBy(editor.catalog, named);
  reportCascade(editor, named, doomed, cascade);
  const targets = doomed.map(({ target }) => target);
  const whole = new Set(targets.flatMap(({ object, slot }) => (slot === undefined ? object.id : [])));
  for (const { object } of targets) if (object.kind === 'table') refusePendingChecks(editor, object, 'DROP TABLE');
  for (const { object, slot, onlyDefault = false } of targets) {
    if (slot !== undefined) {
      dropPart(editor, object.id, slot, onlyDefault);
    } else if (object.kind === 'table') {
      // Were its primary key to go first, the rows would be sorted by id only to be dropped.
      for (const { id } of [object, ...indexesOf(editor, object.id)]) editor.drop(id);
    } else if (object.kind !== 'index' || !whole.has(object.table)) {
      editor.drop(object.id);
    }
  }
  for (const { object, slot, onlyDefault } of targets)
    if (slot !== undefined && !onlyDefault) refuseStoredRowType(editor, object);
}

/** What an object is a mere aspect of, so that it cannot be dropped alone. */
function requiredBy(editor: Editor, object: Definition, reference: ObjectReference): Target | undefined {
  if (object.kind === 'index' && object.constraint) return { object };
  const original = 'inherits' in object && object.inherits ? editor.catalog.find(object.inherits) : undefined;
  if (original) return { object: original };
  if (reference.kind === 'type' && (object.kind === 'table' || object.kind === 'view')) return { object };
  if (object.kind !== 'sequence' || !object.ownedBy || !isIdentitySequence(editor, object)) return undefined;
  return { object: editor.table(object.ownedBy.table), slot: object.ownedBy.slot };
}

export function drop(editor: Editor, node: Drop): void {
  const targets = node.objects.flatMap((reference): Target[] => {
    if (reference.kind === 'role') {
      dropRole(editor, reference.name, node.ifExists);
      return [];
    }
    if (reference.kind === 'extension') {
      requireExtension(reference.name);
      editor.execution.notice(sqlState.successful_completion, `extension "${reference.name}" is built in, skipping`);
      return [];
    }
    const object = findObject(editor, reference, node.ifExists)?.object;
    if (!object) return [];
    // The owner of a schema may drop what others have put in it.
    const schema = editor.catalog.find(object.parent);
    if (schema?.kind !== 'schema' || !editor.rights.owns(schema)) editor.rights.requireOwner(object);
    const whole = requiredBy(editor, object, reference);
    if (!whole) return [{ object }];
    const other = describe(editor.catalog, whole);
    throw new VarveError(
      sqlState.dependent_objects_still_exist,
      `cannot drop ${reference.kind} ${object.name} because ${other} requires it`,
      {
        hint: `You can drop ${other} instead.`,
      },
    );
  });
  dropTargets(editor, targets, node.cascade);
}
