/**
 * A connection's settings, as an immutable value: undoing a SET is putting an earlier value back.
 *
 * A setting is known if drivers and tools set or show it. One that has no meaning here takes any value of its type.
 * One that would change an answer takes only the values that Varve honours.
 */
import { unsupported, VarveError } from '../common/errors.ts';
import { append } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import { checkTimeZone } from '../common/time/zone.ts';
import { inChunks, replaceText } from '../common/values/text-builder.ts';
import { type Id, ownerRoleId } from '../level2/definitions.ts';
import type { Patience } from './locks/table.ts';

/** Checks a value and gives it as SHOW will. */
type Reader = (value: string, name: string) => string;

interface Setting {
  /** As SHOW spells it. */
  readonly name: string;
  readonly initial: string;
  /** Absent if it cannot be changed. */
  readonly read: Reader | undefined;
}

function invalid(name: string, value: string, hint?: string): VarveError {
  return new VarveError(
    sqlState.invalid_parameter_value,
    `invalid value for parameter "${name}": "${value}"`,
    hint ? { hint } : {},
  );
}

const anything: Reader = (value) => value;

const flag: Reader = (value, name) => {
  if (/^(on|t(r(ue?)?)?|y(es?)?|1)$/i.test(value)) return 'on';
  if (/^(off?|f(a(l(se?)?)?)?|no?|0)$/i.test(value)) return 'off';
  throw new VarveError(sqlState.invalid_parameter_value, `parameter "${name}" requires a Boolean value`);
};

const number: Reader = (value, name) => {
  if (!/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(value)) throw invalid(name, value);
  return String(Number(value));
};

const fraction: Reader = (value, name) => {
  const checked = number(value, name);
  if (Math.abs(Number(checked) - 0.5) > 0.5) throw invalid(name, value, 'Give a number from 0 to 1.');
  return checked;
};

function oneOf(...words: string[]): Reader {
  return (value, name) => {
    if (!words.includes(value.toLowerCase())) throw invalid(name, value, `Available values: ${words.join(', ')}.`);
    return value.toLowerCase();
  };
}

function only(honoured: RegExp, read: Reader = anything, shown?: string): Reader {
  return (value, name) => {
    const checked = read(value, name);
    if (!honoured.test(checked)) throw unsupported(`setting ${name} to "${value}"`);
    return shown ?? checked;
  };
}

const unitsMs = new Map(Object.entries({ d: 86_400_000, h: 3_600_000, min: 60_000, s: 1000, ms: 1, us: 0.001 }));

function milliseconds(value: string): number {
  const match = /^\s*(\d+\.?\d*|\.\d+)\s*([a-z]*)\s*$/.exec(value);
  return match ? Math.round(Number(match[1]) * (unitsMs.get(match[2] || 'ms') ?? Number.NaN)) : Number.NaN;
}

const duration: Reader = (value, name) => {
  const ms = milliseconds(value);
  if (!(ms < 2 ** 31)) throw invalid(name, value, 'Give a time from 0 to 24 days, in us, ms, s, min, h or d.');
  const [unit, size] = [...unitsMs].find(([, each]) => ms % each === 0) ?? ['ms', 1];
  return ms === 0 ? '0' : `${ms / size}${unit}`;
};

/** -1 is for ever. */
const wait: Reader = (value, name) => (value.trim() === '-1' ? '-1' : duration(value, name));

function waitMs(value: string): number {
  return value === '-1' ? Infinity : milliseconds(value);
}

export function namesIn(list: string): string[] {
  const item = /\s*(?:"((?:[^"]|"")*)"|([^\s",]+))\s*(?:,(?!\s*$)|$)/y;
  const names: string[] = [];
  while (item.lastIndex < list.trimEnd().length) {
    const match = item.exec(list);
    if (!match) throw invalid('search_path', list, 'Give names of schemas, with commas between them.');
    const folded = (chunk: string): string => chunk.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
    append(names, match[1] === undefined ? inChunks(match[2], folded) : replaceText(match[1], '""', '"'));
  }
  return names.filter((name) => name !== '');
}

const path: Reader = (value) => {
  namesIn(value);
  return value;
};

const levels = oneOf('serializable', 'repeatable read', 'read committed', 'read uncommitted');
/** Every transaction is serializable, which keeps the promise of each weaker level. */
const isolation = only(/./, levels, 'serializable');

const preferences = ['error', 'use_variable', 'use_column'] as const;
/** What a name means in a routine that is both a variable and a column. */
export type Preference = (typeof preferences)[number];

const extraChecks = ['shadowed_variables', 'strict_multi_assignment', 'too_many_rows'] as const;
export type ExtraCheck = (typeof extraChecks)[number];

function checksIn(list: string): readonly string[] {
  const words = list.trim().toLowerCase();
  if (words === 'all') return extraChecks;
  return words === 'none' || words === '' ? [] : words.split(/\s*,\s*/);
}

const checkList: Reader = (value, name) => {
  if (checksIn(value).every((word) => extraChecks.some((check) => check === word))) return value;
  throw invalid(name, value, `Give all, none, or some of ${extraChecks.join(', ')}.`);
};

const plannerSwitches =
  'async_append bitmapscan gathermerge hashagg hashjoin incremental_sort indexonlyscan indexscan material memoize ' +
  'mergejoin nestloop parallel_append parallel_hash partition_pruning presorted_aggregate seqscan sort tidscan';

const table: readonly (readonly [name: string, initial: string, read?: Reader])[] = [
  ['application_name', '', anything],
  [
    'client_min_messages',
    'notice',
    oneOf(...'debug5 debug4 debug3 debug2 debug1 debug log info notice warning error'.split(' ')),
  ],
  ['default_transaction_read_only', 'off', flag],
  ['idle_in_transaction_session_timeout', '0', duration],
  ['lock_timeout', '0', duration],
  ['pg_trgm.similarity_threshold', '0.3', fraction],
  ['pg_trgm.strict_word_similarity_threshold', '0.5', fraction],
  ['pg_trgm.word_similarity_threshold', '0.6', fraction],
  ['plpgsql.check_asserts', 'on', flag],
  ['plpgsql.extra_errors', 'none', checkList],
  ['plpgsql.extra_warnings', 'none', checkList],
  ['plpgsql.print_strict_params', 'off', flag],
  ['plpgsql.variable_conflict', 'error', oneOf(...preferences)],
  ['search_path', '"$user", public', path],
  ['session_replication_role', 'origin', oneOf('origin', 'replica', 'local')],
  ['statement_timeout', '0', duration],
  ['TimeZone', 'UTC', checkTimeZone],
  ['transaction_read_only', 'off', flag],
  ['varve.lock_wait', '0', wait],
  ['varve.optimizer', 'on', flag],
  ['varve.write_wait', '0', wait],

  ['array_nulls', 'on', only(/on/, flag)],
  ['bytea_output', 'hex', only(/hex/, oneOf('hex', 'escape'))],
  ['client_encoding', 'UTF8', only(/^'?(utf[-_]?8|unicode)'?$/i, anything, 'UTF8')],
  ['DateStyle', 'ISO, MDY', only(/^(\s*(iso|mdy|us|noneuro(pean)?|default)\s*(,|$))+$/i, anything, 'ISO, MDY')],
  ['default_table_access_method', 'heap', only(/^heap$/)],
  ['default_tablespace', '', only(/^(pg_default)?$/)],
  ['default_with_oids', 'off', only(/off/, flag)],
  ['extra_float_digits', '1', only(/^[123]$/, number)],
  ['idle_session_timeout', '0', only(/^0$/, duration)],
  ['IntervalStyle', 'postgres', only(/^postgres$/, oneOf('postgres', 'postgres_verbose', 'sql_standard', 'iso_8601'))],
  ...['messages', 'monetary', 'numeric', 'time'].map((part) => [`lc_${part}`, 'C', only(/^(C|POSIX)(\.|$)/)] as const),
  ['password_encryption', 'scram-sha-256', only(/^scram-sha-256$/i)],
  ['quote_all_identifiers', 'off', only(/off/, flag)],
  ['standard_conforming_strings', 'on', only(/on/, flag)],
  ['transaction_timeout', '0', only(/^0$/, duration)],
  ['transform_null_equals', 'off', only(/off/, flag)],

  ['backslash_quote', 'safe_encoding', oneOf('safe_encoding', 'on', 'off')],
  ['check_function_bodies', 'on', flag],
  ['cpu_index_tuple_cost', '0.005', number],
  ['cpu_operator_cost', '0.0025', number],
  ['cpu_tuple_cost', '0.01', number],
  ['deadlock_timeout', '1s', duration],
  ['default_statistics_target', '100', number],
  ['default_transaction_deferrable', 'off', flag],
  ['default_transaction_isolation', 'serializable', isolation],
  ['effective_cache_size', '4GB', anything],
  ...plannerSwitches.split(' ').map((method) => [`enable_${method}`, 'on', flag] as const),
  ['escape_string_warning', 'on', flag],
  ['from_collapse_limit', '8', number],
  ['jit', 'off', flag],
  ['join_collapse_limit', '8', number],
  ['maintenance_work_mem', '64MB', anything],
  ['max_parallel_workers_per_gather', '0', number],
  ['min_parallel_index_scan_size', '512kB', anything],
  ['min_parallel_table_scan_size', '8MB', anything],
  ['parallel_setup_cost', '1000', number],
  ['parallel_tuple_cost', '0.1', number],
  ['plan_cache_mode', 'auto', oneOf('auto', 'force_generic_plan', 'force_custom_plan')],
  ['random_page_cost', '4', number],
  ['row_security', 'on', flag],
  ['seq_page_cost', '1', number],
  ['synchronize_seqscans', 'on', flag],
  ['synchronous_commit', 'on', anything],
  ['transaction_deferrable', 'off', flag],
  ['transaction_isolation', 'serializable', isolation],
  ['work_mem', '4MB', anything],
  ['xmloption', 'content', oneOf('content', 'document')],

  // What these three say is in `Identity`.
  ['is_superuser', 'on'],
  ['role', 'none'],
  ['session_authorization', ''],

  ['in_hot_standby', 'off'],
  ['integer_datetimes', 'on'],
  ['lc_collate', 'C'],
  ['lc_ctype', 'C'],
  ['max_identifier_length', '63'],
  ['max_index_keys', '32'],
  ['server_encoding', 'UTF8'],
  ['server_version', '18.0'],
  ['server_version_num', '180000'],
];

const known = new Map<string, Setting>(
  table.map(([name, initial, read]) => [name.toLowerCase(), { name, initial, read }]),
);

function unknown(name: string): VarveError {
  return new VarveError(sqlState.undefined_object, `unrecognized configuration parameter "${name}"`);
}

/** A name with a dot in it is the application's own, unless it begins as Varve's or PL/pgSQL's do. */
function settingNamed(name: string): Setting {
  const setting = known.get(name.toLowerCase());
  if (setting) return setting;
  if (!/^[^.]+(\.[^.]+)+$/.test(name) || /^varve\./i.test(name)) throw unknown(name);
  if (/^plpgsql\./i.test(name)) {
    const detail = '"plpgsql" is a reserved prefix.';
    throw new VarveError(sqlState.invalid_name, `invalid configuration parameter name "${name}"`, { detail });
  }
  return { name, initial: '', read: anything };
}

/** The items of `SET name = a, b` as one value. */
export function settingText(name: string, items: readonly string[]): string {
  if (name === 'search_path') {
    return items.map((item) => (/^[a-z_][a-z\d_]*$/.test(item) ? item : `"${item.replaceAll('"', '""')}"`)).join(', ');
  }
  if (items.length > 1 && !/^(datestyle|plpgsql\.extra_.*)$/.test(name))
    throw new VarveError(sqlState.invalid_parameter_value, `SET ${name} takes only one argument`);
  return items.join(', ');
}

/** The roles that a connection acts as. Each that is present overrides those before it. */
export interface Identity {
  readonly login: Id;
  /** By SET SESSION AUTHORIZATION. */
  readonly session: Id;
  /** By SET ROLE. */
  readonly chosen?: Id;
  /** The owner of the SECURITY DEFINER routine that is running. */
  readonly definer?: Id;
}

export class Settings {
  static readonly initial: Settings = new Settings(new Map(), { login: ownerRoleId, session: ownerRoleId }, undefined);

  readonly timeZone: string;
  /** As written: `$user` is still in it, and a schema may not exist. */
  readonly searchPath: readonly string[];
  readonly identity: Identity;
  /** The one whose rights count: `current_user`. */
  readonly role: Id;
  readonly sessionRole: Id;
  readonly statementTimeoutMs: number;
  /** Absent if its statements wait for no lock. */
  readonly patience: Patience | undefined;
  /** Off, plans use no indexes and no rewrites. */
  readonly optimize: boolean;
  /** Whether `session_replication_role` is `replica`. */
  readonly replica: boolean;
  /** If not, a statement that policies would hold for is refused. */
  readonly rowSecurity: boolean;
  /** Of the transaction under way. */
  readonly readOnly: boolean;
  readonly readOnlyByDefault: boolean;
  /** PL/pgSQL's extra checks that are on, and whether each gives errors or warnings. */
  readonly extraChecks: ReadonlyMap<string, 'errors' | 'warnings'>;
  readonly variableConflict: Preference;
  /** Everything here that a plan depends on. */
  readonly planKey: string;
  /** What is left when the transaction ends: these without SET LOCAL. */
  readonly lasting: Settings;
  readonly #changed: ReadonlyMap<string, string>;

  private constructor(changed: ReadonlyMap<string, string>, identity: Identity, lasting: Settings | undefined) {
    this.identity = identity;
    this.role = identity.definer ?? identity.chosen ?? identity.session;
    this.sessionRole = identity.session;
    this.#changed = changed;
    this.lasting = lasting ?? this;
    this.timeZone = this.get('timezone');
    this.searchPath = namesIn(this.get('search_path'));
    this.statementTimeoutMs = milliseconds(this.get('statement_timeout'));
    const [writeMs, explicitMs] = [waitMs(this.get('varve.write_wait')), waitMs(this.get('varve.lock_wait'))];
    this.patience = writeMs > 0 || explicitMs > 0 ? { writeMs, explicitMs } : undefined;
    this.optimize = this.get('varve.optimizer') === 'on';
    this.replica = this.get('session_replication_role') === 'replica';
    this.rowSecurity = this.get('row_security') === 'on';
    this.readOnly = this.get('transaction_read_only') === 'on';
    this.readOnlyByDefault = this.get('default_transaction_read_only') === 'on';
    this.extraChecks = new Map(
      (['warnings', 'errors'] as const).flatMap((severity) =>
        checksIn(this.get(`plpgsql.extra_${severity}`)).map((check) => [check, severity] as const),
      ),
    );
    this.variableConflict = preferences.find((each) => each === this.get('plpgsql.variable_conflict')) ?? 'error';
    const isDefiner = identity.definer !== undefined;
    this.planKey = JSON.stringify([
      this.role,
      isDefiner,
      this.optimize,
      this.searchPath,
      this.variableConflict,
      this.rowSecurity,
    ]);
  }

  /** The name as SHOW spells it. */
  static spelling(name: string): string {
    return settingNamed(name).name;
  }

  /** For `pg_settings`. */
  static traitsOf(name: string): { fixed: boolean; type: 'bool' | 'integer' | 'real' | 'duration' | 'string' } {
    const { initial, read } = settingNamed(name);
    const fixed = read === undefined;
    if (read === duration) return { fixed, type: 'duration' };
    if (read !== anything && /^(on|off)$/.test(initial)) return { fixed, type: 'bool' };
    if (/_(cost|threshold)$/.test(name)) return { fixed, type: 'real' };
    return { fixed, type: /^\d+$/.test(initial) ? 'integer' : 'string' };
  }

  /** Poses as another release of PostgreSQL, which no statement can do. `version` is such as `15.4`. */
  asVersion(version: string): Settings {
    const [major, minor = 0] = version.split('.').map(Number);
    const changed = new Map(this.#changed)
      .set('server_version', `${major}.${minor}`)
      .set('server_version_num', `${major * 10_000 + minor}`);
    return new Settings(changed, this.identity, undefined);
  }

  find(name: string): string | undefined {
    const key = name.toLowerCase();
    return this.#changed.get(key) ?? known.get(key)?.initial;
  }

  get(name: string): string {
    const value = this.find(name);
    if (value === undefined) throw unknown(name);
    return value;
  }

  durationMs(name: string): number {
    return milliseconds(this.get(name));
  }

  /** Every setting but the application's own and those that say who it is, by name. */
  all(): [name: string, value: string][] {
    const listed = [...known.keys()].filter((key) => !['is_superuser', 'role', 'session_authorization'].includes(key));
    return listed.sort().map((key) => [Settings.spelling(key), this.get(key)]);
  }

  /** With no value, the setting goes back to its initial one. */
  with(name: string, value: string | undefined): Settings {
    if (name.toLowerCase() === 'transaction_read_only') return this.withLocal(name, value);
    const lasting = this.lasting === this ? undefined : this.lasting.with(name, value);
    return new Settings(this.#changedBy(name, value), this.identity, lasting);
  }

  /** As SET LOCAL: the change is not in `lasting`. */
  withLocal(name: string, value: string | undefined): Settings {
    return new Settings(this.#changedBy(name, value), this.identity, this.lasting);
  }

  /** What a connection starts with once it has logged in. Nothing that it can say leads back to the owner. */
  asLogin(role: Id): Settings {
    return this.withIdentity({ login: role, session: role, chosen: undefined, definer: undefined });
  }

  /** Enters a SECURITY DEFINER routine. To leave it, pass the `identity.definer` from before. */
  asDefiner(definer: Id | undefined): Settings {
    return this.withIdentity({ definer }, true);
  }

  /** It checks nothing: SQL comes here through `settingsWith`. */
  withIdentity(change: Partial<Identity>, local = false): Settings {
    const lasting = local ? this.lasting : this.lasting === this ? undefined : this.lasting.withIdentity(change);
    return new Settings(this.#changed, { ...this.identity, ...change }, lasting);
  }

  /** Undoes SET LOCAL of some settings, and leaves all else as it is. */
  withLocalsOf(earlier: Settings, names: readonly string[]): Settings {
    return names.reduce((settings: Settings, name) => settings.withLocal(name, earlier.find(name)), this);
  }

  /** For the end of a savepoint or of a block with handlers, which READ ONLY does not outlive. */
  withModeOf(earlier: Settings): Settings {
    return this.readOnly === earlier.readOnly ? this : this.withLocalsOf(earlier, ['transaction_read_only']);
  }

  /** As RESET ALL, which leaves the roles and the transaction's mode as they are. */
  resetTo(defaults: Settings): Settings {
    const lasting = this.lasting === this ? undefined : this.lasting.resetTo(defaults);
    const reset = new Settings(defaults.#changed, this.identity, lasting);
    return this.readOnly ? reset.with('transaction_read_only', 'on') : reset;
  }

  #changedBy(name: string, value: string | undefined): Map<string, string> {
    const { name: spelling, initial, read } = settingNamed(name);
    if (!read) throw new VarveError(sqlState.cant_change_runtime_param, `parameter "${spelling}" cannot be changed`);
    return new Map(this.#changed).set(name.toLowerCase(), value === undefined ? initial : read(value, spelling));
  }
}
