/** CREATE [OR REPLACE] VIEW. A view is its text, and the ids of all that the text names. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { formatType } from '../../common/types/catalog.ts';
import { collatorOf } from '../../common/types/collation.ts';
import { type Column, isTemporary, type ViewDefinition } from '../../level2/definitions.ts';
import { namespaces } from '../../level3/catalog.ts';
import { mistake } from '../bind/mistake.ts';
import { Scope } from '../bind/scope.ts';
import { writableSlots } from '../bind/updatability.ts';
import type { CreateView } from '../syntax/tree/schema.ts';
import type { Editor } from './editor.ts';
import { expectKind } from './lookup.ts';
import { claimName, schemaFor } from './naming.ts';
import { refuseSelfContainment, refuseStoredRowType } from './row-type.ts';
import { resultColumns } from './table/column.ts';
import { noViewOptions, viewOptionsSet } from './view-options.ts';

/** Other views rest on the columns that a view has, so a replacement can only add to them. */
function extendedColumns(editor: Editor, view: ViewDefinition, columns: readonly Column[]): Column[] {
  if (columns.length < view.columns.length)
    throw new VarveError(sqlState.invalid_table_definition, 'cannot drop columns from view');
  if (columns.length > view.columns.length) refuseStoredRowType(editor, view);
  return columns.map((column, i) => {
    refuseSelfContainment(editor, view, column);
    const old = view.columns[i] ?? column;
    if (old.name !== column.name) {
      throw new VarveError(
        sqlState.invalid_table_definition,
        `cannot change name of view column "${old.name}" to "${column.name}"`,
        {
          hint: 'Use ALTER VIEW ... RENAME COLUMN ... to change name of view column instead.',
        },
      );
    }
    if (old.type.oid !== column.type.oid || old.type.typmod !== column.type.typmod) {
      const [from, to] = [old, column].map(({ type }) => formatType(editor.catalog.type(type.oid), type.typmod));
      throw new VarveError(
        sqlState.invalid_table_definition,
        `cannot change data type of view column "${old.name}" from ${from} to ${to}`,
      );
    }
    if (collatorOf(editor.names.typeOf(old.type)) !== collatorOf(editor.names.typeOf(column.type)))
      throw new VarveError(sqlState.invalid_table_definition, `cannot change collation of view column "${old.name}"`);
    return old;
  });
}

/** A check option is only for a view that can be written through. */
export function defineView(editor: Editor, view: ViewDefinition): void {
  editor.define(view);
  const slots = view.checkOption && writableSlots(view, 'update', editor.newBinder());
  if (slots instanceof VarveError && slots.message.endsWith(`"${view.name}"`)) {
    throw new VarveError(
      sqlState.feature_not_supported,
      'WITH CHECK OPTION is supported only on automatically updatable views',
      {
        hint: slots.detail,
      },
    );
  }
}

export function createView(editor: Editor, node: CreateView): void {
  const binder = editor.newBinder(editor.names.inert());
  const bound = binder.query(node.query, new Scope(binder));
  const { parameters, writes } = binder.findings;
  if (parameters.length > 0)
    throw mistake(sqlState.undefined_parameter, `there is no parameter $${parameters.length}`, node.query);
  if (writes)
    throw mistake(
      sqlState.feature_not_supported,
      'views must not contain data-modifying statements in WITH',
      node.query,
    );
  const columns = resultColumns(
    bound.columns.map(({ name, variable }) => ({ ...variable, name })),
    node.columns,
  );
  const query = { text: binder.text.slice(node.query.start, node.query.end), uses: binder.names.uses(), slots: [] };
  const options = { ...noViewOptions, checkOption: node.checkOption, ...viewOptionsSet(node.options) };
  const readsTemporary = query.uses.some(({ id }) => {
    const used = isTemporary(id) && editor.catalog.find(id);
    return used && namespaces[used.kind] === 'relation';
  });
  if (readsTemporary && !node.temporary) {
    editor.execution.notice(sqlState.successful_completion, `view "${node.name.name}" will be a temporary view`);
  }
  const schema = schemaFor(editor, node.name, node.temporary || readsTemporary).id;
  const [existing] = editor.catalog.named('relation', schema, node.name.name);
  if (node.orReplace && existing) {
    editor.rights.requireOwner(existing);
    const view = expectKind(existing, 'view');
    defineView(editor, { ...view, columns: extendedColumns(editor, view, columns), query, ...options });
  } else {
    claimName(editor, 'view', schema, node.name.name);
    defineView(editor, { kind: 'view', ...editor.newObject(node.name.name, schema), columns, query, ...options });
  }
}
