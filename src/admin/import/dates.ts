/** Dates and times as people write them, respelt as ISO 8601 for the types to read. */

export const dateOrders = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof dateOrders)[number];

export interface Moment {
  /** `2025-03-04`. */
  readonly date: string;
  readonly time?: string;
  readonly zone?: string;
}

const months = 'january february march april may june july august september october november december'.split(' ');
const monthLengths = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** A fast path for ISO dates whose day exists in every month. */
export const plainDate = /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/;
export const plainTimestamp = new RegExp(`${plainDate.source.slice(0, -1)}[T ](?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d$`);

const weekday = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const yearFirst = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
/** The spellings whose order the text does not show. */
export const figuresOnly = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?!\d)/;
const dayThenMonth = /^(\d\d?)(?:st|nd|rd|th|\.)?[- ]([a-z]{3,9})\.?,?[- ](\d{4}|\d\d)(?!\d)/i;
const monthThenDay = /^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})(?!\d)/i;
/** More than six decimals would be rounded, so such a time is not accepted. */
const clock =
  /^(?:T|,? +)(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?)(?:(?<=\.\d{6})0+)?)? ?([ap]m)? ?(Z|UTC|GMT|[-+](?:0\d|1[0-5])(?::?[0-5]\d)?)?$/i;

function monthNamed(word: string): number {
  return months.findIndex((month) => month.startsWith(word.toLowerCase())) + 1;
}

/** Two digits stand for 1970 to 2069, as in PostgreSQL. */
function isoDate(digits: string, month: number, day: number): string | undefined {
  const short = Number(digits);
  const year = digits.length > 2 ? short : short + (short < 70 ? 2000 : 1900);
  const leap = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  if (year < 1 || day < 1 || !(day <= monthLengths[month - 1] + Number(leap))) return undefined;
  return `${String(year).padStart(4, '0')}-${month < 10 ? '0' : ''}${month}-${day < 10 ? '0' : ''}${day}`;
}

/** The date at the start of the text, and its length there. */
function leadingDate(text: string, order: DateOrder): [date: string | undefined, length: number] {
  let match = yearFirst.exec(text);
  if (match) return [isoDate(match[1], +match[3], +match[4]), match[0].length];
  match = figuresOnly.exec(text);
  if (match) {
    const [{ length }, a, , b, c] = match;
    if (order === 'ymd') return [isoDate(a, +b, +c), length];
    return [order === 'dmy' ? isoDate(c, +b, +a) : isoDate(c, +a, +b), length];
  }
  match = dayThenMonth.exec(text);
  if (match) return [isoDate(match[3], monthNamed(match[2]), +match[1]), match[0].length];
  match = monthThenDay.exec(text);
  return match ? [isoDate(match[3], monthNamed(match[1]), +match[2]), match[0].length] : [undefined, 0];
}

/** Undefined unless the text is a day of the calendar, with or without a time. */
export function readMoment(written: string, order: DateOrder): Moment | undefined {
  const text = written.replace(weekday, '').replace(/[\xa0\u202f]/g, ' ');
  const [date, length] = leadingDate(text, order);
  if (date === undefined) return undefined;
  if (length === text.length) return { date };
  const match = clock.exec(text.slice(length));
  if (!match) return undefined;
  const [, hours, minutes, seconds = '00', half, zone] = match;
  if (+hours > (half ? 12 : 23)) return undefined;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : +hours;
  return { date, time: `${String(hour).padStart(2, '0')}:${minutes}:${seconds}`, zone };
}
