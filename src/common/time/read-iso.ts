/** The fast path for `2026-03-01[ 12:00:00[.123456][Z|+01[:00]]]`. Anything else, or wrong, is left to the full reader. */
import { daysFromCivil, daysInMonth } from './calendar.ts';
import { microsOfClock } from './instant.ts';
import { fixedZone, utc, type Zone } from './zone.ts';

/** A local date and time, and the zone if the text named one. `days` may be infinite, or out of a type's range. */
export interface Reading {
  readonly days: number;
  readonly time: number;
  readonly zone: Zone | undefined;
}

const plainIso =
  /^\d{4}-(?:0[1-9]|1[0-2])-\d\d(?:[ T](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?(?:Z|[-+](?:0\d|1[0-5])(?::[0-5]\d)?)?)?$/;

function pair(text: string, at: number): number {
  return (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
}

function clockAt(text: string, at: number): number {
  return microsOfClock(pair(text, at), pair(text, at + 3), pair(text, at + 6), 0);
}

export function readPlainTime(text: string): number | undefined {
  return /^(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d$/.test(text) ? clockAt(text, 0) : undefined;
}

export function readPlainIso(text: string): Reading | undefined {
  if (!plainIso.test(text)) return undefined;
  const year = pair(text, 0) * 100 + pair(text, 2);
  const month = pair(text, 5);
  const day = pair(text, 8);
  if (year === 0 || day === 0 || day > daysInMonth(year, month)) return undefined;
  const days = daysFromCivil(year, month, day);
  if (text.length === 10) return { days, time: 0, zone: undefined };

  let time = clockAt(text, 11);
  let at = 19;
  if (text[at] === '.') {
    for (let unit = 100_000; ++at < text.length && text[at] >= '0' && text[at] <= '9'; unit /= 10) {
      time += (text.charCodeAt(at) - 48) * unit;
    }
  }
  if (at === text.length) return { days, time, zone: undefined };
  if (text[at] === 'Z') return { days, time, zone: utc };
  const size = pair(text, at + 1) * 3600 + (at + 3 < text.length ? pair(text, at + 4) * 60 : 0);
  return { days, time, zone: size === 0 ? utc : fixedZone(text[at] === '-' ? -size : size) };
}
