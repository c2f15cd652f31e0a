/**
 * The statements that change the schema. None is bound ahead of its run, so a prepared one suits any catalog.
 * Each is a few `define` and `drop` records, with a test of the existing rows wherever it adds a rule. One that
 * fails half way leaves its records for the caller to roll back.
 */
import { unsupported } from '../../common/errors.ts';
import type { Library } from '../bind/binder.ts';
import { locatedAt } from '../bind/mistake.ts';
import type { Batch, Prepared } from '../prepared.ts';
import type { Statement } from '../syntax/tree/statement.ts';
import { drop } from './drop.ts';
import { Editor } from './editor.ts';
import { alterSequence, createSequence } from './sequence.ts';
import { createTable, createTableAs } from './table/create-table.ts';
import { createIndex } from './table/indexes.ts';

interface Handler<S> {
  /** As in PostgreSQL's command tag. */
  readonly command: string | ((statement: S) => string);
  /** It may run in a read-only transaction. */
  readonly readOnly?: boolean;
  run(editor: Editor, statement: S): void;
}

type Handlers = { readonly [K in Statement['kind']]?: Handler<Statement & { readonly kind: K }> };

const handlers: Handlers = {
  createTable: { command: 'CREATE TABLE', run: createTable },
  createTableAs: { command: ({ withData }) => (withData ? 'SELECT' : 'CREATE TABLE AS'), run: createTableAs },
  createIndex: { command: 'CREATE INDEX', run: createIndex },
  createSequence: { command: 'CREATE SEQUENCE', run: createSequence },
  alterSequence: { command: 'ALTER SEQUENCE', run: alterSequence },
  drop: { command: ({ objects }) => `DROP ${objects[0].kind.toUpperCase()}`, run: drop },
};

export function prepareSchemaStatement(statement: Statement, text: string, library: Library): Prepared {
  const handler = handlers[statement.kind] as Handler<Statement> | undefined;
  if (!handler) {
    throw unsupported(statement.kind.replace(/[A-Z]/g, ' $&').toUpperCase(), { offset: statement.start });
  }
  const { command } = handler;
  return {
    command: typeof command === 'string' ? command : command(statement),
    parameters: [],
    columns: undefined,
    writes: !handler.readOnly,
    isolated: false,
    topics: new Set(),
    run(execution): Batch[] {
      locatedAt(statement, () => handler.run(new Editor(execution, text, library), statement));
      return [];
    },
  };
}
