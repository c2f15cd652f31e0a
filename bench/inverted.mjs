/** Searches through GIN indexes, on `varve serve` and on a PostgreSQL that this script starts. */
import { writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { median, output, withServers } from './harness/servers.mjs';

const { values: args } = parseArgs({
  options: {
    rows: { type: 'string', default: '1000000' },
    seconds: { type: 'string', default: '2' },
    rounds: { type: 'string', default: '3' },
    directory: { type: 'string', default: tmpdir() },
  },
});
const [rows, seconds, rounds] = ['rows', 'seconds', 'rounds'].map((name) => {
  if (!/^[1-9]\d*$/.test(args[name])) throw new Error(`--${name} must be a positive whole number`);
  return Number(args[name]);
});

/** Ten rows, far apart, share each rare key and each rare tag. A tenth of all rows share a kind. */
const rare = Math.ceil(rows / 10);
const part = 50_000;
const load = [
  'CREATE TABLE item (id int PRIMARY KEY, doc jsonb, tags int[])',
  ...Array.from(
    { length: Math.ceil(rows / part) },
    (_, n) => `INSERT INTO item SELECT i, jsonb_build_object('kind', i / 7 % 10, 'k' || i % ${rare}, true),
      ARRAY[i % ${rare}, -1 - i / 7 % 10] FROM generate_series(${n * part + 1}, ${Math.min(rows, (n + 1) * part)}) i`,
  ),
];
const indexes = ['doc', 'tags'].map((column) => `CREATE INDEX ON item USING gin (${column})`);

const searches = {
  'A rare key: `doc ? …`': `doc ? ('k' || :n::text)`,
  'A rare pair and a common one: `doc @> …`': `doc @> jsonb_build_object('kind', 3, 'k' || :n::text, true)`,
  'A rare element: `tags @> …`': 'tags @> ARRAY[:n::int]',
  'One of three rare elements: `tags && …`': 'tags && ARRAY[:n::int, :n::int / 2, :n::int / 3]',
};

const psql = ({ port }, commands) =>
  output('psql', ['-p', port, '-XAtq', '-v', 'ON_ERROR_STOP=1', ...commands.flatMap((sql) => ['-c', sql])]);

async function microsecondsOf({ port }, file) {
  const printed = await output('pgbench', ['-p', port, '-n', '-M', 'prepared', '-T', `${seconds}`, '-f', file]);
  return 1e6 / Number(/^tps = ([\d.]+)/m.exec(printed)[1]);
}

function report(title, [own, theirs]) {
  const figures = [own, theirs].map((figure) => Math.round(figure).toLocaleString('en'));
  console.log(`| ${title} | ${figures.join(' | ')} | ${Number((theirs / own).toPrecision(2))}× |`);
}

async function compare(varve, postgres, folder) {
  const servers = [varve, postgres];
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, ${await output('postgres', ['-V'])}.`);
  console.log(`${rows} rows, the median of ${rounds} rounds after an untimed one.\n`);
  console.log('| | Varve | PostgreSQL | Ratio |\n|---|--:|--:|--:|');
  const builds = [];
  for (const server of servers) {
    await psql(server, load);
    const start = performance.now();
    await psql(server, indexes);
    builds.push(performance.now() - start);
    await psql(server, ['VACUUM ANALYZE', 'CHECKPOINT']);
  }
  report('Building both indexes (ms)', builds);

  for (const [title, where] of Object.entries(searches)) {
    const sql = `SELECT id, doc FROM item WHERE ${where}`;
    const samples = [0, 1, rare - 1, 22, 23].map((n) => `${sql.replaceAll(/(?<!:):n/g, n)} ORDER BY id`);
    const [ours, theirs] = await Promise.all(servers.map((server) => psql(server, samples)));
    if (ours !== theirs || ours === '') throw new Error(`${title}: the answers differ, or are empty`);
    const file = join(folder, 'search.sql');
    writeFileSync(file, `\\set n random(0, ${rare - 1})\n${sql};\n`);
    const pairs = [];
    for (let round = 0; round <= rounds; round++)
      pairs.push([await microsecondsOf(varve, file), await microsecondsOf(postgres, file)]);
    report(
      `${title} (µs)`,
      [0, 1].map((side) => median(pairs.slice(1).map((pair) => pair[side]))),
    );
  }
}

await withServers(args.directory, compare);
