/** Who is connected, to what, and with which settings. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type, oidType } from '../../../common/types/integer.ts';
import { nameType, textType } from '../../../common/types/text.ts';
import { SqlArray } from '../../../common/values/sql-array.ts';
import { noId, temporarySchemaId } from '../../../level2/definitions.ts';
import { findSchemaId } from '../../bind/object-names.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';
import { settingIn, settingsWith } from '../../session-role.ts';
import type { Inspection } from '../inspection.ts';
import { utf8Id } from '../pg-catalog/storage.ts';
import type { Reading } from './define.ts';
import { seedFunction } from './seed.ts';
import { signalFunctions } from './signal.ts';
import { sleepFunction } from './sleep.ts';
import { snapshotFunction } from './snapshot.ts';

/** Drivers read the number after "PostgreSQL " to learn which SQL they may send. */
function version({ session }: Inspection): string {
  return `PostgreSQL ${session.settings.get('server_version')} (Varve)`;
}

function currentSchemas(at: Inspection, implicit: boolean): string[] {
  const usable = (name: string): boolean =>
    at.names.schema(name)
      ? at.names.path().some((schema) => schema.name === name)
      : findSchemaId(name, at) !== undefined;
  const temporary = at.names.schema('pg_temp')?.name;
  const path = new Set(
    at.names.searchPath.map((name) => (name === 'pg_temp' ? (temporary ?? name) : name)).filter(usable),
  );
  const unnamed = implicit ? [temporary ?? [], 'pg_catalog'].flat().filter((name) => !path.has(name)) : [];
  return [...unnamed, ...path];
}

function currentSetting({ session, execution }: Inspection, name: string, missingOk: boolean): string | undefined {
  return missingOk && session.settings.find(name) === undefined ? undefined : settingIn(execution.txn, name);
}

export function setConfig(
  { session, execution }: Inspection,
  name: string | null,
  value: string | null,
  local: boolean | null,
): string {
  if (name === null) throw new VarveError(sqlState.null_value_not_allowed, 'SET requires parameter name');
  const { settings } = session;
  const changed = settingsWith(execution.txn, name, value ?? undefined, local ?? false);
  if (settings.readOnly && !changed.readOnly) {
    throw new VarveError(sqlState.active_sql_transaction, 'transaction read-write mode must be set before any query');
  }
  session.settings = changed;
  return settingIn(execution.txn, name);
}

export function sessionFunctions(reading: Reading): Builtin[] {
  return [
    reading('version', [], textType, version),
    ...['current_user', 'current_role', 'user'].map((name) =>
      reading(name, [], nameType, (at) => at.roleName(at.session.settings.role)),
    ),
    reading('session_user', [], nameType, (at) => at.roleName(at.session.settings.sessionRole)),
    ...['current_database', 'current_catalog'].map((name) => reading(name, [], nameType, (at) => at.session.database)),
    reading('current_schema', [], nameType, (at) => currentSchemas(at, false)[0]),
    reading(
      'current_schemas',
      [boolType],
      arrayOf(nameType),
      (at, all: boolean) => new SqlArray(currentSchemas(at, all)),
    ),
    reading('current_setting', [textType, boolType], textType, currentSetting, { defaults: [false] }),
    reading('set_config', [textType, textType, boolType], textType, setConfig, {
      volatility: 'volatile',
      acceptsNull: true,
    }),
    reading('pg_backend_pid', [], int4Type, (at) => at.session.processId),
    reading('pg_trigger_depth', [], int4Type, (at) => at.execution.triggerDepth),
    seedFunction,
    sleepFunction,
    snapshotFunction,
    ...signalFunctions,
    scalar('pg_is_in_recovery', [], boolType, () => false),
    ...['pg_client_encoding', 'getdatabaseencoding'].map((name) => scalar(name, [], nameType, () => 'UTF8')),
    scalar('pg_char_to_encoding', [nameType], int4Type, (name: string) =>
      /^(utf[-_]?8|unicode)$/i.test(name) ? utf8Id : -1,
    ),
    scalar('pg_encoding_max_length', [int4Type], int4Type, (encoding: number) => (encoding === utf8Id ? 4 : null)),
    reading('pg_my_temp_schema', [], oidType, (at) => at.find(temporarySchemaId, 'schema')?.id ?? noId),
    // No session sees the temporary schema of another.
    scalar('pg_is_other_temp_schema', [oidType], boolType, () => false, { volatility: 'stable' }),
    scalar('pg_encoding_to_char', [int4Type], nameType, (encoding: number) => (encoding === utf8Id ? 'UTF8' : '')),
  ];
}
