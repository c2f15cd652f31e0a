import { PGlite } from '@electric-sql/pglite';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { abbreviations } from '../../../src/common/time/abbreviations.ts';
import { allIntervalFields, intervalFieldBits } from '../../../src/common/time/interval-fields.ts';
import { readInterval } from '../../../src/common/time/read-interval.ts';
import { checkTimeZone } from '../../../src/common/time/zone.ts';
import { datetimeCasts } from '../../../src/common/types/datetime-casts.ts';
import { intervalType } from '../../../src/common/types/interval.ts';
import { datetimeFunctions } from '../../../src/level4/functions/datetime/index.ts';
import { argumentSql, callBuiltin, callContext, callSql, castValue } from '../../support/call-builtin.ts';
import * as samples from '../../support/datetime-samples.ts';

const seed = Number(process.env.SEED ?? 1);
const scale = Number(process.env.SCALE ?? 1);
const { valuesOf, zones } = samples;
const sample = (arbitrary, count) => fc.sample(arbitrary, { seed, numRuns: count * scale, unbiased: true });
const typed = (type) => valuesOf[type].map((text) => [type, text]);
const text = (value) => ['text', value];

let postgres: PGlite;
beforeAll(async () => {
  postgres = await PGlite.create();
  await postgres.exec(`
    CREATE FUNCTION outcome(expression text) RETURNS json LANGUAGE plpgsql AS $$
    DECLARE result json;
    BEGIN
      EXECUTE format('SELECT json_build_object(''type'', pg_typeof((array_agg(v))[1])::oid::int,
        ''values'', coalesce(json_agg(CASE WHEN v IS NOT NULL THEN concat(v) END), ''[]'')) FROM (SELECT %s AS v) t', expression) INTO result;
      RETURN result;
    EXCEPTION WHEN OTHERS THEN RETURN json_build_object('code', SQLSTATE);
    END $$`);
  for (const { oid, typname } of (await postgres.query('SELECT oid, typname FROM pg_type')).rows)
    typeNames.set(oid, typname);
});
afterAll(() => postgres.close());
const typeNames = new Map();

const call = (name, ...args) => ({ sql: callSql(name, args), run: (context) => callBuiltin(name, args, context) });
const cast = (arg, type, modifier = []) => ({
  sql: `${argumentSql(arg)}::"${type}"${modifier.length > 0 ? `(${modifier})` : ''}`,
  run: (context) => castValue(arg, type, modifier, context),
});
const read = (type, input) => cast([type, input], type);

function attempt(type, compute) {
  try {
    return { type, values: [compute()] };
  } catch (error) {
    return { code: error.code ?? String(error) };
  }
}

async function expectAgreement(cases, timeZone = 'UTC') {
  await postgres.exec(`SET TIME ZONE '${timeZone}'`);
  const { rows } = await postgres.query('SELECT outcome(e) FROM unnest($1::text[]) e', [cases.map(({ sql }) => sql)]);
  const differences = cases.flatMap(({ sql, run }, index) => {
    const { type, values, code } = rows[index].outcome;
    const theirs = JSON.stringify(code ? { code } : { type: typeNames.get(type), values });
    const ours = JSON.stringify(run({ ...callContext, timeZone }));
    return ours === theirs ? [] : [`${timeZone}: ${sql} gave ${ours}, not ${theirs}`];
  });
  expect(cases.length).toBeGreaterThan(0);
  expect.soft(differences.join('\n')).toBe('');
}

/** Deals the cases out among the zones. */
async function expectAgreementInZones(cases) {
  for (const [turn, zone] of zones.entries()) {
    await expectAgreement(
      cases.filter((_, index) => index % zones.length === turn),
      zone,
    );
  }
}

describe('input agrees with PostgreSQL', () => {
  test.each(['date', 'time', 'timestamp'])('%s', (type) =>
    expectAgreement(samples.dateTimeTexts.map((input) => read(type, input))),
  );

  test.each(zones)('timestamptz in %s', (zone) =>
    expectAgreement(
      samples.dateTimeTexts.map((input) => read('timestamptz', input)),
      zone,
    ),
  );

  test('jumbled tokens', () =>
    expectAgreement(sample(samples.jumbledDateTime, 300).map((input) => read('timestamptz', input))));

  test('zone abbreviations', () =>
    expectAgreement([...abbreviations.keys()].map((name) => read('timestamptz', `2020-01-01 12:00 ${name}`))));

  test('intervals', () =>
    expectAgreement(
      [...samples.intervalTexts, ...sample(samples.jumbledInterval, 200)].map((input) => read('interval', input)),
    ));

  test('intervals with fields and precision', () => {
    const { year, month, day, hour, minute, second } = intervalFieldBits;
    const modifiers = {
      year: [year],
      month: [month],
      day: [day],
      hour: [hour],
      minute: [minute],
      'second(1)': [second, 1],
      'year to month': [year | month],
      'day to hour': [day | hour],
      'hour to minute': [hour | minute],
      'minute to second': [minute | second],
      'day to second(0)': [day | hour | minute | second, 0],
      '(2)': [allIntervalFields, 2],
    };
    const inputs = ['2', '1.75', '1 2', '3:04', '-3:04:05.555', '1-11 3 4:05:06.789', 'infinity'];
    const cases = Object.entries(modifiers).flatMap(([fields, args]) => {
      const typmod = intervalType.modifier.pack(args);
      expect(intervalType.modifier.label(typmod)).toBe(`interval ${fields}`.replace(' (', '('));
      return inputs.map((input) => ({
        sql: `'${input}'::interval ${fields}`,
        run: () => attempt('interval', () => intervalType.print(readInterval(input, typmod))),
      }));
    });
    return expectAgreement(cases);
  });

  test('names for SET TIME ZONE', () => {
    const names = [
      'utc',
      'europe/paris',
      'asia/kolkata',
      'US/Eastern',
      'EST5EDT',
      'etc/gmt+5',
      'Etc/UTC',
      'GMT',
      'utc+3',
      '5',
      '-3.5',
      '0',
      '+05:30',
      'PST',
      'BST',
      'Mars/Base',
      '',
      '200',
    ];
    return expectAgreement(
      names.map((name) => ({
        sql: `set_config('TimeZone', '${name}', true)`,
        run: () => attempt('text', () => checkTimeZone(name)),
      })),
    );
  });
});

describe('results agree with PostgreSQL', () => {
  test('casts and precision', () =>
    expectAgreementInZones([
      ...datetimeCasts.flatMap(({ from, to }) => sample(typed(from.name), 20).map((arg) => cast(arg, to.name))),
      ...['time', 'timestamp', 'timestamptz'].flatMap((type) =>
        sample(typed(type), 30).map((arg, i) => cast(arg, type, [i % 7])),
      ),
      cast(['timestamp', '1999-12-31 23:59:58.5'], 'timestamp', [0]),
    ]));

  const templated = /^(extract|date_part|to_char|to_date|generate_series)$/;
  const generated = datetimeFunctions.filter(
    ({ kind, name, params }) =>
      kind === 'scalar' &&
      params.length > 0 &&
      !templated.test(name) &&
      !(name === 'age' && params.length === 1) &&
      !(name === 'to_timestamp' && params.length === 2),
  );
  test.each([...new Set(generated.map(({ name }) => name))])('%s', (name) => {
    const argument = (type, index) => {
      if (name === 'overlaps')
        return fc.oneof({ arbitrary: typed(type.name), weight: 6 }, fc.constant([type.name, null]));
      if (name === 'timezone' && type === intervalType) return samples.offsets.map((offset) => ['interval', offset]);
      if (type.name !== 'text') return typed(type.name);
      return (
        name === 'date_trunc' && index === 0 ? fc.constantFrom(...samples.fieldNames) : samples.zoneArguments
      ).map(text);
    };
    const overloads = generated.filter((builtin) => builtin.name === name);
    const count = name === 'date_trunc' ? 60 : overloads.length > 4 ? 15 : 30;
    return expectAgreementInZones(
      overloads.flatMap(({ params }) =>
        sample(fc.tuple(...params.map(argument)), count).map((args) => call(name, ...args)),
      ),
    );
  });

  test.each(['date', 'time', 'timestamp', 'timestamptz', 'interval'])('fields of %s', (type) => {
    const { fieldNames } = samples;
    const args = sample(typed(type), fieldNames.length * 3);
    return expectAgreementInZones(
      args.flatMap((arg, i) =>
        ['extract', 'date_part'].map((name) => call(name, text(fieldNames[i % fieldNames.length]), arg)),
      ),
    );
  });

  test.each(['timestamp', 'timestamptz', 'interval'])('to_char of %s', (type) => {
    // An interval has no ISO year, and PostgreSQL prints an accident of its arithmetic.
    const patterns = samples.patterns.filter((pattern) => type !== 'interval' || !/^I(Y*|DDD)$/.test(pattern));
    const templates = ['', ...patterns.map((pattern) => `${pattern}|FM${pattern}|TM${pattern}|${pattern}th`)];
    const args = sample(typed(type), templates.length * 2);
    return expectAgreementInZones(args.map((arg, i) => call('to_char', arg, text(templates[i % templates.length]))));
  });

  test.each([
    'UTC',
    'America/New_York',
    'Europe/London',
    'Europe/Berlin',
    'Asia/Tokyo',
    'Asia/Shanghai',
    'Asia/Jerusalem',
    'Europe/Moscow',
    'GMT',
    'Asia/Kolkata',
    'Australia/Sydney',
    'America/Sao_Paulo',
  ])('the abbreviation of %s', (zone) =>
    expectAgreement(
      ['2024-01-15', '2024-07-15'].map((day) => call('to_char', ['timestamptz', day], text('TZ tz'))),
      zone,
    ),
  );

  test('the 12-hour clock of a negative interval', () =>
    expectAgreement(['-12 hours', '-13 hours'].map((input) => call('to_char', ['interval', input], text('HH FMHH')))));

  test('to_timestamp and to_date', () => {
    const { templates, templateReadings } = samples;
    const written = sample(typed('timestamptz'), templates.length * 4).map((arg, i) => {
      const template = templates[i % templates.length];
      return [callBuiltin('to_char', [arg, text(template)]).values[0], template];
    });
    return expectAgreementInZones(
      [...written, ...templateReadings].flatMap((args) =>
        ['to_timestamp', 'to_date'].map((name) => call(name, ...args.map(text))),
      ),
    );
  });

  test('generate_series', () => {
    const ranges = [
      ['2024-01-31', '2024-06-30', '1 month'],
      ['2024-03-09 02:30', '2024-03-12', '1 day'],
      ['2024-11-03 03:00', '2024-11-03', '-30 min'],
      ['2024-01-02', '2024-01-01', '1 day'],
      ['2024-01-01', '2024-01-02', '0'],
      ['2024-01-01', '2024-01-02', 'infinity'],
    ];
    const cases = ranges.flatMap(([start, stop, step]) =>
      [['timestamp'], ['timestamptz'], ['date'], ['timestamptz', text('Asia/Tokyo')]].map(([type, ...zone]) =>
        call('generate_series', [type, start], [type, stop], ['interval', step], ...zone),
      ),
    );
    return expectAgreement(cases, 'America/New_York');
  });

  test('the order of intervals', () =>
    expectAgreement(
      [['1 mon', '720 hours'], ...sample(fc.tuple(valuesOf.interval, valuesOf.interval), 50)].map((pair) => ({
        sql: `interval_cmp('${pair[0]}', '${pair[1]}')`,
        run: () =>
          attempt('int4', () => String(intervalType.ordering.compare(...pair.map((input) => readInterval(input))))),
      })),
    ));

  test.each(['sum', 'avg'])('%s of intervals', (name) => {
    const start = datetimeFunctions.find((builtin) => builtin.name === name).specialize();
    const groups = [[], ['infinity', '-infinity'], ['2147483647 days', 'infinity', '1 day']];
    const cases = [...groups, ...sample(fc.array(valuesOf.interval, { maxLength: 4 }), 30)].map((inputs) => ({
      sql: `(SELECT ${name}(i) FROM unnest('{${inputs}}'::interval[]) i)`,
      run: () =>
        attempt('interval', () => {
          const accumulator = start(callContext);
          for (const input of inputs) accumulator.add(readInterval(input));
          const result = accumulator.result();
          return result && intervalType.print(result);
        }),
    }));
    return expectAgreement(cases);
  });
});

describe('where PostgreSQL gives a wrong value, Varve refuses', () => {
  test('30 February with no year', () =>
    expect(callBuiltin('to_date', [text('02-30'), text('MM-DD')])).toEqual({ code: '22008' }));

  test('a zone offset that overflows 32 bits', () =>
    expect(
      callBuiltin('timezone', [
        ['interval', '2000000000 hours'],
        ['timestamp', 'epoch'],
      ]),
    ).toEqual({ code: '22023' }));
});

describe('the present', () => {
  const context = {
    ...callContext,
    timeZone: 'Pacific/Apia',
    statementTime: callContext.now + 1,
    clock: () => callContext.now + 2,
  };

  test.each([
    ['now', '2026-03-02 01:00:00+13'],
    ['current_timestamp', '2026-03-02 01:00:00+13'],
    ['transaction_timestamp', '2026-03-02 01:00:00+13'],
    ['statement_timestamp', '2026-03-02 01:00:00.000001+13'],
    ['clock_timestamp', '2026-03-02 01:00:00.000002+13'],
    ['localtimestamp', '2026-03-02 01:00:00'],
    ['localtime', '01:00:00'],
    ['current_date', '2026-03-02'],
  ])('%s is %s', (name, expected) => expect(callBuiltin(name, [], context).values).toEqual([expected]));

  test.each([
    ['timestamptz', 'now', '2026-03-02 01:00:00+13'],
    ['timestamptz', 'tomorrow 10:00', '2026-03-03 10:00:00+13'],
    ['timestamp', 'today', '2026-03-02 00:00:00'],
    ['date', 'yesterday', '2026-03-01'],
    ['time', 'now', '01:00:00'],
  ])('%s %s is %s', (type, input, expected) => expect(read(type, input).run(context).values).toEqual([expected]));

  test.each(['timestamp', 'timestamptz'])('the age of a %s counts to midnight today', (type) =>
    expect(callBuiltin('age', [[type, '2000-01-01']], context).values).toEqual(['26 years 2 mons 1 day']),
  );
});
