/** The proleptic Gregorian calendar over days since 1970-01-01. Years are astronomical: year 0 is 1 BC. */

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export const monthNames: readonly string[] =
  'January February March April May June July August September October November December'.split(' ');
export const dayNames: readonly string[] = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** The Julian day number of 1970-01-01. */
export const julianEpoch = 2_440_588;
/** The calendar repeats, weekdays too, every 400 years. */
export const daysPerCycle = 146_097;
/** Counting years from March puts the leap day last. This is 1970-01-01, counted from 0000-03-01. */
const marchEpoch = 719_468;

/** The remainder that takes the sign of the divisor. */
export function floorMod(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

function daysBeforeMarch(year: number): number {
  return year * 365 + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
}

/** A day past the end of its month counts on into the next. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const sinceMarch = month > 2 ? month - 3 : month + 9;
  return daysBeforeMarch(month > 2 ? year : year - 1) + Math.floor((153 * sinceMarch + 2) / 5) + day - 1 - marchEpoch;
}

export function civilFromDays(days: number): CivilDate {
  const count = days + marchEpoch;
  let year = Math.floor(((count + 2) * 400) / daysPerCycle);
  if (daysBeforeMarch(year) > count) year--;
  const rest = count - daysBeforeMarch(year);
  const sinceMarch = Math.floor((5 * rest + 2) / 153);
  const day = rest - Math.floor((153 * sinceMarch + 2) / 5) + 1;
  return sinceMarch < 10 ? { year, month: sinceMarch + 3, day } : { year: year + 1, month: sinceMarch - 9, day };
}

/** Stays within the month reached: a month after 31 January is the last day of February. */
export function addMonths(days: number, months: number): number {
  const date = civilFromDays(days);
  const total = date.year * 12 + date.month - 1 + months;
  const year = Math.floor(total / 12);
  const month = total - year * 12 + 1;
  return daysFromCivil(year, month, Math.min(date.day, daysInMonth(year, month)));
}

/** 0 for Sunday to 6 for Saturday. */
export function dayOfWeek(days: number): number {
  return floorMod(days + 4, 7);
}

export function dayOfYear(days: number): number {
  return days - daysFromCivil(civilFromDays(days).year, 1, 0);
}

export function mondayOf(days: number): number {
  return days - floorMod(days + 3, 7);
}

/** The Monday that opens an ISO 8601 year. */
export function isoYearStart(year: number): number {
  return mondayOf(daysFromCivil(year, 1, 4));
}

/** A week belongs to the ISO 8601 year that its Thursday is in. */
export function isoWeek(days: number): { readonly year: number; readonly week: number } {
  const { year } = civilFromDays(mondayOf(days) + 3);
  return { year, week: Math.floor((days - isoYearStart(year)) / 7) + 1 };
}

/** Takes a year of fewer than three digits as the one nearest to 2020. */
export function widenYear(year: number): number {
  if (year < 70) return year + 2000;
  return year < 100 ? year + 1900 : year;
}
