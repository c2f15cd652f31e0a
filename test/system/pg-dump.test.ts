/**
 * What pg_dump writes of Varve restores to an equal database, in Varve and in PostgreSQL. Two databases are equal if
 * pg_dump writes the same of both. The standard is a PostgreSQL that was given the schema directly.
 */
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { scratchPath } from '../support/command.ts';
import { postgresVersions } from './runtimes/places.ts';
import { type Client, richSchema, richSchemaFor, startPostgres, startVarve, unqualified } from './servers.ts';

/** Roles belong to a server, and so are in no dump of a database. */
const roles = richSchema.match(/^(CREATE ROLE|GRANT clerk TO) .*$/gm).join('\n');

async function dumpOf(client: Client, ...args: string[]) {
  const text = await client.run('pg_dump', args);
  return unqualified(text)
    .split('\n')
    .filter((line) => !/^(\\(un)?restrict |-- Dumped from )/.test(line));
}

describe.each(postgresVersions)('pg_dump %s', (release) => {
  let [varve, postgres]: Client[] = [];
  let standard: string[];
  let databases = 0;

  beforeAll(async () => {
    [varve, postgres] = await Promise.all([startVarve(release), startPostgres(release)]);
    // The schema `public` belongs to the file's owner in Varve.
    await postgres.sql('ALTER SCHEMA public OWNER TO ada');
    await Promise.all([varve, postgres].map((each) => each.sql(richSchemaFor(release))));
    standard = await dumpOf(postgres);
  });
  afterAll(() => Promise.all([varve?.stop(), postgres?.stop()]));

  const targets = {
    async Varve() {
      const client = await startVarve(release);
      onTestFinished(client.stop);
      await client.sql(roles);
      return { client, database: 'postgres' };
    },
    async PostgreSQL() {
      const database = `restored_${++databases}`;
      await postgres.sql(`CREATE DATABASE ${database}`);
      return { client: postgres, database };
    },
  };

  test.each([
    [[]],
    [['--schema-only', '--clean', '--if-exists']],
    [['--column-inserts', '-t', 'shop.*']],
    [['-t', 'shop.*']],
    [['--no-owner', '-n', 'shop']],
  ])('writes of Varve what it writes of PostgreSQL, with %j', async (args) => {
    expect(await dumpOf(varve, ...args)).toEqual(await dumpOf(postgres, ...args));
  });

  test('pg_dumpall gives no role a password', async () => {
    const written = await varve.run('pg_dumpall', ['--roles-only']);
    expect(written).toContain('CREATE ROLE clerk;');
    expect(written).not.toContain('PASSWORD');
  });

  describe.each(Object.keys(targets))('restores into %s', (target) => {
    test('from a script', async () => {
      const { client, database } = await targets[target]();
      await client.run('psql', ['-Xq1', '-v', 'ON_ERROR_STOP=1', database], await varve.run('pg_dump', []));
      expect(await dumpOf(client, database)).toEqual(standard);
    });

    test('from a folder that two jobs wrote', async () => {
      const { client, database } = await targets[target]();
      const folder = scratchPath('jobs');
      await varve.run('pg_dump', ['-Fd', '--jobs', '2', '-f', folder]);
      await client.run('pg_restore', ['-e', '-d', database, folder]);
      expect(await dumpOf(client, database)).toEqual(standard);
    });

    test('from an archive, and again over what is there', async () => {
      const { client, database } = await targets[target]();
      const archive = scratchPath('db.dump');
      await varve.run('pg_dump', ['-Fc', '-f', archive]);
      await client.run('pg_restore', ['-e', '-d', database, archive]);
      await client.run('pg_restore', ['-e', '--clean', '--if-exists', '-d', database, archive]);
      expect(await dumpOf(client, database)).toEqual(standard);
    });
  });
});
