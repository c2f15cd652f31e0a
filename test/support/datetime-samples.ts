/** Date and time inputs: the edge cases, and generators that lean toward month ends and clock changes. */
import fc from 'fast-check';

const list = (text: string) => text.trim().split(/\s*[|\n]\s*/);

export const zones = [
  'UTC',
  'America/New_York',
  'Europe/London',
  'Asia/Kolkata',
  'Australia/Lord_Howe',
  'America/Sao_Paulo',
  'Pacific/Apia',
];

export const dateTimeTexts = [
  '',
  ...list(`
  1999-01-08 | 1962/2/18 | January 8, 1999 | 1/8/1999 | 1/18/1999 | 18/1/1999 | 01/02/03 | 1999-Jan-08 | Jan-08-1999
  08-Jan-1999 | 99-Jan-08 | 08-Jan-99 | Jan-08-99 | 19990108 | 990108 | 1999.008 | J2451187 | J2451187.5 | J 2451187 04:05
  January 8, 99 BC | 8 January 1999 | 18 jan 1999 | 1999 jan 8 | 1999 8 jan | 99 jan 8 | 1 8 1999 | 1999 1 8 | jan8 1999
  2000-02-29 | 1900-02-29 | 2023-02-30 | 2023-13-01 | 2023-00-01 | 2023-01-00 | 0000-01-01 | 0001-01-01 BC | 0001-02-29 BC
  4714-11-24 BC | 4714-11-23 BC | 5874897-12-31 | 5874898-01-01 | 294276-12-31 23:59:59.999999 | 294277-01-01
  99999999999-01-01 | 2147483647-01-01 | epoch | infinity | -infinity | +infinity | INFINITY | - infinity | infinity 10:00
  2020-01-01T10:00:00Z | 2020-01-01t10:00 | 2020-01-01T10:00:00.123456789+05:30 | 20200101T101112 | 20200101 101112.5
  20200101T101112-0800 | 20200101T1011Z | 2020-01-01 24:00:00 | 2020-01-01 24:00:01 | 2020-01-01 23:59:60 | 2020-01-01 10:60
  2020-01-01 23:59:60.5 | 2020-01-01 10:20:61 | 2020-01-01 23:59:59.9999995 | 2020-01-01 10:20.5 | 2020-01-01 10 | 2020-01-01 10 pm
  2020-01-01 12:00 am | 2020-01-01 12:30 PM | 2020-01-01 13:00 pm | 2020-01-01 0:10 pm | 2020-01-01 4:5:6 | 2020-01-01 10:
  2020-01-01 10:00+15:59 | 2020-01-01 10:00+16 | 2020-01-01 10:00 -530 | 2020-01-01 10:00+1:2:3 | 2020-01-01 10:00 + 2
  2020-01-01 10:00+01.5 | 2020-01-01 +02 | 2020-01-01-02 | 2020-01-01Z | 2020-07-01 10:00 PST | 2020-07-01 10:00 cest
  2020-07-01 10:00 Europe/Paris | 2020-07-01 10:00 america/new_york | 2020-07-01 10:00 Japan | 2020-07-01 10:00 Mars/Base
  2020-07-01 10:00 UTC+3 | 2020-07-01 10:00 GMT-0530 | 2020-07-01 10:00 EST5EDT | 2020-07-01 10:00 Etc/GMT+5 | 2020-07-01 10:00 xyz
  Wed Dec 17 07:37:16 1997 PST | Wed, 17 Dec 1997 07:37:16 GMT | Wednesday, December 17, 1997 at 7:37 PM | 17.12.1997 | 12.17.1997
  1997.12.17 07:37 | 2020-01-01 allballs | 10:00 2020-01-01 | 10:00 Jan 1 2020 | 2020-01 | 2020 | jan 2020 | 2020-366 | 2021-366
  2020-01-01 10:00 11:00 | 2020-01-01 2020-01-02 | 2020-01-01 10:00 utc utc | 2020-01-01 é | __proto__ | constructor | 2020-01-01T
  2024-03-10 02:30 | 2024-11-03 01:30 | 2024-03-31 01:30 | 2024-10-27 01:30 | 2018-11-04 00:00 | 2011-12-30 12:00 | 2024-04-07 01:45
  1883-11-18 12:00 | 1800-01-01 | 1941-06-01 | 2500-07-01 | 280000-07-01 12:00 | 2255-06-05 23:47:34.740992 | 1684-07-28 00:12:25.259008
  04:05 | 04:05:06.789 | 040506 | 0405 | T040506 | T04:05 | 04:05 PM | 12:00 AM | 24:00 | 24:00:01 | 25:00 | 04:05:06-8 | 040506-08
  040506.5 | 04:05:06 PST | 04:05 America/New_York | 04:05 UTC | allballs | 4 | 4 pm | 23:59:59.9999999 | 1:2:3:4 | 04:05 monday`),
];

export const intervalTexts = [
  '',
  ...list(`
  0 | 1 | -1.5 | 1 day | 1 DAYS | 1day2hours | 1d 2h 3m 4s | 1 year 2 months 3 days 4 hours 5 minutes 6 seconds | @ 1 day ago | 1 ago
  1 year ago 1 day | ago | day | 1 day day | 1 day 1 day | 1 2 | 1 2 hours | 1 2 minutes | 1.5 years | 1.99 months | -1.5 weeks | .5 days
  0.1 centuries | 2 millennia | 3 decades | 1 quarter | 1.5 ms | 1.5 us | 2.5 microseconds | 1.6 us | 1.5 s 2 ms | 1 s 2 ms | 1 fortnight
  1-2 | -1-2 | +1-2 -3 +4:05:06 | 1-12 | 1-2 3 | 3 4:05:06 | -3 4:05:06 | 3 -4:05 | 4:05 | 4:05.5 | 100:00:00 | 1:60 | 1:00:60 | -1:60
  1 hour 2:00 | 1:00 ago | 1 mon -1 day | -1 mon 1 day -1 sec | - 1 day | 1, day | 1e3 days | 1/2 day | 1 day, 2:00:00 | 1. day
  2147483647 days | 2147483648 days | -2147483648 days | -2147483648 days ago | 178956970 years 7 months | 178956971 years
  2562047788:00:54.775807 | 2562047788:00:54.775808 | 9223372036854775807 us | 99999999999999999999 s | infinity | -infinity | infinity ago
  P1Y2M3DT4H5M6S | P1W | PT1.5H | P-1Y-2M | P0.5M | PT0S | P | PT | P1 | P1S | PT1D | P1Y1Y | p1y | -P1D | P1e2D | P1DT | PT36H | P1,5D
  P0001-02-03T04:05:06 | P00010203T040506 | P0001-02 | PT04:05 | P1YT04:05:06 | P9999999999Y | __proto__`),
];

const between = (min: number, max: number) => fc.integer({ min, max });
const two = (value: number) => String(value).padStart(2, '0');
const pick = (text: string) => fc.constantFrom(...list(text));
const weighted = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 6 }, rare);

const date = weighted(
  fc
    .tuple(
      weighted(between(1975, 2024), between(1, 9999)),
      between(1, 12),
      between(1, 28),
      weighted(fc.constant(''), fc.constant(' BC')),
    )
    .map(
      ([year, month, day, era]) =>
        `${String(year).padStart(4, '0')}-${two(month)}-${two(day)}${year < 4000 ? era : ''}`,
    ),
  pick(
    '2024-01-31 | 2024-02-29 | 2021-01-03 | 2024-12-30 | 2000-12-31 | 0001-01-01 | 0001-12-31 BC | 2024-03-10 | 2024-11-03 | 2018-11-04',
  ),
);
const time = fc
  .tuple(between(0, 23), between(0, 59), between(0, 59), fc.oneof(fc.constant(0), between(0, 999_999)))
  .map(([hour, minute, second, micro]) => `${two(hour)}:${two(minute)}:${two(second)}.${micro}`);
const timestamp = weighted(
  fc.tuple(date, time).map((parts) => parts.join(' ')),
  pick(
    'infinity | -infinity | 2024-11-03 05:30Z | 2024-11-03 06:30Z | 2024-03-09 02:30 | 4714-11-25 BC | 200000-06-01 01:02:03.456789',
  ),
);
const amount = (unit: string, size: number) =>
  fc.oneof(
    fc.constant(''),
    between(-size, size).map((count) => `${count} ${unit}`),
    between(0, size * 100).map((count) => `${count / 100} ${unit}`),
  );
const interval = weighted(
  fc
    .tuple(amount('months', 40), amount('days', 70), amount('hours', 60), amount('seconds', 4000))
    .map((parts) => `0 years ${parts.join(' ')}`),
  pick(
    '0 | 1 day | 1 month | 15 min | -1 year | infinity | -infinity | 2147483647 days | 150000000 years | 2000000000 hours',
  ),
);

export const valuesOf = {
  date: weighted(date, pick('infinity | -infinity | 5874897-12-31 | 4714-11-24 BC')),
  time: weighted(time, pick('00:00 | 24:00 | 12:00')),
  timestamp,
  timestamptz: timestamp,
  interval,
  int4: weighted(between(-2, 31), fc.oneof(between(-3000, 3000), pick('2147483647 | -2147483648'))).map(String),
  float8: weighted(
    between(-2000, 7000).map((value) => String(value / 100)),
    pick('0 | NaN | Infinity | -Infinity | 1e20 | 1e-7 | 1700000000.123456'),
  ),
};

export const offsets = pick('0 | 5:30 | -8 hours | 1.5 sec | 100 hours | 1 day | 1 month | infinity');

export const zoneArguments = fc.constantFrom(
  ...zones,
  'PST',
  'cet',
  'utc',
  'UTC+3',
  '+05:30',
  '-8',
  '3',
  'asia/tokyo',
  'Mars/Base',
);

export const fieldNames = list(`
  microseconds | milliseconds | second | minute | hour | day | week | month | quarter | YEAR | decade | century | millennium
  epoch | dow | isodow | doy | isoyear | julian | timezone | timezone_hour | timezone_minute | mins | fortnight`);

export const patterns = list(`
  HH | HH12 | HH24 | MI | SS | MS | US | FF1 | FF4 | FF6 | SSSS | SSSSS | AM | pm | A.M. | p.m. | Y,YYY | YYYY | YYY | YY | Y | IYYY | IYY
  IY | I | BC | ad | B.C. | a.d. | MONTH | Month | month | MON | Mon | mon | MM | DAY | Day | day | DY | Dy | dy | DDD | IDDD | DD | D
  ID | W | WW | IW | CC | J | Q | RM | rm | TZH | TZM | OF | yyyy | hh24 | FX | "Year \\"x\\"" | \\" | é | Hello`);

/** Templates that can read back what they wrote. */
export const templates = list(`
  YYYY-MM-DD HH24:MI:SS.US | YYYYMMDDHH24MISS | DD Mon YYYY BC | FMDay, FMMonth FMDDth, YYYY | MM/DD/YY HH12:MI AM | IYYY-IW-ID
  IYYY IDDD | YYYY DDD SSSS | J | YYYY WW | YYYY MM W | CC YY | Y,YYY RM DD | YYYY-MM-DD"T"HH24:MI:SS.MSOF | FXYYYY MM DD HH:MI p.m.
  YYYY-MM-DD HH24:MI TZH:TZM | YYY Q Month | SS.FF2 | CC BC | Dy Y`);

export const templateReadings = list(`
  2000    JUN ~ YYYY MON | 2000 JUN ~ FXYYYY  MON | 2000/JUN ~ YYYY MON | 2000JUN ~ YYYY///MON | 2000y6m1d ~ yyyytMMtDDt | 2020-02-30 ~ YYYY-MM-DD
  2020 ~ YYYY-MM-DD | 20201 ~ YYYYMMDD | 202 ~ YYYYMM | x ~ YYYY | 13 ~ HH | 24 ~ HH24 | 12.3 ~ SS.MS | 12.1234 ~ SS.MS | 12.987 ~ SS.FF1
  2020 2021 ~ YYYY YYYY | 2020 10 ~ YYYY IW | 100 ~ DDD | 2021 366 ~ YYYY DDD | -44-03-15 ~ YYYY-MM-DD | -44 BC ~ YYYY BC | 0-0-0 ~ YYYY-MM-DD
  2000 -10 ~ YYYY TZH | 2000 +16 ~ YYYY TZH | 2000 10:00 EST ~ YYYY HH24:MI TZ | 2000 +05:30 ~ YYYY TZ | 2000 xx ~ YYYY TZ | 99999999999 ~ YYYY
  5 Sept 2020 ~ DD Mon YYYY | 5 Sep 2020 ~ DD Month YYYY | 2020-01-02 rest ~ YYYY-MM-DD | 20000-1116 ~ YYYY-MMDD | 9999999 ~ YYYY | 1 4 1902 ~ Q MM YYYY
  02-29 ~ MM-DD | 2020-1-2 ~ YYYYMMDD | 95 ~ YYYY | 695 ~ YYY`).map((line) => line.split(' ~ '));

/** Tokens in any order, most of which make no sense. */
export const jumbledDateTime = fc
  .array(
    pick(
      '2020-03-04 | 3/4/21 | 2020 | 12 | 7 | 31 | 045 | mar | Monday | 10:11 | 1:02:03.5 | pm | bc | +02 | -0330 | utc | 200304 | Europe/Paris',
    ),
    { minLength: 1, maxLength: 5, size: 'max' },
  )
  .map((tokens) => tokens.join(' '));

export const jumbledInterval = fc
  .array(
    pick(
      '1 | -2 | 3.25 | 1-6 | 4:05 | -1:02:03.5 | day | 2 days | 1.5 hours | -7 mon | 0.3 y | 9 min | 1 week | 8 ms | ago',
    ),
    { minLength: 1, maxLength: 4 },
  )
  .map((tokens) => tokens.join(' '));
