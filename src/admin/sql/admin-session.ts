/** A session with one transaction, for import, export and dump, which generate their own SQL. */

import type { Store } from '../../api/store.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Value } from '../../common/values/value.ts';
import type { Viewpoint } from '../../level4/bind/object-names.ts';
import type { Notice } from '../../level4/notice.ts';
import { namesFor } from '../../level4/session-names.ts';
import { Settings } from '../../level4/settings.ts';
import { parseQualifiedName } from '../../level4/syntax/parse.ts';
import { quoteIdentifier } from '../../level4/syntax/quote.ts';
import { library } from '../../level4/system/library.ts';
import type { Txn } from '../../level4/txn.ts';
import type { Backend } from '../../session/backend.ts';
import type { Portal } from '../../session/portal.ts';
import { type ClientStatement, parse } from '../../session/statement.ts';

export interface TableName {
  readonly schema?: string;
  readonly name: string;
}

export function printTableName({ schema, name }: TableName): string {
  return (schema === undefined ? '' : `${quoteIdentifier(schema)}.`) + quoteIdentifier(name);
}

function asInSql(text: string): TableName | undefined {
  try {
    return parseQualifiedName(text);
  } catch (error) {
    if (error instanceof VarveError) return undefined;
    throw error;
  }
}

/** The catalog as a statement of this transaction would see it. */
export function viewpointOf(txn: Txn): Viewpoint {
  return { names: namesFor(txn), library };
}

export class AdminSession {
  readonly #backend: Backend;

  constructor(store: Store) {
    this.#backend = store.connect({ notices: true, settings: Settings.initial });
  }

  get txn(): Txn {
    return this.open('SELECT').txn;
  }

  /** The catalog as it is now. */
  get viewpoint(): Viewpoint {
    return viewpointOf(this.txn);
  }

  /** Reads an argument as a SQL name. A table with exactly that name comes first, since a shell strips quotes. */
  tableNamed(text: string): TableName {
    const { names } = this.viewpoint;
    if (text === '') throw new VarveError(sqlState.invalid_name, 'the name of the table is empty');
    return names.findRelation({ name: text }) ? { name: text } : (asInSql(text) ?? { name: text.toLowerCase() });
  }

  open(sql: string, options?: Omit<ClientStatement, 'command'>): Portal {
    const commands = parse(sql);
    if (commands.length !== 1)
      throw new VarveError(sqlState.syntax_error, `expected one statement, but found ${commands.length}`);
    return this.#backend.open({ command: commands[0], ...options });
  }

  /** Runs a statement to its end, and gives its first value. */
  run(sql: string): Value {
    const portal = this.open(sql);
    const position = portal.prepared.columns?.[0]?.position ?? 0;
    let first: Value = null;
    for (let batch = portal.next(); batch; batch = portal.next()) first ??= batch[0]?.[position] ?? null;
    return first;
  }

  takeNotices(): Notice[] {
    return this.#backend.session.takeNotices();
  }

  /** Closing the session without this rolls everything back. */
  commit(): Promise<void> {
    return this.#backend.commitImplicit();
  }

  rollBack(): void {
    this.#backend.fail();
  }

  close(): void {
    this.#backend.close();
  }
}
