/** Dates, times and intervals as PostgreSQL prints them with DateStyle ISO and IntervalStyle postgres. */
import type { Interval } from '../values/interval.ts';
import type { Int64 } from '../values/value.ts';
import { type CivilDate, civilFromDays } from './calendar.ts';
import { addMicros, clockOf, dayOf, isInfinite, microsPerSecond, negateMicros, timeOf } from './instant.ts';

function two(value: number): string {
  return value < 10 ? `0${value}` : `${value}`;
}

function printInfinity(sign: Int64): string {
  return sign > 0 ? 'infinity' : '-infinity';
}

/** The era comes last, after any time and offset. */
function printCivil({ year, month, day }: CivilDate, rest: string): string {
  const digits = String(year > 0 ? year : 1 - year).padStart(4, '0');
  return `${digits}-${two(month)}-${two(day)}${rest}${year > 0 ? '' : ' BC'}`;
}

export function printDate(days: number): string {
  return isInfinite(days) ? printInfinity(days) : printCivil(civilFromDays(days), '');
}

export function printTime(micros: Int64): string {
  const { hour, minute, second, micro } = clockOf(micros);
  const fraction = micro === 0 ? '' : `.${String(micro).padStart(6, '0').replace(/0+$/, '')}`;
  return `${two(hour)}:${two(minute)}:${two(second)}${fraction}`;
}

/** `+05`, `+05:30` or `-04:56:02`, from seconds east of UTC. */
export function printOffset(offset: number): string {
  const size = Math.abs(offset);
  const hours = `${offset < 0 ? '-' : '+'}${two(Math.floor(size / 3600))}`;
  if (size % 3600 === 0) return hours;
  return `${hours}:${two(Math.floor(size / 60) % 60)}${size % 60 === 0 ? '' : `:${two(size % 60)}`}`;
}

/** With an offset, prints the local time there and the offset. */
export function printTimestamp(micros: Int64, offset?: number): string {
  if (isInfinite(micros)) return printInfinity(micros);
  const local = offset ? addMicros(micros, offset * microsPerSecond) : micros;
  const zone = offset === undefined ? '' : printOffset(offset);
  return printCivil(civilFromDays(dayOf(local)), ` ${printTime(timeOf(local))}${zone}`);
}

export function printInterval(interval: Interval): string {
  if (interval.infinity !== 0) return printInfinity(interval.infinity);
  const { months, days, micros } = interval;
  const parts: string[] = [];
  let plus = '';
  const counts = { year: Math.trunc(months / 12), mon: months % 12, day: days };
  for (const [unit, count] of Object.entries(counts)) {
    if (count === 0) continue;
    parts.push(`${count > 0 ? plus : ''}${count} ${unit}${count === 1 ? '' : 's'}`);
    plus = count < 0 ? '+' : '';
  }
  if (micros < 0) parts.push(`-${printTime(negateMicros(micros))}`);
  else if (micros > 0 || parts.length === 0) parts.push(plus + printTime(micros));
  return parts.join(' ');
}
