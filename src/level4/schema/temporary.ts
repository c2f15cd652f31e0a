/** The schema `pg_temp`, and what CREATE TABLE says of temporary tables. The rest is in `level4/temporary`. */
import { unsupported, VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import {
  databaseId,
  type Id,
  isTemporary,
  noId,
  ownerRoleId,
  type SchemaDefinition,
  temporarySchemaId,
} from '../../level2/definitions.ts';
import { privilegesOn } from '../../level3/rights.ts';
import { mistake } from '../bind/mistake.ts';
import type { CreateTable, CreateTableAs } from '../syntax/tree/table.ts';
import { spaceOf } from '../temporary/counters.ts';
import type { Editor } from './editor.ts';

/** It is made for the session's first temporary object. Any role that the session takes may use it, but needs TEMPORARY to add to it. */
export function temporarySchema(editor: Editor): SchemaDefinition {
  const { names, rights, catalog } = editor;
  const { txn } = editor.execution;
  const existing = names.schema('pg_temp');
  if (!existing && !txn.since) {
    throw unsupported('a temporary object in a database value', {
      hint: 'Use store.session() or store.transact().',
    });
  }
  if (!rights.superuser && !rights.has(catalog.get(databaseId, 'database'), 'temporary')) {
    const message = `permission denied to create temporary tables in database "${txn.session.database}"`;
    throw new VarveError(sqlState.insufficient_privilege, message);
  }
  if (existing) return existing;
  // A re-execution has only a copy of the session, which could not hand a new space back.
  txn.reexecutable = false;
  spaceOf(txn.session);
  const owner = ownerRoleId;
  const grants = privilegesOn('schema').map((privilege) => ({
    grantee: noId,
    grantor: owner,
    privilege,
    grantable: false,
  }));
  const name = `pg_temp_${txn.session.processId}`;
  return editor.define({ kind: 'schema', id: temporarySchemaId, name, parent: noId, owner, grants });
}

export function checkPersistence(node: CreateTable | CreateTableAs, schema: Id): void {
  if (node.onCommit && !isTemporary(schema))
    throw mistake(sqlState.invalid_table_definition, 'ON COMMIT can only be used on temporary tables', node);
  if (node.unlogged && isTemporary(schema))
    throw mistake(
      sqlState.invalid_table_definition,
      'only temporary relations may be created in temporary schemas',
      node.name,
    );
}

export function setOnCommit({ execution }: Editor, table: Id, { onCommit }: CreateTable | CreateTableAs): void {
  if (onCommit && onCommit !== 'preserve rows') spaceOf(execution.txn.session).onCommit.set(table, onCommit);
}
