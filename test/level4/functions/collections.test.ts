/**
 * Arrays, records, JSON, aggregates and window functions beside PostgreSQL. The calls are made from the function
 * tables themselves, so a new entry is compared as soon as it is added.
 */
import { PGlite } from '@electric-sql/pglite';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { VarveError } from '../../../src/common/errors.ts';
import { arrayOf } from '../../../src/common/types/array.ts';
import { typeByName } from '../../../src/common/types/catalog.ts';
import { jsonCasts } from '../../../src/common/types/json-casts.ts';
import { compositeType, recordOf } from '../../../src/common/types/record.ts';
import { aggregateFunctions } from '../../../src/level4/functions/aggregate/index.ts';
import { arrayFunctions } from '../../../src/level4/functions/array/index.ts';
import * as subscript from '../../../src/level4/functions/array/subscript.ts';
import { jsonFunctions } from '../../../src/level4/functions/json/index.ts';
import { resolveCall } from '../../../src/level4/functions/resolve.ts';
import { windowFunctions } from '../../../src/level4/functions/window/index.ts';
import { argumentSql, callContext, callSql, isOperator } from '../../support/call-builtin.ts';
import { damaged, sampleOf } from '../../support/collection-samples.ts';

const samples = 8;
let seed = 0;
const draw = (arbitrary, times = 1) => fc.sample(arbitrary, { seed: ++seed, numRuns: samples * times, unbiased: true });

const composites = new Map();
const typeNamed = (name) =>
  name.startsWith('_') ? arrayOf(typeNamed(name.slice(1))) : (composites.get(name) ?? typeByName(name));
function defineComposite(name, oid, columns) {
  const fields = columns.map(([name, type, args]) => ({
    name,
    type: typeNamed(type),
    typmod: args ? typeNamed(type).modifier.pack(args) : -1,
  }));
  composites.set(name, compositeType({ oid, arrayOid: oid + 1, name, fields }));
  return `CREATE TYPE ${name} AS (${columns.map(([name, type, args]) => `"${name}" ${type}${args ? `(${args})` : ''}`)});`;
}
const schema =
  defineComposite('pair', 20_000, [
    ['a', 'int4'],
    ['b', 'text'],
  ]) +
  defineComposite('wide', 20_002, [
    ['aa', 'int4'],
    ['é', 'text'],
    ['__proto__', 'numeric', [4, 1]],
    ['1', '_text'],
    ['b', 'pair'],
    ['a', 'jsonb'],
  ]);

let postgres: PGlite;
beforeAll(async () => {
  postgres = await PGlite.create();
  await postgres.exec(`${schema} SET TIME ZONE 'UTC';
    CREATE FUNCTION probe(query text) RETURNS json LANGUAGE plpgsql AS $$
    DECLARE answer json;
    BEGIN
      EXECUTE 'SELECT json_agg((SELECT typname FROM pg_type WHERE oid = pg_typeof(v))
        || CASE WHEN num_nulls(v) = 1 THEN '' NULL'' ELSE format('': %s'', v) END) FROM (' || query || ' OFFSET 0) q(v)'
        INTO answer;
      RETURN coalesce(answer, '[]');
    EXCEPTION WHEN OTHERS THEN RETURN to_json(SQLSTATE);
    END $$`);
}, 120_000);
afterAll(() => postgres.close());

/** A query of one column, and Varve's way to the same values. */
type Case = { sql: string; type; run: () => Iterable<unknown> };

function answer({ type, run }: Case) {
  try {
    return [...run()].map((value) => type.name + (value === null ? ' NULL' : `: ${type.print(value, callContext)}`));
  } catch (error) {
    if (error instanceof VarveError) return error.code;
    throw error;
  }
}

async function expectAgreement(cases: Case[]) {
  const { rows } = await postgres.query('SELECT probe(query) FROM json_array_elements_text($1) query', [
    cases.map(({ sql }) => sql),
  ]);
  const compared = cases.map((each, i) => ({ sql: each.sql, varve: answer(each), postgres: rows[i].probe }));
  const differences = compared.filter(({ varve, postgres }) => JSON.stringify(varve) !== JSON.stringify(postgres));
  expect(differences.slice(0, 10)).toEqual([]);
  expect(compared.some(({ postgres }) => Array.isArray(postgres))).toBe(true);
}

const read = ([name, text]) => (text === null ? null : typeNamed(name).parse(text, callContext));
const argumentsOf = (names) => fc.tuple(...names.map((name) => sampleOf(name).map((text) => [name, text])));
const builtins = [...arrayFunctions, ...jsonFunctions, ...aggregateFunctions, ...windowFunctions];

/** The names of the argument types with which to try an entry. */
function instancesOf({ name, params, variadic, optional = 0 }) {
  const encoded = 'text bool int8 oid numeric float8 date timestamp timestamptz json jsonb pair'.split(' ');
  const elements = /populate/.test(name) ? ['pair', 'wide'] : /json/.test(name) ? encoded : ['int4', 'numeric', 'text'];
  const instances = elements.flatMap((element) => {
    const names = params.map(({ name }) => {
      if (name === 'record') return 'pair';
      if (/^any(compatible)?array$/.test(name)) return `_${element}`;
      return name.startsWith('any') ? element : name;
    });
    if (variadic) return [names, [...names, names.at(-1)], [...names.slice(0, -1), 'text', names.at(-1)]];
    return [names, names.slice(0, names.length - optional)];
  });
  return [...new Map(instances.map((names) => [String(names), names])).values()];
}

function casesFor(entries, make): Case[] {
  return entries.flatMap((entry) =>
    instancesOf(entry).flatMap((names) => {
      const overloads = builtins.filter(({ name }) => name === entry.name);
      const call = resolveCall(overloads, names.map(typeNamed), { operator: isOperator(entry.name) });
      expect(call, `${entry.name}(${names})`).toHaveProperty('signature');
      return make(call, names).map((each) => ({ type: call.returns, ...each }));
    }),
  );
}

function invoke(call, args) {
  const { kind, params, variadic, defaults, acceptsNull, columns, specialize } = call.signature;
  const values = args.map(read);
  if (!acceptsNull && values.includes(null)) return kind === 'set' ? [] : [null];
  if (variadic) values.push(values.splice(params.length - 1));
  if (values.length < params.length) values.push(...defaults.slice(values.length - params.length));
  const result = specialize(call)(...values, callContext);
  if (kind === 'scalar') return [result];
  return columns?.length === 1 ? [...result].flat() : result;
}

const isPlain = ({ kind, volatility, name }) =>
  (kind === 'scalar' || kind === 'set') && volatility !== 'volatile' && !/_to_record|generate_series/.test(name);
const plainCase = (call, args) => ({
  sql: `SELECT ${callSql(call.signature.name, args)}`,
  run: () => invoke(call, args),
});

test.each([
  ['array', arrayFunctions, 1],
  ['JSON', jsonFunctions, 1],
  [
    'jsonb path and containment',
    jsonFunctions.filter(({ name }) => /^(@>|#-|#>|jsonb_set|jsonb_insert)$/.test(name)),
    10,
  ],
  ['jsonpath', jsonFunctions.filter(({ name }) => /^(@\?|jsonb_path_query_array)$/.test(name)), 40],
])('%s functions', async (_, entries, times) => {
  const make = (call, names) => draw(argumentsOf(names), times).map((args) => plainCase(call, args));
  await expectAgreement(casesFor(entries.filter(isPlain), make));
});

test('JSON read into a column definition list', async () => {
  const returns = recordOf(typeNamed('wide').fields);
  const columns = returns.fields.map(
    ({ name, type, typmod }) => `"${name}" ${typmod < 0 ? type.name : 'numeric(4,1)'}`,
  );
  const objects = [
    '{"aa":"3","é":{"x": 1},"__proto__":1.26,"1":[["a"],[null]],"b":{"a":1},"a":"s"}',
    '{"aa":1.5}',
    '1',
  ];
  const texts = objects.flatMap((object) => [object, `[${object},{}]`]);
  await expectAgreement(
    jsonFunctions
      .filter(({ name }) => /_to_record/.test(name))
      .flatMap((signature) =>
        texts.map((text) => ({
          sql: `SELECT t FROM ${signature.name}('${text}') t(${columns})`,
          type: returns,
          run: () => invoke({ signature, args: signature.params, returns }, [[signature.params[0].name, text]]),
        })),
      ),
  );
});

test('generate_series', async () => {
  const ranges = {
    int4: ['1 4 2', '4 1 -1', '1 0 1', '1 2 0', '2147483645 2147483647 2'],
    int8: ['9007199254740990 9007199254740994 1', '9223372036854775805 9223372036854775807 2', '3 1 -1'],
    numeric: ['1 2 0.25', '1.0 -1.5 -1', '1 2 0', '1 NaN 1', '1 2 Infinity'],
  };
  const make = (call, names) =>
    ranges[names[0]].map((range) =>
      plainCase(
        call,
        names.map((name, i) => [name, range.split(' ')[i]]),
      ),
    );
  await expectAgreement(
    casesFor(
      arrayFunctions.filter(({ name }) => name === 'generate_series'),
      make,
    ),
  );
});

test('reading and printing literals, sound and damaged', async () => {
  const written = [
    ...['{{},{}}', '{{1},{}}', '{1,{2}}', '{{1},2}', '[2]={1,2}', '[2:1]={}', '[1:1]={}', ' { a b , \\NULL,nUll } '],
    ...['{{{{{{{1}}}}}}}', '[2147483647:2147483647]={1}', '[1:99999999999]={1}', '[0:0] [1:1] = {{a\\ }}'],
  ].map((text) => ['_text', text]);
  const drawn = ['_text', '_int4', 'pair', '_pair', 'wide', 'json', 'jsonb'].flatMap((name) =>
    draw(fc.oneof(sampleOf(name), damaged(name)), 8).map((text) => [name, text]),
  );
  await expectAgreement(
    [...written, ...drawn].map((arg) => ({
      sql: `SELECT ${argumentSql(arg)}`,
      type: typeNamed(arg[0]),
      run: () => [read(arg)],
    })),
  );
});

test.each(['jsonb', '_numeric', '_text', 'pair'])('order, rank and hash keys of %s', async (name) => {
  const type = typeNamed(name);
  const { compare, rank, hashKey } = type.ordering;
  const texts = draw(sampleOf(name), 20).filter((text) => text !== null);
  const sorted = texts.map((text, i) => ({ i, value: read([name, text]) })).sort((a, b) => compare(a.value, b.value));
  const rows = texts.map((text, i) => `(${argumentSql([name, text])}, ${i})`);
  const sql = `SELECT i FROM (VALUES ${rows}) t(v, i) ORDER BY v, i`;
  await expectAgreement([{ sql, type: typeNamed('int4'), run: () => sorted.map(({ i }) => i) }]);
  for (let i = 1; i < sorted.length; i++) {
    const [a, b] = [sorted[i - 1].value, sorted[i].value];
    expect(rank(a)).toBeLessThanOrEqual(rank(b));
    expect(hashKey(a) === hashKey(b)).toBe(compare(a, b) === 0);
  }
});

test('casts from JSON', async () => {
  const texts = ['1', '2.5', '-2.50', '40000', '1e19', '1e39', '1e400', 'true', 'null', '"1"', '[1]', '{"b":1,"a":2}'];
  await expectAgreement(
    jsonCasts.flatMap(({ from, to, apply = (value) => value }) =>
      texts.map((text) => ({
        sql: `SELECT ${argumentSql([from.name, text])}::${to.name}`,
        type: to,
        run: () => [apply(read([from.name, text]), callContext)],
      })),
    ),
  );
});

test('subscripts, slices and their assignment', async () => {
  await postgres.exec(`CREATE FUNCTION assigned(a int[], place text, value text) RETURNS int[] LANGUAGE plpgsql AS $$
    BEGIN
      DELETE FROM holder; INSERT INTO holder VALUES (a);
      EXECUTE format('UPDATE holder SET v%s = %s RETURNING v', place, value) INTO a;
      RETURN a;
    END $$; CREATE TABLE holder (v int[])`);
  const index = fc.integer({ min: -1, max: 4 });
  const bound = fc.option(index, { nil: undefined });
  const axes = (axis) => fc.array(axis, { minLength: 1, maxLength: 2 });
  const inputs = fc.tuple(
    argumentsOf(['_int4', '_int4']),
    axes(index),
    axes(fc.record({ lower: bound, upper: bound })),
  );
  const type = typeNamed('_int4');
  await expectAgreement(
    draw(inputs, 10).flatMap(([args, indexes, bounds]) => {
      const [a, b] = args.map(read);
      const [aSql, bSql] = args.map(argumentSql);
      const element = indexes.map((i) => `[${i}]`).join('');
      const slice = bounds.map(({ lower, upper }) => `[${lower ?? ''}:${upper ?? ''}]`).join('');
      return [
        { sql: `SELECT (${aSql})${element}`, type: type.element, run: () => [a && subscript.arrayElement(a, indexes)] },
        { sql: `SELECT (${aSql})${slice}`, type, run: () => [a && subscript.arraySlice(a, bounds)] },
        { sql: `SELECT assigned(${aSql}, '${element}', '9')`, type, run: () => [subscript.withElement(a, indexes, 9)] },
        {
          sql: `SELECT assigned(${aSql}, '${slice}', $$${bSql}$$)`,
          type,
          run: () => [subscript.withSlice(a, bounds, b)],
        },
        { sql: `SELECT ARRAY[${aSql}, ${bSql}]`, type, run: () => [subscript.stackArrays([a, b])] },
      ];
    }),
  );
});

/** Rows as a table `t` with the columns n (from 0), c0, c1 and so on. */
function tableSql(names, rows) {
  const all = rows.length > 0 ? rows : [names.map((name) => [name, null])];
  const values = all.map((row, n) => `(${[n, ...row.map(argumentSql)]})`);
  return `(VALUES ${values}) t(${['n', ...names.map((_, i) => `c${i}`)]}) WHERE ${rows.length > 0}`;
}

function accumulate(call, rows) {
  const accumulator = call.signature.specialize(call)(callContext);
  for (const [first, second] of rows) if (call.signature.acceptsNull || first !== null) accumulator.add(first, second);
  return [accumulator.result()];
}

const aggregates = builtins.filter(({ kind }) => kind === 'aggregate');

test('aggregates', async () => {
  const make = (call, names) =>
    draw(fc.array(argumentsOf(names), { maxLength: 5 })).map((rows) => ({
      sql: `SELECT ${call.signature.name}(${names.map((_, i) => `c${i}`).join() || '*'}) FROM ${tableSql(names, rows)}`,
      run: () =>
        accumulate(
          call,
          rows.map((row) => row.map(read)),
        ),
    }));
  const ofVarchar = { name: 'max', params: [typeNamed('varchar')] };
  await expectAgreement(casesFor([...aggregates.filter(({ orderedSet }) => !orderedSet), ofVarchar], make));
});

test('statistics of constant, huge and tiny variables', async () => {
  const varying = [1, 2, 4, 8, 9, 11, 12];
  const columns = [varying, varying.map(() => 0.1), ...[1e100, 1e-100].map((scale) => varying.map((n) => n * scale))];
  const make = (call, names) =>
    columns.flatMap((ys) =>
      columns.map((xs) => {
        const rows = ys.map((y, i) => [y, xs.at(-i)]);
        const written = rows.map((row) => row.map((value) => ['float8', value.toExponential()]));
        return {
          sql: `SELECT ${call.signature.name}(c0, c1) FROM ${tableSql(names, written)}`,
          run: () => accumulate(call, rows),
        };
      }),
    );
  await expectAgreement(
    casesFor(
      aggregates.filter(({ name }) => /^(corr|covar|regr)/.test(name)),
      make,
    ),
  );
});

test('ordered-set aggregates', async () => {
  const fractions = { float8: ['0', '0.3', '0.5', '1', '1.5', null], _float8: ['{}', '{{0.75,NULL},{0,0.1}}', '{-1}'] };
  const make = (call, [name, fractionType]) => {
    const values = fc.array(
      sampleOf(name).filter((text) => text !== null),
      { minLength: 1, maxLength: 6 },
    );
    return draw(fc.tuple(values, fc.constantFrom(...(fractions[fractionType] ?? [null])))).map(([texts, fraction]) => {
      const direct = fractionType ? [[fractionType, fraction]] : [];
      const rows = texts.map((text) => [[name, text]]);
      const sorted = rows.map((row) => [...row, ...direct].map(read));
      sorted.sort(([a], [b]) => typeNamed(name).ordering.compare(a, b));
      return {
        sql: `SELECT ${callSql(call.signature.name, direct)} WITHIN GROUP (ORDER BY c0) FROM ${tableSql([name], rows)}`,
        run: () => accumulate(call, sorted),
      };
    });
  };
  await expectAgreement(
    casesFor(
      aggregates.filter(({ orderedSet }) => orderedSet),
      make,
    ),
  );
});

test('window functions', async () => {
  // Rows are peers in twos, and a frame is the two rows before the current one.
  const windowRow = (values, index) => ({
    index,
    partitionSize: values.length,
    peerStart: index - (index % 2),
    peerEnd: Math.min(index - (index % 2) + 2, values.length),
    peerGroup: index >> 1,
    frameSize: Math.min(index, 2),
    frameRow: (n) => Math.max(index - 2, 0) + n,
    argument: (argument, row) => values[row][argument],
  });
  const make = (call, names) =>
    draw(fc.array(argumentsOf(names), { minLength: 1, maxLength: 6 })).map((drawn) => {
      const rows = call.signature.name === 'ntile' ? drawn.map(() => drawn[0]) : drawn;
      const values = rows.map((row) => row.map(read));
      return {
        sql: `SELECT ${call.signature.name}(${names.map((_, i) => `c${i}`)})
          OVER (ORDER BY n / 2 ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING) FROM ${tableSql(names, rows)}`,
        run: () => values.map((_, index) => call.signature.compute(windowRow(values, index))),
      };
    });
  await expectAgreement(casesFor(windowFunctions, make));
});
