import fc from 'fast-check';
import { expect, test } from 'vitest';
import { VarveError } from '../../../src/common/errors.ts';
import { civilFromDays, daysFromCivil } from '../../../src/common/time/calendar.ts';
import { dateType } from '../../../src/common/types/date.ts';
import { intervalType } from '../../../src/common/types/interval.ts';
import { timeType } from '../../../src/common/types/time.ts';
import { timestampType, timestamptzType } from '../../../src/common/types/timestamp.ts';
import { toInt64 } from '../../../src/common/values/value.ts';

const locale = { timeZone: 'America/New_York', now: 0 };
const types = [dateType, timeType, timestampType, timestamptzType, intervalType];

test('the calendar agrees with Date on every day of a 400-year cycle', () => {
  const wrong = [];
  for (let days = -800_000; days < -650_000; days++) {
    const date = new Date(days * 86_400_000);
    const { year, month, day } = civilFromDays(days);
    const same = year === date.getUTCFullYear() && month === date.getUTCMonth() + 1 && day === date.getUTCDate();
    if (!same || daysFromCivil(year, month, day) !== days) wrong.push(days);
  }
  expect(wrong).toEqual([]);
});

test('every timestamp survives printing and reading', () => {
  const micros = fc.oneof(
    fc.bigInt(-210_866_803_200_000_000n, 9_224_318_015_999_999_999n),
    fc.bigInt(-(2n ** 54n), 2n ** 54n),
    fc.bigInt(-(10n ** 11n), 10n ** 11n).chain((near) => fc.constantFrom(near + 2n ** 53n, near - 2n ** 53n)),
  );
  const survives = (type, value) => type.parse(type.print(value, locale), locale) === value;
  fc.assert(fc.property(fc.constantFrom(timestampType, timestamptzType), micros.map(toInt64), survives), {
    seed: 1,
    numRuns: 2000,
  });
});

test('a Date parameter is read in the time zone of the session', () => {
  const date = new Date('2024-07-01T02:03:04.567Z');
  const results = types.slice(0, 4).map((type) => type.toJs(type.fromJs(date, locale), locale));
  expect(results).toEqual(['2024-06-30', '22:03:04.567', '2024-06-30 22:03:04.567', date]);
});

test('an instant that no Date can hold is handed out as text', () => {
  for (const text of ['infinity', '-infinity', '280000-01-01 00:00:00-05']) {
    expect(timestamptzType.toJs(timestamptzType.parse(text, locale), locale)).toBe(text);
  }
});

test.each([[new Date(Number.NaN)], [1_700_000_000], [true], [{}]])('the parameter %o is refused', (input) => {
  for (const type of types)
    expect(() => type.fromJs(input, locale)).toThrow(expect.objectContaining({ code: '22007' }));
});

test('equal intervals share a hash key and a rank', () => {
  const { hashKey, rank } = intervalType.ordering;
  const [a, b] = ['1000 years', '8640000 hours'].map((text) => intervalType.parse(text, locale));
  expect([hashKey(a), rank(a)]).toEqual([hashKey(b), rank(b)]);
});

test('any text is read or refused with a VarveError', () => {
  const piece = fc.constantFrom(
    ...'0 1 12 2020 2020-01-01 - + : . / T P Y e j jan day z'.split(' '),
    ' ',
    '9'.repeat(200),
  );
  const text = fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join(''));
  const property = fc.property(fc.constantFrom(...types), text, (type, input) => {
    try {
      return !/NaN|undefined|e\+/.test(type.print(type.parse(input, locale), locale));
    } catch (error) {
      return error instanceof VarveError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
