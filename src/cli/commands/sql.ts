import { parse } from 'node:path';
import { type Command, Option } from 'commander';
import { openAt, openWatched } from '../../admin/log/load.ts';
import type { Store } from '../../api/store.ts';
import { type FormatName, formats } from '../formats/index.ts';
import type { Io } from '../io.ts';
import { monitorOn } from '../monitor.ts';
import { Client } from '../sql/client.ts';
import { runScript } from '../sql/script.ts';
import { fileSource, type Source, streamSource, textSource } from '../sql/source.ts';

interface Options {
  readonly format: FormatName;
  readonly readOnly?: boolean;
  readonly shared?: boolean;
  readonly cluster?: string;
  readonly at?: string;
  readonly user?: string;
  readonly encoding?: string;
}

async function runAll(client: Client, sources: readonly Source[], file: string, encoding?: string): Promise<void> {
  const { streams } = client.io;
  if (sources.length === 0 && streams.stdin.isTTY) {
    const { runShell } = await import('../sql/shell.ts');
    return runShell(client, parse(file).name);
  }
  for (const source of sources.length > 0 ? sources : [streamSource(streams.stdin)]) {
    if ((await runScript(client, source, encoding)) === 'quit') return;
  }
}

function storeFor(file: string, { at, readOnly, shared, cluster, user }: Options, io: Io): Promise<Store> {
  return at === undefined
    ? openWatched(file, { readOnly, shared, cluster, user }, monitorOn(io))
    : openAt(file, at, monitorOn(io));
}

export function define(command: Command, io: Io): void {
  // One list for both options keeps their order.
  const given: (() => Source)[] = [];
  const addFile = (path: string): Source => (path === '-' ? streamSource(io.streams.stdin) : fileSource(path));
  const cluster = new Option('--cluster <url>', 'keep the log in a NATS stream, of which the file is the local copy');
  command
    .argument('<file>', 'the database, which is created if it is missing')
    .option('-c, --command <sql>', 'run this SQL (repeatable)', (text) => given.push(() => textSource(text)))
    .option('-f, --file <script>', 'run this script, or - for standard input (repeatable)', (path) =>
      given.push(() => addFile(path)),
    )
    .addOption(new Option('--format <format>', 'how to print rows').choices(Object.keys(formats)).default('table'))
    .option('--encoding <name>', 'the encoding of scripts that have no byte-order mark, such as windows-1250')
    .option('--read-only', 'take no lock and refuse writes; works beside a live writer')
    .option('--shared', 'write beside other processes that share the file')
    .addOption(cluster.conflicts(['shared', 'at']))
    .option('--at <point>', 'read the database as it was at a position or time')
    .option('--user <name>', "record this name with each commit, in place of the system's user")
    .addHelpText('after', '\nWith no -c or -f, it reads standard input, or opens a shell on a terminal.')
    .action(async (file: string, options: Options) => {
      // A misspelt script is found before anything is created or run.
      const sources = given.map((source) => source());
      const store = await storeFor(file, options, io);
      try {
        const client = new Client(store, io, formats[options.format]);
        await runAll(client, sources, file, options.encoding).finally(() => client.close());
      } finally {
        await store.close();
      }
    });
}
