/** The database as an object: its owner and its options. Only a server of a folder can create or drop one. */
import { unsupported, VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import { type DatabaseDefinition, databaseId } from '../../level2/definitions.ts';
import { describingLocale } from '../../level2/describe.ts';
import { mistake } from '../bind/mistake.ts';
import type { Option } from '../syntax/tree/name.ts';
import type { AlterDatabase, DatabaseCommand } from '../syntax/tree/session.ts';
import type { Editor } from './editor.ts';

export function noSuchDatabase(name: string): VarveError {
  return new VarveError(sqlState.invalid_catalog_name, `database "${name}" does not exist`);
}

/** A file holds no name, so any will do for it, unless it is served among others. */
export function isThisDatabase({ execution }: Editor, name: string): boolean {
  const { database, options } = execution.txn.session;
  return name === database || !options.runOutside;
}

export function databaseNamed(editor: Editor, name: string): DatabaseDefinition {
  if (isThisDatabase(editor, name)) return editor.catalog.get(databaseId, 'database');
  if (!editor.execution.txn.session.options.databases?.().includes(name)) throw noSuchDatabase(name);
  throw unsupported(`changing database "${name}" as part of a transaction in another`, {
    hint: 'Send the statement by itself, or connect to that database.',
  });
}

const codePointLocale = /^(C|POSIX)(\.utf-?8)?$/i;

/** The values of each option that say what holds here anyway. */
const honoured = new Map(
  Object.entries({
    allow_connections: /^(t|true|on|yes|1)$/i,
    connection_limit: /^-1$/,
    tablespace: /^pg_default$/,
    encoding: /^(utf[-_]?8|unicode|6)$/i,
    locale: codePointLocale,
    lc_collate: codePointLocale,
    lc_ctype: codePointLocale,
    builtin_locale: codePointLocale,
    locale_provider: /^(libc|builtin)$/i,
    strategy: /^(wal_log|file_copy)$/i,
    owner: /^/,
    template: /^/,
    is_template: /^/,
    icu_locale: /(?!)/,
    icu_rules: /(?!)/,
    collation_version: /(?!)/,
    oid: /(?!)/,
  }),
);
const alterable = ['allow_connections', 'connection_limit', 'is_template'];

export interface DatabaseOptions {
  readonly owner?: string;
  readonly template?: string;
  readonly isTemplate?: boolean;
}

export function databaseOptions({ kind, options }: { kind: string; options: readonly Option[] }): DatabaseOptions {
  const given = new Map<string, string | undefined>();
  for (const option of options) {
    const { name } = option;
    const value = option.value?.toString();
    const pattern = kind === 'createDatabase' || alterable.includes(name) ? honoured.get(name) : undefined;
    if (!pattern) throw mistake(sqlState.syntax_error, `option "${name}" not recognized`, option);
    if (given.has(name)) throw mistake(sqlState.syntax_error, 'conflicting or redundant options', option);
    if (value !== undefined && !pattern.test(value)) {
      const hint = /locale|^lc_|encoding/.test(name) ? 'Text is UTF8, and is ordered as in the locale "C".' : undefined;
      throw unsupported(`a database with ${name.toUpperCase()} "${value}"`, { offset: option.start, hint });
    }
    given.set(name, value);
  }
  const flag = given.has('is_template') ? (given.get('is_template') ?? 'false') : undefined;
  const isTemplate = flag === undefined ? undefined : boolType.parse(flag, describingLocale);
  return { owner: given.get('owner'), template: given.get('template'), isTemplate };
}

export function alterDatabase(editor: Editor, node: AlterDatabase): void {
  const { isTemplate } = databaseOptions(node);
  const database = databaseNamed(editor, node.name);
  editor.rights.requireOwner(database);
  if (isTemplate !== undefined) editor.define({ ...database, template: isTemplate });
}

export function refuseDatabaseCommand(_: Editor, { kind }: DatabaseCommand): never {
  throw unsupported(`${kind === 'createDatabase' ? 'CREATE' : 'DROP'} DATABASE on a single file`, {
    hint: 'Serve a folder, with varve serve DIR, and send the statement there.',
  });
}
