import { sqlState } from '../../common/sql-state.ts';
import type { TriggerDefinition } from '../../level2/definitions.ts';
import { type Id, noId } from '../../level2/definitions.ts';
import { mistake } from '../bind/mistake.ts';
import { runDeferred } from '../run/deferred.ts';
import type { QualifiedName } from '../syntax/tree/name.ts';
import type { SetConstraints } from '../syntax/tree/session.ts';
import type { Editor } from './editor.ts';
import { type ConstraintDefinition, findConstraint, noSuchSchema } from './naming.ts';
import { triggerNamed } from './routine/lookup.ts';

/** Constraints of different tables may share a name. All those in the first schema that has any are meant. */
function constraintsNamed(
  { names, catalog }: Editor,
  name: QualifiedName,
): (ConstraintDefinition | TriggerDefinition)[] {
  const named = name.schema === undefined ? undefined : names.schema(name.schema);
  if (name.schema !== undefined && !named) throw noSuchSchema(name.schema, name.start);
  for (const schema of named ? [named] : names.searched('constraint', name.name)) {
    const tables = catalog.dependents(schema.id, 'table');
    const triggers = tables.flatMap((table) => triggerNamed({ catalog }, table, name.name) ?? []);
    const found = [
      ...tables.flatMap((table) => findConstraint(catalog, table, name.name) ?? []),
      ...triggers.filter(({ deferral }) => deferral),
    ];
    if (found.length > 0) return found;
  }
  throw mistake(sqlState.undefined_object, `constraint "${name.name}" does not exist`, name);
}

function deferrableNamed(editor: Editor, name: QualifiedName, deferring: boolean): Id[] {
  return constraintsNamed(editor, name).flatMap((constraint) => {
    if (constraint.kind !== 'check' && constraint.deferral !== 'never') return constraint.id;
    if (deferring) throw mistake(sqlState.wrong_object_type, `constraint "${name.name}" is not deferrable`, name);
    return [];
  });
}

export function setConstraints(editor: Editor, { names, deferred }: SetConstraints): void {
  const { txn } = editor.execution;
  const ids = names?.flatMap((name) => deferrableNamed(editor, name, deferred));
  if (!deferred) runDeferred(txn, (id) => ids?.includes(id) ?? true, editor.execution);
  const deferrals = new Map(ids && txn.deferrals);
  for (const id of ids ?? [noId]) deferrals.set(id, deferred);
  txn.deferrals = deferrals;
}
