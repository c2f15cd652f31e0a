/** A policy's name is unique on its table. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Definition, PolicyDefinition } from '../../../level2/definitions.ts';
import type { Editor } from '../editor.ts';

export function findPolicy(
  editor: Editor,
  table: Definition,
  name: string,
  ifExists: boolean,
): PolicyDefinition | undefined {
  const message = `policy "${name}" for table "${table.name}" does not exist`;
  return (
    editor.catalog.named('policy', table.id, name).find((each) => each.kind === 'policy') ??
    editor.excuse(new VarveError(sqlState.undefined_object, message), ifExists)
  );
}

export function claimPolicyName({ catalog }: Editor, table: Definition, name: string): void {
  if (catalog.named('policy', table.id, name).length > 0)
    throw new VarveError(sqlState.duplicate_object, `policy "${name}" for table "${table.name}" already exists`);
}
