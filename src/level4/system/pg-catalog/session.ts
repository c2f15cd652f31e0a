/** What a session can choose from and has chosen: settings, time zones, its prepared statements and its cursors. */

import { abbreviations } from '../../../common/time/abbreviations.ts';
import { microsPerSecond, secondsOf, secondsPerDay } from '../../../common/time/instant.ts';
import { type Zone, zoneNamed } from '../../../common/time/zone.ts';
import { intervalType } from '../../../common/types/interval.ts';
import { regtypeType } from '../../../common/types/object.ts';
import { Interval } from '../../../common/values/interval.ts';
import { OpenCursors } from '../../cursors/open-cursors.ts';
import { Settings } from '../../settings.ts';
import {
  arrayColumnOf,
  bool,
  type Columns,
  columnsOf,
  int4,
  type Listing,
  listing,
  text,
  texts,
  timestamptz,
} from '../define-table.ts';
import type { Inspection } from '../inspection.ts';

/** A duration is shown as a number of its unit. */
function shown(settings: Settings, name: string): string {
  return Settings.traitsOf(name).type === 'duration' ? `${settings.durationMs(name)}` : settings.get(name);
}

function vartype(name: string): string {
  const { type } = Settings.traitsOf(name);
  return type === 'duration' ? 'integer' : type;
}

const pgSettings = (): Listing =>
  listing('pg_settings', (at: Inspection) => at.session.settings.all().map(([setting]) => setting), {
    name: text((s) => s),
    setting: text((s, at) => shown(at.session.settings, s)),
    unit: text((s) => (Settings.traitsOf(s).type === 'duration' ? 'ms' : undefined)),
    category: text(''),
    short_desc: text(''),
    extra_desc: text(),
    context: text((s) => (Settings.traitsOf(s).fixed ? 'internal' : 'user')),
    vartype: text(vartype),
    source: text((s, at) => (at.session.settings.get(s) === Settings.initial.get(s) ? 'default' : 'session')),
    min_val: text(),
    max_val: text(),
    enumvals: texts(),
    boot_val: text((s) => shown(Settings.initial, s)),
    reset_val: text((s, at) => shown(at.session.defaults, s)),
    sourcefile: text(),
    sourceline: int4(),
    pending_restart: bool(false),
  });

const regtypes = arrayColumnOf<number>(regtypeType);

const pgPreparedStatements = (): Listing =>
  listing('pg_prepared_statements', (at: Inspection) => [...at.session.statements], {
    name: text(([statement]) => statement),
    statement: text(([, { command }]) => command.text),
    prepare_time: timestamptz(),
    parameter_types: regtypes(([, { types }]) => types.map((type) => type.oid)),
    result_types: regtypes(),
    from_sql: bool(true),
    ...columnsOf('int8 generic_plans custom_plans'),
  });

const pgCursors = (): Listing =>
  listing('pg_cursors', (at: Inspection) => OpenCursors.of(at.execution.txn).all, {
    name: text(({ definition }) => definition.name),
    statement: text(({ definition }) => definition.text),
    is_holdable: bool(({ definition }) => definition.hold === true),
    is_binary: bool(({ definition }) => definition.binary === true),
    is_scrollable: bool(({ definition }) => definition.plan.scrollable),
    creation_time: timestamptz(({ createdAt }) => createdAt),
  });

function utcOffset<T>(seconds: (item: T, at: Inspection) => number): Columns<T>[string] {
  return { type: intervalType, value: (item, at) => new Interval(0, 0, seconds(item, at) * microsPerSecond) };
}

const secondsPerHalfYear = 182 * secondsPerDay;

function nowSeconds({ execution }: Inspection): number {
  return secondsOf(execution.now);
}

/** The runtime tells only of offsets, so summer time is an offset greater than that of half a year away. */
function isSummer(zone: Zone, seconds: number): boolean {
  return zone.offsetAt(seconds) > zone.offsetAt(seconds + secondsPerHalfYear);
}

const pgTimezoneNames = (): Listing =>
  listing(
    'pg_timezone_names',
    { all: () => [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])] },
    {
      name: text((zone) => zone),
      abbrev: text((zone, at) => zoneNamed(zone).abbreviationAt(nowSeconds(at))),
      utc_offset: utcOffset((zone, at) => zoneNamed(zone).offsetAt(nowSeconds(at))),
      is_dst: bool((zone, at) => isSummer(zoneNamed(zone), nowSeconds(at))),
    },
  );

const pgTimezoneAbbrevs = (): Listing =>
  listing('pg_timezone_abbrevs', () => [...abbreviations], {
    abbrev: text(([abbreviation]) => abbreviation.toUpperCase()),
    utc_offset: utcOffset(([, seconds]) => seconds),
    is_dst: bool(),
  });

export const sessionTables = [pgSettings, pgPreparedStatements, pgCursors, pgTimezoneNames, pgTimezoneAbbrevs];
