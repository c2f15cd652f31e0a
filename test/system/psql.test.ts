/** Every describing command of psql, on Varve and on PostgreSQL. Both hold the same rich schema. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { systemColumns } from '../support/system-columns.ts';
import { postgresVersions } from './runtimes/places.ts';
import { type Client, richSchemaFor, startPostgres, startVarve, unqualified } from './servers.ts';

/** Each is also run with `+`. */
const alike = String.raw`
  \d; \d customer; \d shop.*; \d "Back Office".*; \d nothing; \d happy; \d ticket; \d by_*; \d missing
  \dt; \dt *.sample; \di; \di shop.*; \ds shop.*; \dv; \dm; \dE; \dtisv shop.*; \dP; \dPi; \dPt; \dPn
  \da; \db pg_default; \dc; \dC mood; \dd; \dd shop.*; \dD; \dD shop.*; \ddp; \des; \det; \deu; \dew
  \df; \df shop.*; \dfn; \dfp; \dft; \dfa; \dfw; \df twice integer; \dg; \du; \du clerk; \drds; \dl; \dL; \dn; \dn shop
  \do; \dO; \dp; \dp shop.*; \z customer; \dRp; \dRs; \dT; \dT shop.*; \dT mood[]; \dX; \dy; \l postgres
  \dF shop.*; \dFd shop.*; \dFp shop.*; \dFt shop.*; \dAc btree int4; \dAf btree int8; \dx
  \sf twice(integer); \sf twice(text, text); \sf shop.total; \sf moods; \sf touch; \sf bump; \sv happy; \sv shop.sales`;

/** These list what is built in, of which Varve has less. Each must work, and show the line. */
const partial = {
  '\\dA': 'btree|Index',
  '\\dAc': 'btree|text||text_ops|yes',
  '\\dAf': 'btree|integer_ops|',
  '\\dAo btree integer_ops': 'btree|integer_ops|<(integer,bigint)|1|search',
  '\\dAp': '',
  '\\db': 'pg_default|ada|',
  '\\dC': 'integer|numeric|numeric|yes',
  '\\daS sum': 'pg_catalog|sum|bigint|integer|',
  '\\dfS upper': 'pg_catalog|upper|text|text|func',
  '\\dfS': 'pg_catalog|pg_options_to_table|SETOF record|text[], OUT option_name text, OUT option_value text|func',
  '\\dfwS': 'pg_catalog|row_number|bigint||window',
  '\\doS': 'pg_catalog|+|integer|integer|integer|',
  '\\dOS': 'pg_catalog|C|',
  '\\dTS': 'pg_catalog|integer|',
  '\\dLS': 'sql|ada|t|',
  '\\dnS': 'information_schema|ada',
  '\\dS': 'pg_catalog|pg_class|table|ada',
  '\\d pg_class': 'relname|name|',
  '\\d information_schema.tables': 'table_name|',
  '\\dconfig work_mem': 'work_mem|4MB',
  '\\dconfig': '',
  '\\dF': '',
  '\\dFd': '',
  '\\dFp': '',
  '\\dFt': '',
  '\\l': 'postgres|ada|UTF8|',
};

const withPlus = (command) => [command, command.replace(/^\S+/, '$&+')];

describe.each(postgresVersions)('psql %s', (release) => {
  let [varve, postgres]: Client[] = [];

  beforeAll(async () => {
    [varve, postgres] = await Promise.all([startVarve(release), startPostgres(release)]);
    await postgres.sql(`ALTER SCHEMA public OWNER TO ada; COMMENT ON DATABASE postgres IS NULL;
      ALTER ROLE ada NOREPLICATION`);
    await Promise.all([varve, postgres].map((each) => each.sql(richSchemaFor(release))));
  });
  afterAll(() => Promise.all([varve?.stop(), postgres?.stop()]));

  /** Varve knows no sizes. */
  async function shown(client: Client, command: string) {
    const { out, err } = await client.attempt('psql', ['-XA', '-c', command]);
    return unqualified(out + err)
      .replace(/\|\d+ (bytes|kB|MB)\|/g, '||')
      .split('\n');
  }

  const commands = [...alike.trim().split(/\s*[;\n]\s*/), ...(Number(release) >= 16 ? ['\\drg'] : [])];
  test.each(commands.flatMap(withPlus))('%s shows what it shows on PostgreSQL', async (command) => {
    expect(await shown(varve, command)).toEqual(await shown(postgres, command));
  });

  test.each(Object.entries(partial))('%s lists what is built in', async (command, line) => {
    const [plain] = await Promise.all(
      withPlus(command).map((each) =>
        varve.attempt('psql', ['-XAt', '-c', each]).then(({ out, err }) => {
          expect(err).toMatch(/^(Did not find any .*\n)?$/);
          return out;
        }),
      ),
    );
    if (line) expect(plain).toContain(line);
  });

  test('FETCH_COUNT reads a query in parts', async () => {
    const script = '\\set FETCH_COUNT 2\nSELECT generate_series(1, 5); BEGIN; VALUES (6), (7); COMMIT;';
    expect(await varve.sql(script)).toBe('1\n2\n3\n4\n5\n6\n7\n');
  });

  if (release === postgresVersions.at(-1))
    test('no system table or column is missing', async () => {
      expect((await varve.sql(systemColumns)).split('\n')).toEqual((await postgres.sql(systemColumns)).split('\n'));
    });

  test('the version is that which the server was told to pose as', async () => {
    expect(await varve.sql('RESET ALL; SHOW server_version_num; SELECT version();\n\\echo :SERVER_VERSION_NAME')).toBe(
      `${release}0000\nPostgreSQL ${release}.0 (Varve)\n${release}.0\n`,
    );
  });
});
