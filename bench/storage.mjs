/** Measures a table that is larger than the heap, beside SQLite with a cache of 128 MB. Each phase is a new process. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const allPhases = ['load', 'open', 'read', 'scan', 'past', 'steady', 'whole'];
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rows: { type: 'string', default: '10000000' },
    engines: { type: 'string', default: 'varve,sqlite' },
    keep: { type: 'string' },
  },
});
const rows = Number(options.rows);
const phases = positionals.length > 0 ? positionals : allPhases;
const unknown = phases.find((phase) => !allPhases.includes(phase));
if (unknown) throw new Error(`there is no phase ${unknown}: choose from ${allPhases.join(', ')}`);
const folder = options.keep ?? fs.mkdtempSync(join(tmpdir(), 'varve-bench-'));
const script = fileURLToPath(new URL('storage/phase.mjs', import.meta.url));

function run(engine, phase, path, count = rows) {
  const args = [...process.execArgv, '--max-old-space-size=256', script, engine, phase, path, String(count)];
  const { stdout } = spawnSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'], encoding: 'utf8' });
  if (!stdout) throw new Error(`${engine} failed in the phase ${phase}`);
  return JSON.parse(stdout);
}

function megabytesIn(path) {
  if (!fs.existsSync(path)) return 0;
  if (!fs.statSync(path).isDirectory()) return fs.statSync(path).size / 2 ** 20;
  return fs.readdirSync(path).reduce((sum, name) => sum + megabytesIn(join(path, name)), 0);
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Gives the figures by their titles, with the peak of resident memory. */
function measure(engine, phase) {
  const path = join(folder, `${engine}.db`);
  if (phase === 'past' && engine !== 'varve') return {};
  const result = run(engine, phase, path);
  const memory = { [`resident MB: ${phase}`]: result.residentMB };
  const opening = (file, count) => median(Array.from({ length: 5 }, () => run(engine, 'open', file, count).ms));
  switch (phase) {
    case 'load': {
      const { tenthsMs, closeMs } = result;
      return {
        'load, rows/s': (1000 * rows) / tenthsMs.reduce((sum, ms) => sum + ms, closeMs),
        'last tenth over first': tenthsMs[9] / tenthsMs[0],
        'side files, or SQLite’s file, MB': megabytesIn(engine === 'varve' ? `${path}.cache` : path),
        ...(engine === 'varve' && { 'log, MB': megabytesIn(path) }),
        ...memory,
      };
    }
    case 'open':
      return {
        'open an empty database, ms': opening(join(folder, `${engine}-empty.db`), 0),
        'open and read one row, ms': opening(path, rows),
      };
    case 'read':
      return { 'uniform reads/s': result.uniform, 'reads/s of a hot 1%': result.hot, ...memory };
    case 'scan':
      return { 'filtered scan, rows/s': (1000 * rows) / result.ms, ...memory };
    case 'past':
      return {
        'at and one read, median ms': result.medianMs,
        'at and one read, longest ms': result.longestMs,
        'fork, µs': result.forkMicros,
        ...memory,
      };
    case 'steady':
      return {
        // SQLite's calls never let the event loop turn.
        ...(engine === 'varve' && {
          'longest pause in the first 1% of commits, ms': result.coldMs,
          'longest pause in the rest, ms': result.longestMs,
        }),
        'open after SIGKILL, ms': run(engine, 'open', path).ms,
        ...memory,
      };
    default:
      return {
        ...Object.fromEntries(['sort', 'group', 'join', 'index'].map((name) => [`${name}, s`, result[name] / 1000])),
        ...memory,
      };
  }
}

const shown = (figure) => figure?.toLocaleString('en', { maximumSignificantDigits: 3 }) ?? '';

try {
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
  console.log(`\n| ${rows.toLocaleString('en')} rows | Varve | SQLite | Ratio |\n|---|--:|--:|--:|`);
  for (const phase of phases) {
    const chosen = options.engines.split(',');
    const [varve, sqlite] = ['varve', 'sqlite'].map((engine) =>
      chosen.includes(engine) ? measure(engine, phase) : {},
    );
    for (const title of Object.keys({ ...varve, ...sqlite })) {
      const [ours, theirs] = [varve[title], sqlite[title]];
      console.log(`| ${title} | ${shown(ours)} | ${shown(theirs)} | ${ours && theirs ? shown(ours / theirs) : ''} |`);
    }
  }
} finally {
  if (!options.keep) fs.rmSync(folder, { recursive: true });
}
