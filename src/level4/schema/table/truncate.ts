import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Id, TableDefinition } from '../../../level2/definitions.ts';
import { keysTo, partitionsOf, treeFrom } from '../../../level3/partitions.ts';
import { bindTriggers } from '../../bind/trigger.ts';
import { runPending } from '../../run/deferred.ts';
import { Triggers } from '../../run/triggers.ts';
import type { Truncate } from '../../syntax/tree/schema.ts';
import type { Editor } from '../editor.ts';
import { findTable } from '../lookup.ts';
import { altered, sequencesOf } from '../sequence.ts';
import { refusePendingChecks } from './existing-rows.ts';

/** The tables that were named, their partitions, and all that refer to them. */
function tablesToEmpty(editor: Editor, node: Truncate): Set<Id> {
  if (node.tables.some((name) => name.only && findTable(editor, name).partitionBy))
    throw new VarveError(sqlState.wrong_object_type, 'cannot truncate only a partitioned table');
  const ids = new Set(node.tables.map((name) => findTable(editor, name).id));
  for (const id of ids) editor.rights.require(editor.table(id), 'truncate');
  for (const id of ids) for (const partition of partitionsOf(editor.catalog, editor.table(id))) ids.add(partition.id);
  for (const id of ids) {
    for (const key of keysTo(editor.catalog, editor.table(id))) {
      if (key.inherits || ids.has(key.parent)) continue;
      const { name } = editor.table(key.parent);
      if (!node.cascade) {
        throw new VarveError(
          sqlState.feature_not_supported,
          'cannot truncate a table referenced in a foreign key constraint',
          {
            detail: `Table "${name}" references "${editor.table(id).name}".`,
            hint: `Truncate table "${name}" at the same time, or use TRUNCATE ... CASCADE.`,
          },
        );
      }
      editor.rights.require(editor.table(key.parent), 'truncate');
      editor.execution.notice(sqlState.successful_completion, `truncate cascades to table "${name}"`);
      for (const each of treeFrom(editor.catalog, editor.table(key.parent))) ids.add(each.id);
    }
  }
  return ids;
}

function triggersOf(editor: Editor, table: TableDefinition): Triggers {
  const bound = bindTriggers(editor.newBinder(), table, 'truncate');
  return new Triggers(table, 'truncate', bound, (expr, layout) => editor.compile(expr, layout));
}

export function truncate(editor: Editor, node: Truncate): void {
  const { execution } = editor;
  const ids = [...tablesToEmpty(editor, node)];
  for (const id of ids) editor.requireWritable(id);
  const triggers = ids.map((id) => triggersOf(editor, editor.table(id)));
  const { catalog } = editor.writeSet.state;
  for (const each of triggers) each.begin(execution);
  if (editor.writeSet.state.catalog !== catalog && tablesToEmpty(editor, node).size !== ids.length) {
    throw new VarveError(
      sqlState.object_in_use,
      'a trigger has changed the foreign keys of a table that is being truncated',
    );
  }
  for (const id of ids) {
    refusePendingChecks(editor, editor.table(id), 'TRUNCATE');
    editor.writeSet.apply({ type: 'truncate', origin: editor.execution.origin, table: id });
    for (const sequence of node.restartIdentity ? sequencesOf(editor, id) : []) {
      editor.rights.requireOwner(sequence);
      editor.define(altered(editor, sequence, sequence.type, { restart: null }));
    }
  }
  for (const each of triggers) each.end(execution);
  runPending(execution);
}
