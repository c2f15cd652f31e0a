/** Time zones by name, and the step between an instant and what a zone's clocks show. Offsets are seconds east. */
import { unsupported, VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import type { Int64 } from '../values/value.ts';
import { abbreviations } from './abbreviations.ts';
import { addMicros, isInfinite, microsPerSecond, secondsOf, secondsPerDay } from './instant.ts';
import { NamedZone } from './named-zone.ts';
import { printOffset } from './print.ts';
import { readInterval } from './read-interval.ts';

export interface Zone {
  readonly name: string;
  /** Set where the offset never changes. */
  readonly fixedOffset?: number;
  offsetAt(seconds: number): number;
  abbreviationAt(seconds: number): string;
}

export function fixedZone(offset: number, abbreviation = '', name = abbreviation): Zone {
  return { name, fixedOffset: offset, offsetAt: () => offset, abbreviationAt: () => abbreviation };
}

export const utc = fixedZone(0, 'UTC');

const cachedZones = 1000;
const zones = new Map<string, Zone>();

/** `UTC+3` or `<+05>-05`, which count hours to the west, and perhaps a rule for summer time. */
const posixZone = /^(?:<([^>]*)>|([^\d,+<-]*))([-+]?)(\d{1,3})(?::([0-5]?\d)(?::([0-5]?\d))?)?([a-z<].*)?$/i;
/** `Intl` takes other three-letter names too, some in surprising senses: BST is Bangladesh. */
const threeLetterZones = /^(cet|eet|est|gmt|hst|met|mst|prc|roc|rok|uct|wet)$/i;

function loadNamedZone(name: string): Zone | undefined {
  if (!/^[a-z]/i.test(name) || (name.length === 3 && !threeLetterZones.test(name))) return undefined;
  try {
    return new NamedZone(name);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function loadPosixZone(name: string): Zone | undefined {
  const match = posixZone.exec(name.toUpperCase());
  if (!match || Number(match[4]) > 167) return undefined;
  const [, quoted, plain, sign, hours, minutes = 0, seconds = 0, summer] = match;
  if (summer !== undefined) throw unsupported(`the POSIX daylight-saving rule in time zone "${name}"`);
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return fixedZone(sign === '-' ? size : 0 - size, quoted ?? plain, name.toUpperCase());
}

/** Finds an IANA name or a POSIX offset, in any case. */
export function findZone(name: string): Zone | undefined {
  if (name === 'UTC') return utc;
  let zone = zones.get(name);
  if (zone) return zone;
  if (name.length > 255) return undefined;
  zone = name.toUpperCase() === 'UTC' ? utc : (loadNamedZone(name) ?? loadPosixZone(name));
  if (zones.size >= cachedZones) zones.clear();
  if (zone) zones.set(name, zone);
  return zone;
}

export function zoneNamed(name: string): Zone {
  const zone = findZone(name);
  if (!zone) throw new VarveError(sqlState.invalid_parameter_value, `time zone "${name}" not recognized`);
  return zone;
}

/** The zone of `AT TIME ZONE` and of function arguments, where an abbreviation wins over a name. */
export function zoneOrAbbreviation(name: string): Zone {
  const offset = abbreviations.get(name.toLowerCase());
  return offset === undefined ? zoneNamed(name) : fixedZone(offset, name.toUpperCase());
}

/** The seconds east of UTC that a number of hours, or `INTERVAL '…'` with no days or months, stands for. */
function offsetMeant(name: string): number | undefined {
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)$/.test(name)) return Math.trunc(Number(name) * 3600);
  const text = /^interval\s*'([^']*)'$/i.exec(name)?.[1];
  if (text === undefined) return undefined;
  const { months, days, micros } = readInterval(text, -1);
  return months === 0 && days === 0 ? Math.trunc(Number(micros) / microsPerSecond) : undefined;
}

/** The name to keep for `SET TIME ZONE`. */
export function checkTimeZone(name: string): string {
  let zone: Zone | undefined;
  const offset = offsetMeant(name);
  if (offset !== undefined) {
    const east = printOffset(offset);
    zone = findZone(`<${east}>${offset < 0 ? '+' : '-'}${east.slice(1)}`);
  } else {
    zone = findZone(name);
  }
  if (!zone)
    throw new VarveError(sqlState.invalid_parameter_value, `invalid value for parameter "TimeZone": "${name}"`);
  return zone.name;
}

export function offsetOfInstant(instant: Int64, zone: Zone): number {
  return zone.fixedOffset ?? zone.offsetAt(secondsOf(instant));
}

/** A time that the clocks skip takes the offset from before the change; one they show twice, that from after. */
export function offsetOfLocal(local: Int64, zone: Zone): number {
  if (zone.fixedOffset !== undefined) return zone.fixedOffset;
  const seconds = secondsOf(local);
  const before = zone.offsetAt(seconds - secondsPerDay);
  const after = zone.offsetAt(seconds + secondsPerDay);
  return before === after || zone.offsetAt(seconds - after) === after ? after : before;
}

/** What the zone's clocks show at an instant. The result's range is not checked. */
export function toLocal(instant: Int64, zone: Zone): Int64 {
  if (zone === utc || isInfinite(instant)) return instant;
  return addMicros(instant, offsetOfInstant(instant, zone) * microsPerSecond);
}

/** The instant at which the zone's clocks show `local`. The result's range is not checked. */
export function fromLocal(local: Int64, zone: Zone): Int64 {
  if (zone === utc || isInfinite(local)) return local;
  return addMicros(local, -offsetOfLocal(local, zone) * microsPerSecond);
}
