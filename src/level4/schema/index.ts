/**
 * The statements that change the schema. None is bound ahead of its run, so a prepared one suits any catalog.
 * Each is a few `define` and `drop` records, with a test of the existing rows wherever it adds a rule. One that
 * fails half way leaves its records for the caller to roll back.
 */

import { unsupported } from '../../common/errors.ts';
import type { Library } from '../bind/binder.ts';
import { locatedAt } from '../bind/mistake.ts';
import { listen, notify } from '../notifications.ts';
import type { Batch, Prepared } from '../prepared.ts';
import { scanToken } from '../syntax/lexer.ts';
import type { Rename, SetOwner, SetSchema } from '../syntax/tree/schema.ts';
import type { Statement } from '../syntax/tree/statement.ts';
import { alterDefaultPrivileges } from './access/default-privileges.ts';
import { grant } from './access/grant.ts';
import { grantRole } from './access/membership.ts';
import { dropOwned, reassignOwned, setOwner } from './access/owner.ts';
import { alterPolicy, createPolicy } from './access/policy.ts';
import { alterRole, createRole } from './access/role.ts';
import { alterSettings } from './access/stored-settings.ts';
import { createCollation } from './collation.ts';
import { commentOn } from './comment.ts';
import { followChanges } from './consequences.ts';
import { createSchema } from './create-schema.ts';
import { alterDatabase, refuseDatabaseCommand } from './database.ts';
import { drop } from './drop.ts';
import { Editor } from './editor.ts';
import { requireExtension } from './extension.ts';
import { lockTables } from './lock-table.ts';
import { maintain } from './maintenance.ts';
import { followInPartitions } from './partition/copies.ts';
import { createPartition } from './partition/create.ts';
import { rename, setSchema } from './rename.ts';
import { alterRoutine, createRoutine } from './routine/routine.ts';
import { createTrigger } from './routine/trigger.ts';
import { alterSequence, createSequence } from './sequence.ts';
import { setConstraints } from './set-constraints.ts';
import { alterTable } from './table/alter-table.ts';
import { createTable } from './table/create-table.ts';
import { createIndex } from './table/indexes.ts';
import { truncate } from './table/truncate.ts';
import { alterComposite } from './type/attributes.ts';
import { createComposite } from './type/composite.ts';
import { alterDomain, createDomain } from './type/domain.ts';
import { alterEnum, createEnum } from './type/enum.ts';
import { createView } from './view.ts';

interface Handler<S> {
  /** As in PostgreSQL's command tag. */
  readonly command: string | ((statement: S, text: string) => string);
  /** It may run in a read-only transaction. */
  readonly readOnly?: boolean;
  run(editor: Editor, statement: S): void;
}

type Handlers = { readonly [K in Statement['kind']]?: Handler<Statement & { readonly kind: K }> };

/** The tree of ALTER VIEW … RENAME COLUMN is that of ALTER TABLE, so only the text can tell. */
function alterCommand({ object, start }: Rename | SetOwner | SetSchema, text: string): string {
  const kind = object.kind === 'role' ? 'role' : scanToken(text, scanToken(text, start).end).value;
  return `ALTER ${kind.toUpperCase()}`;
}

function saysOnly(statement: Statement): boolean {
  if (statement.kind === 'createIndex') return statement.table.only === true;
  return statement.kind === 'alterTable' && statement.name.only === true;
}

const handlers: Handlers = {
  createSchema: { command: 'CREATE SCHEMA', run: createSchema },
  createTable: {
    command: 'CREATE TABLE',
    run: (editor, node) =>
      node.partitionOf ? createPartition(editor, node, node.partitionOf) : createTable(editor, node),
  },
  alterTable: { command: ({ objectType }) => `ALTER ${objectType.toUpperCase()}`, run: alterTable },
  truncate: { command: 'TRUNCATE TABLE', run: truncate },
  createView: { command: 'CREATE VIEW', run: createView },
  createIndex: { command: 'CREATE INDEX', run: createIndex },
  createSequence: { command: 'CREATE SEQUENCE', run: createSequence },
  alterSequence: { command: 'ALTER SEQUENCE', run: alterSequence },
  createEnum: { command: 'CREATE TYPE', run: createEnum },
  alterEnum: { command: 'ALTER TYPE', run: alterEnum },
  createComposite: { command: 'CREATE TYPE', run: createComposite },
  alterComposite: { command: 'ALTER TYPE', run: alterComposite },
  createCollation: { command: 'CREATE COLLATION', run: createCollation },
  createDomain: { command: 'CREATE DOMAIN', run: createDomain },
  alterDomain: { command: 'ALTER DOMAIN', run: alterDomain },
  createRoutine: { command: ({ routineType }) => `CREATE ${routineType.toUpperCase()}`, run: createRoutine },
  alterRoutine: { command: ({ routine }) => `ALTER ${routine.kind.toUpperCase()}`, run: alterRoutine },
  createTrigger: { command: 'CREATE TRIGGER', run: createTrigger },
  createPolicy: { command: 'CREATE POLICY', run: createPolicy },
  alterPolicy: { command: 'ALTER POLICY', run: alterPolicy },
  createExtension: { command: 'CREATE EXTENSION', run: (_, { name }) => requireExtension(name) },
  createRole: { command: 'CREATE ROLE', run: createRole },
  alterRole: { command: 'ALTER ROLE', run: alterRole },
  alterSettings: { command: ({ ofRoles }) => (ofRoles ? 'ALTER ROLE' : 'ALTER DATABASE'), run: alterSettings },
  alterDefaultPrivileges: { command: 'ALTER DEFAULT PRIVILEGES', run: alterDefaultPrivileges },
  createDatabase: { command: 'CREATE DATABASE', run: refuseDatabaseCommand },
  alterDatabase: { command: 'ALTER DATABASE', run: alterDatabase },
  dropDatabase: { command: 'DROP DATABASE', run: refuseDatabaseCommand },
  grant: { command: 'GRANT', run: grant },
  revoke: { command: 'REVOKE', run: grant },
  setOwner: { command: alterCommand, run: setOwner },
  reassignOwned: { command: 'REASSIGN OWNED', run: reassignOwned },
  dropOwned: { command: 'DROP OWNED', run: dropOwned },
  grantRole: { command: 'GRANT ROLE', run: grantRole },
  revokeRole: { command: 'REVOKE ROLE', run: grantRole },
  drop: { command: ({ objects }) => `DROP ${objects[0].kind.toUpperCase()}`, run: drop },
  rename: { command: alterCommand, run: rename },
  setSchema: { command: alterCommand, run: setSchema },
  comment: { command: 'COMMENT', run: commentOn },
  setConstraints: { command: 'SET CONSTRAINTS', readOnly: true, run: setConstraints },
  vacuum: { command: 'VACUUM', readOnly: true, run: maintain },
  analyze: { command: 'ANALYZE', readOnly: true, run: maintain },
  lock: { command: 'LOCK TABLE', readOnly: true, run: lockTables },
  listen: { command: 'LISTEN', readOnly: true, run: ({ execution }, node) => listen(execution.txn, node) },
  unlisten: { command: 'UNLISTEN', readOnly: true, run: ({ execution }, node) => listen(execution.txn, node) },
  notify: { command: 'NOTIFY', readOnly: true, run: ({ execution }, node) => notify(execution.txn, node) },
};

/** These may turn out to be about temporary objects alone, and so may run on a read-only store. */
const mayBeTemporary = new Set<Statement['kind']>([
  'createTable',
  'alterTable',
  'truncate',
  'createView',
  'createIndex',
  'createSequence',
  'alterSequence',
  'createEnum',
  'alterEnum',
  'createComposite',
  'alterComposite',
  'createCollation',
  'createDomain',
  'alterDomain',
  'createRoutine',
  'alterRoutine',
  'createTrigger',
  'createPolicy',
  'alterPolicy',
  'drop',
  'rename',
  'comment',
]);

export function prepareSchemaStatement(statement: Statement, text: string, library: Library): Prepared {
  const handler = handlers[statement.kind] as Handler<Statement> | undefined;
  if (!handler) {
    throw unsupported(statement.kind.replace(/[A-Z]/g, ' $&').toUpperCase(), { offset: statement.start });
  }
  const command = typeof handler.command === 'string' ? handler.command : handler.command(statement, text);
  return {
    command,
    parameters: [],
    columns: undefined,
    writes: !handler.readOnly,
    temporary: mayBeTemporary.has(statement.kind) ? 'perhaps' : undefined,
    isolated: false,
    topics: new Set(),
    run(execution): Batch[] {
      const editor = new Editor(execution, text, library, command);
      // A draft changes in place, but not the catalog and the shapes of tables that this copy is kept for.
      const before = { ...editor.writeSet.state };
      locatedAt(statement, () => {
        handler.run(editor, statement);
        followChanges(editor, before);
        followInPartitions(editor, before.catalog, saysOnly(statement));
      });
      return [];
    },
  };
}
