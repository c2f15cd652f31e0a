/** The settings that a client gives as it connects, and those that it is told of whenever they change. */

import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { databaseId } from '../level2/definitions.ts';
import type { Catalog } from '../level3/catalog.ts';
import { CatalogReader } from '../level3/catalog-reader.ts';
import { Rights } from '../level3/rights.ts';
import { requireRightToSet } from '../level4/session-role.ts';
import type { Settings } from '../level4/settings.ts';
import { withStoredSettings } from '../level4/starting-settings.ts';
import type { Backend } from '../session/backend.ts';
import type { Replies } from './protocol/replies.ts';

/** `options` is a command line: `-c name=value` and `--name=value`, where a backslash keeps a space. */
function optionsIn(line: string): [string, string][] {
  const words = (line.match(/(?:\\.|[^\s\\])+/gs) ?? []).map((word) => word.replace(/\\(.)/gs, '$1'));
  const options: [string, string][] = [];
  while (words.length > 0) {
    const option = words.splice(0, words[0] === '-c' ? 2 : 1).join('');
    const match = /^-[c-]([^=]+)=(.*)$/s.exec(option);
    if (!match)
      throw new VarveError(sqlState.syntax_error, `invalid command-line argument for server process: ${option}`);
    options.push([match[1].replaceAll('-', '_'), match[2]]);
  }
  return options;
}

/** It refuses a role that may not connect. */
export function startingSettings(base: Settings, parameters: ReadonlyMap<string, string>, catalog: Catalog): Settings {
  const rights = new Rights(new CatalogReader(catalog), base.role);
  if (!rights.has(rights.catalog.get(databaseId, 'database'), 'connect')) {
    const message = `permission denied for database "${parameters.get('database') || parameters.get('user')}"`;
    throw new VarveError(sqlState.insufficient_privilege, message, { detail: 'User does not have CONNECT privilege.' });
  }
  // Its clients were written for PostgreSQL, and expect to wait for a lock.
  let settings = withStoredSettings(base.with('varve.write_wait', '1s').with('varve.lock_wait', '10s'), catalog);
  for (const [name, value] of [...optionsIn(parameters.get('options') ?? ''), ...parameters]) {
    if (name === 'user' || name === 'database' || name === 'options' || name.startsWith('_pq_.')) continue;
    if (name === 'replication' && /^(false|off|no|0)$/i.test(value)) continue;
    if (name === 'replication') throw new VarveError(sqlState.feature_not_supported, 'replication is not supported');
    // libpq asks for this under the C locale. It means that bytes are to be passed as they are.
    if (name === 'client_encoding' && /^sql_ascii$/i.test(value)) continue;
    requireRightToSet(name, () => rights);
    settings = settings.with(name, value);
  }
  return settings.lasting;
}

const reported = [
  'application_name',
  'client_encoding',
  'DateStyle',
  'default_transaction_read_only',
  'in_hot_standby',
  'integer_datetimes',
  'IntervalStyle',
  'search_path',
  'server_encoding',
  'server_version',
  'standard_conforming_strings',
  'TimeZone',
];

export class ReportedSettings {
  idleTransactionMs = 0;
  readonly #backend: Backend;
  readonly #replies: Replies;
  readonly #told = new Map<string, string>();
  #last: Settings | undefined;

  constructor(backend: Backend, replies: Replies) {
    this.#backend = backend;
    this.#replies = replies;
  }

  report(): void {
    const { settings, ownerName } = this.#backend.session;
    if (settings === this.#last) return;
    this.#last = settings;
    this.idleTransactionMs = settings.durationMs('idle_in_transaction_session_timeout');
    const { catalog } = this.#backend;
    for (const name of reported) this.#tell(name, settings.get(name));
    this.#tell('is_superuser', new Rights(new CatalogReader(catalog), settings.role).superuser ? 'on' : 'off');
    this.#tell('session_authorization', catalog.get(settings.sessionRole)?.name ?? ownerName);
  }

  #tell(name: string, value: string): void {
    if (this.#told.get(name) !== value) this.#replies.parameterStatus(name, value);
    this.#told.set(name, value);
  }
}
