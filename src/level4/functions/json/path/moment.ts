/** The dates and times of a `jsonpath`: reading, converting, comparing and printing them. */
import { VarveError } from '../../../../common/errors.ts';
import { sqlState } from '../../../../common/sql-state.ts';
import {
  addMicros,
  checkDate,
  checkTimestamp,
  dayOf,
  instantOf,
  microsPerSecond,
  roundMicros,
  roundTimestamp,
  timeOf,
} from '../../../../common/time/instant.ts';
import { printDate, printOffset, printTime, printTimestamp } from '../../../../common/time/print.ts';
import { offsetOfInstant, offsetOfLocal, zoneNamed } from '../../../../common/time/zone.ts';
import type { Int64 } from '../../../../common/values/value.ts';
import { readByTemplate } from '../../datetime/from-char.ts';
import { parseTemplate } from '../../datetime/template.ts';
import { fault, type Moment, type PathContext, softly, unlessFault } from './item.ts';

function isTime(type: string): boolean {
  return type === 'time' || type === 'timetz';
}

function instant({ local, offset }: Moment): Int64 {
  return addMicros(local, -offset * microsPerSecond);
}

function rounded(moment: Moment, digits: number): Moment {
  if (moment.type === 'date') return moment;
  return { ...moment, local: (isTime(moment.type) ? roundMicros : roundTimestamp)(moment.local, digits) };
}

function readWith(text: string, template: string): Moment {
  const items = parseTemplate(template);
  const malformed = (message: string): Error => new VarveError(sqlState.invalid_datetime_format, message);
  if (items.some((item) => item.kind !== 'pattern' && !"-./,':; ".includes(item.text) && !template.includes('"')))
    throw malformed(`invalid datetime format separator in "${template}"`);
  const names = items.flatMap((item) => (item.kind === 'pattern' && item.name !== 'FX' ? item.name : []));
  const [zones, times] = [/^(TZ|OF)/, /^([AP]\.?M|FF|HH|MI|MS|SS|US)/].map(
    (kind) => names.filter((name) => kind.test(name)).length,
  );
  const isDated = names.length > zones + times;
  return softly(() => {
    const { days, time, zone, precision } = readByTemplate(text, items, 'datetime', true);
    if (times === 0 && (zones > 0 || !isDated)) throw malformed('datetime format is not timed');
    const type = isDated ? (times === 0 ? 'date' : zones ? 'timestamptz' : 'timestamp') : zones ? 'timetz' : 'time';
    if (type === 'date') return { type, local: instantOf(checkDate(days), 0), offset: 0 };
    const local = isDated ? checkTimestamp(instantOf(days, time)) : time;
    return rounded({ type, local, offset: zone ? offsetOfLocal(local, zone) : 0 }, precision);
  });
}

function unrecognized(text: string, method: string): never {
  fault(sqlState.invalid_argument_for_sql_json_datetime_function, `${method} format is not recognized: "${text}"`);
}

function readIso(text: string, method: string): Moment {
  const [, date, between, time, fraction, zone] =
    /^\s*(\d+-\d+-\d+)?([ T]?)(\d+:\d+:\d+)?(\.\d{1,6})?\s*([-+a-zA-Z]\S*)?$/.exec(text.trimEnd()) ?? [];
  const parts = [
    date && 'YYYY-MM-DD',
    time && `${date ? `"${between}"` : ''}HH24:MI:SS`,
    fraction && '.US',
    zone && 'TZ',
  ];
  if (!date && !time) unrecognized(text, method);
  return unlessFault(
    () => readWith(text, parts.join('')),
    () => unrecognized(text, method),
  );
}

/** Undefined if there is no such conversion. */
function converted(moment: Moment, type: Moment['type'], { locale, zoned }: PathContext): Moment | undefined {
  const from = moment.type;
  if (from === type) return moment;
  if (isTime(from) ? !isTime(type) : isTime(type) && (from === 'date' || (from === 'timestamp' && type === 'timetz')))
    return undefined;
  if (from.endsWith('tz') !== type.endsWith('tz') && !zoned) {
    const message = `cannot convert value from ${from} to ${type} without time zone usage`;
    throw new VarveError(sqlState.feature_not_supported, message, {
      hint: 'Use *_tz() function for time zone support.',
    });
  }
  const zone = zoneNamed(locale.timeZone);
  let { local, offset } = moment;
  if (from === 'timestamptz') {
    offset = offsetOfInstant(instant(moment), zone);
    local = addMicros(instant(moment), offset * microsPerSecond);
  } else if (type.endsWith('tz')) {
    offset = offsetOfLocal(from === 'time' ? instantOf(dayOf(locale.now), local) : local, zone);
  }
  if (!isTime(from)) local = isTime(type) ? timeOf(local) : type === 'date' ? instantOf(dayOf(local), 0) : local;
  return { type, local, offset: type.endsWith('tz') ? offset : 0 };
}

/** `argument` is the template of `.datetime()`, or the precision of another method. */
export function readMoment(text: string, method: string, argument: string | undefined, context: PathContext): Moment {
  if (method === 'datetime') return argument === undefined ? readIso(text, method) : readWith(text, argument);
  const code = sqlState.invalid_argument_for_sql_json_datetime_function;
  if (Number(argument) >= 2 ** 31) fault(code, `time precision of jsonpath item method .${method}() is out of range`);
  // The grammar lets through only the methods that are named after these types.
  const moment = converted(readIso(text, method), method.replace('_', '') as Moment['type'], context);
  return rounded(moment ?? unrecognized(text, method), Math.min(6, Number(argument ?? 6)));
}

/** Undefined for a time against a date. */
export function compareMoments(a: Moment, b: Moment, context: PathContext): number | undefined {
  if (isTime(a.type) !== isTime(b.type)) return undefined;
  const type = [a.type, b.type].find((each) => each.endsWith('tz'));
  const [x, y] = [a, b].map((each) => (type && converted(each, type, context)) || each);
  const [left, right] = [x, y].map(instant);
  return left < right ? -1 : left > right ? 1 : type === 'timetz' ? y.offset - x.offset : 0;
}

/** In ISO 8601, or as SQL prints its type. */
export function printMoment({ type, local, offset }: Moment, iso = true): string {
  const zone = type.endsWith('tz') ? printOffset(offset).replace(/^...$/, iso ? '$&:00' : '$&') : '';
  if (type === 'date') return printDate(dayOf(local));
  if (isTime(type)) return printTime(local) + zone;
  return printTimestamp(local).replace(/ (\S+)/, `${iso ? 'T' : ' '}$1${zone}`);
}
