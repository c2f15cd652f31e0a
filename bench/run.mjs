/**
 * The benchmark's command. A suite is a module in suites/ that exports `jobs(settings)`, each of which becomes a
 * table, and `run(context)`, which does one job for one engine.
 */
import { constants, tmpdir } from 'node:os';
import { parseArgs } from 'node:util';
import { engines } from './engines/index.mjs';
import { disagreements, setting, table } from './harness/report.mjs';
import { takeTurns } from './harness/turns.mjs';

const suites = ['basics', 'tpcc', 'ycsb', 'smallbank', 'pgbench', 'startup', 'heap', 'growth', 'capacity'];

/** PGlite takes seconds to start, so a quick run uses it only for the suites with the most varied SQL. */
const quickWithSlowEngines = ['basics', 'tpcc'];

const usage = `Usage: npm run bench -- [SUITE…] [OPTIONS]

Suites: ${suites.join(', ')} (default: all)

  --engines A,B    of ${Object.keys(engines).join(', ')} (default: all)
  --rows N,M       table sizes for the basics (default: 100000,1000000)
  --rounds N       timed rounds (default: 3)
  --heap MIB       heap limit for the capacity suite (default: 512)
  --quick          small tables, a tenth of the operations, one round
  --directory DIR  where the database files go (default: the temporary directory)`;

function chosen(kind, names, known) {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`there is no ${kind} "${unknown}"`);
  return names.length > 0 ? [...new Set(names)] : known;
}

function whole(option, text, least) {
  if (!/^\d+$/.test(text) || Number(text) < least) {
    throw new Error(`--${option} takes a whole number of ${least} or more, not "${text}"`);
  }
  return Number(text);
}

function readArguments() {
  const text = { type: 'string' };
  const flag = { type: 'boolean' };
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { engines: text, rows: text, rounds: text, heap: text, directory: text, quick: flag, help: flag },
  });
  const { help, quick = false, directory = tmpdir() } = values;
  const sizes = (values.rows ?? (quick ? '10000' : '100000,1000000')).split(',');
  return {
    help,
    suiteNames: chosen('suite', positionals, suites),
    engineNames: chosen('engine', values.engines?.split(',') ?? [], Object.keys(engines)),
    sizes: sizes.map((size) => whole('rows', size, 1000)),
    rounds: whole('rounds', values.rounds ?? (quick ? '1' : '3'), 1),
    heapMiB: whole('heap', values.heap ?? (quick ? '128' : '512'), 64),
    quick,
    directory,
  };
}

async function benchmark({ suiteNames, engineNames, ...settings }) {
  console.log(`# Benchmark\n\n${setting(settings)}`);
  const faults = [];
  for (const suite of suiteNames) {
    const { jobs } = await import(`./suites/${suite}.mjs`);
    for (const { title, only = engineNames, ...job } of jobs(settings)) {
      const hurried = settings.quick && !quickWithSlowEngines.includes(suite);
      const players = engineNames.filter((name) => only.includes(name) && !(hurried && engines[name].slow));
      if (players.length === 0) continue;
      const start = performance.now();
      console.log(`\n## ${title}\n`);
      const { samples, failures } = await takeTurns(players, { ...settings, ...job, suite });
      console.log(table(samples));
      console.error(`(${Math.round((performance.now() - start) / 1000)} s)`);
      faults.push(...[...failures, ...disagreements(samples)].map((fault) => `- ${title}: ${fault}`));
    }
  }
  console.log(
    faults.length > 0 ? `\n## Failed\n\n${faults.join('\n')}` : '\nEvery check passed, and no answers differ.',
  );
  return faults.length > 0 ? 1 : 0;
}

let request;
try {
  request = readArguments();
} catch (error) {
  console.error(`${error.message}\n\n${usage}`);
  process.exit(2);
}
// An orderly exit removes the database files.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(128 + constants.signals[signal]));
if (request.help) console.log(usage);
else process.exitCode = await benchmark(request);
