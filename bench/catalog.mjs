/** What tools ask of the catalog of a large schema, on `varve serve` and on a PostgreSQL that this script starts. */
import { writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { median, output, withServers } from './harness/servers.mjs';

const { values: args } = parseArgs({
  options: {
    tables: { type: 'string', default: '2000' },
    rounds: { type: 'string', default: '3' },
    directory: { type: 'string', default: tmpdir() },
  },
});
const [tables, rounds] = ['tables', 'rounds'].map((name) => {
  if (!/^[1-9]\d*$/.test(args[name])) throw new Error(`--${name} must be a positive whole number`);
  return Number(args[name]);
});

/** Ten columns, a sequence, three indexes, a check and a foreign key. */
const tableSql = (n) => `CREATE TABLE t${n} (id serial PRIMARY KEY, code varchar(20) NOT NULL UNIQUE, name text,
    price numeric(8, 2) DEFAULT 0 CHECK (price >= 0), made timestamptz DEFAULT now(), live boolean DEFAULT true,
    tags text[], details jsonb, day date, parent int REFERENCES t${n >> 1});
  CREATE INDEX ON t${n} (parent);`;

const sampled = Array.from({ length: 200 }, (_, i) => `t${Math.floor((i * tables) / 200)}`);
const forEach = (script) => sampled.map(script).join('\n');

const scripts = {
  '`\\dt`': '\\dt',
  '`\\d` of 200 tables': forEach((table) => `\\d ${table}`),
  'The columns of 200 tables, one query each': forEach(
    (table) => `SELECT column_name, data_type, is_nullable, column_default FROM information_schema.columns
      WHERE table_schema = 'public' AND table_name = '${table}' ORDER BY ordinal_position;`,
  ),
  'The indexes of 200 tables, one query each': forEach(
    (table) => `SELECT i.relname, x.indisunique, a.attname FROM pg_class t JOIN pg_index x ON x.indrelid = t.oid
      JOIN pg_class i ON i.oid = x.indexrelid JOIN pg_attribute a ON a.attrelid = t.oid AND a.attnum = ANY (x.indkey)
      WHERE t.relname = '${table}' AND t.relkind = 'r';`,
  ),
  'Every column, with its type, default and comment': `SELECT c.relname, a.attname, format_type(a.atttypid, a.atttypmod),
      pg_get_expr(d.adbin, d.adrelid), col_description(c.oid, a.attnum), (SELECT typtype FROM pg_type WHERE oid = a.atttypid)
    FROM pg_attribute a JOIN pg_class c ON c.oid = a.attrelid JOIN pg_namespace n ON n.oid = c.relnamespace
      LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
    WHERE n.nspname = 'public' AND c.relkind = 'r' AND a.attnum > 0 AND NOT a.attisdropped ORDER BY 1, a.attnum;`,
  'Every constraint, printed': `SELECT conrelid::regclass, conname, pg_get_constraintdef(oid) FROM pg_constraint
    WHERE connamespace = 'public'::regnamespace;`,
  'Every foreign key, from `information_schema`': `SELECT k.table_name, k.column_name, r.delete_rule
    FROM information_schema.referential_constraints r
      JOIN information_schema.key_column_usage k USING (constraint_schema, constraint_name)
    WHERE k.table_schema = 'public';`,
};

async function timed(program, words, { port }) {
  const start = performance.now();
  const printed = await output(program, ['-p', port, ...words], { maxBuffer: 2 ** 28 });
  // Only PostgreSQL gives the schema `public` to a role of its own, so pg_dump says more of it on Varve.
  const lines = printed.split('\n').filter((line) => !/^(--|$)|SCHEMA public/.test(line)).length;
  return { ms: performance.now() - start, lines };
}

async function compare(varve, postgres, folder) {
  let files = 0;
  const psql = (script) => {
    const file = join(folder, `${files++}.sql`);
    writeFileSync(file, script);
    return ['psql', ['-XAtq', '-v', 'ON_ERROR_STOP=1', '-f', file]];
  };
  const schema = Array.from({ length: tables }, (_, n) => `BEGIN; ${tableSql(n)} COMMIT;`).join('\n');
  for (const server of [varve, postgres])
    await timed(...psql(`SET synchronous_commit = off; ${schema} ANALYZE;`), server);
  const loads = [
    ...Object.entries(scripts).map(([title, script]) => [title, psql(script)]),
    ['`pg_dump --schema-only`', ['pg_dump', ['--schema-only']]],
  ];

  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, ${await output('postgres', ['-V'])}.`);
  console.log(`${tables} tables, the median of ${rounds} rounds after a first.\n`);
  console.log('| | Varve (ms) | PostgreSQL (ms) | Ratio | Ratio in the first round |\n|---|--:|--:|--:|--:|');
  for (const [title, command] of loads) {
    const samples = [];
    // A change of the schema makes Varve forget what it has kept of the catalog.
    for (const server of [varve, postgres])
      await timed(...psql('CREATE TABLE passing (); DROP TABLE passing;'), server);
    for (let round = 0; round <= rounds; round++) {
      const pair = [await timed(...command, varve), await timed(...command, postgres)];
      if (pair[0].lines !== pair[1].lines) throw new Error(`${title}: ${pair[0].lines} lines against ${pair[1].lines}`);
      samples.push(pair);
    }
    const [own, theirs] = [0, 1].map((side) => median(samples.slice(1).map((pair) => pair[side].ms)));
    const figures = [own, theirs].map((ms) => Math.round(ms).toLocaleString('en'));
    const ratios = [theirs / own, samples[0][1].ms / samples[0][0].ms].map(
      (ratio) => `${Number(ratio.toPrecision(2))}×`,
    );
    console.log(`| ${[title, ...figures, ...ratios].join(' | ')} |`);
  }
}

await withServers(args.directory, compare);
