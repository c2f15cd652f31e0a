/** CREATE TABLE AS. Unlike other changes of schema it is bound ahead of its run, since its query may take parameters. */

import { holdsDomain } from '../../../common/types/user.ts';
import type { TableDefinition } from '../../../level2/definitions.ts';
import { blankRow } from '../../../level2/records.ts';
import { firstColumnSlot } from '../../../level2/row.ts';
import type { Binder, External } from '../../bind/binder.ts';
import { read } from '../../bind/expr.ts';
import { locatedAt } from '../../bind/mistake.ts';
import { Scope } from '../../bind/scope.ts';
import type { Execution } from '../../execution.ts';
import { type Batch, type Prepared, start } from '../../prepared.ts';
import { requireSameRules } from '../../run/interference.ts';
import { prepareBound } from '../../run/statement.ts';
import type { CreateTableAs } from '../../syntax/tree/table.ts';
import type { Txn } from '../../txn.ts';
import { Editor } from '../editor.ts';
import { rowScope } from '../expressions.ts';
import { setOnCommit } from '../temporary.ts';
import { resultColumns } from './column.ts';
import { newTable, placeFor } from './create-table.ts';

function fill(editor: Editor, table: TableDefinition, query: Prepared): void {
  const { execution } = editor;
  const { txn, values } = execution;
  const { slots } = rowScope(editor, table);
  const checks = [...slots.keys()]
    .filter(({ type }) => holdsDomain(type))
    .map((column) => editor.compileStored(read(column), slots));
  const began = { snapshot: txn.writeSet.freeze().state, txn };
  const positions = query.columns?.map(({ position }) => position) ?? [];
  for (const batch of query.run(start(query, txn, values, { caller: execution, lazy: true }))) {
    for (const found of batch) {
      const row = blankRow(table.width);
      for (let i = 0; i < positions.length; i++) row[firstColumnSlot + i] = found[positions[i]];
      for (const check of checks) check(row);
      requireSameRules(table, began);
      txn.writeSet.apply({ type: 'insert', origin: execution.origin, table: table.id, row });
    }
    execution.count += batch.length;
  }
}

/** In a routine, a column hides a variable of its name. Stored routines rely on that, so it is not made an error. */
function preferringColumns(binder: Binder): Binder {
  const { external } = binder;
  const value: External['value'] = (node, isColumn) => (isColumn ? undefined : external?.value(node));
  return external ? { ...binder, external: { ...external, value } } : binder;
}

export function prepareCreateTableAs(node: CreateTableAs, binder: Binder, txn: Txn): Prepared {
  const bound = binder.query(node.query, new Scope(preferringColumns(binder)));
  const fields = bound.columns.map(({ name, variable }) => ({ ...variable, name }));
  const query = prepareBound('SELECT', bound, binder, txn);
  const { text, library } = binder;
  const create = (execution: Execution): void => {
    const editor = new Editor(execution, text, library, 'CREATE TABLE AS');
    const schema = placeFor(editor, node);
    if (schema === undefined) return;
    const table = editor.define(newTable(editor, node.name.name, schema, resultColumns(fields, node.columns)));
    setOnCommit(editor, table.id, node);
    if (node.withData) fill(editor, table, query);
  };
  return {
    ...query,
    command: node.withData ? 'SELECT' : 'CREATE TABLE AS',
    columns: undefined,
    writes: true,
    temporary: binder.findings.writesPermanent ? undefined : 'perhaps',
    isolated: false,
    run(execution): Batch[] {
      locatedAt(node, () => create(execution));
      return [];
    },
  };
}
