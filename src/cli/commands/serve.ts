import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { openWatched } from '../../admin/log/load.ts';
import { printable } from '../../admin/text/printable.ts';
import type { OpenOptions } from '../../api/open.ts';
import { diskError } from '../../common/disk-error.ts';
import { limits } from '../../common/limits.ts';
import { type ServeOptions, serve } from '../../server/index.ts';
import type { Io } from '../io.ts';
import { monitorOn } from '../monitor.ts';

interface Options extends Omit<OpenOptions, 'user'> {
  readonly port: number;
  readonly host: string;
  readonly socketDir?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly serverVersion?: string;
  readonly maxConnections: number;
  readonly loginTimeout: number;
  readonly idleTransactionTimeout: number;
}

const longestSeconds = 2_000_000;

function between(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

function read(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw diskError(error, 'read', path);
  }
}

function serveOptions(options: Options, io: Io): ServeOptions {
  const { port, host, tlsCert, tlsKey, maxConnections, durability, readOnly, shared, cluster } = options;
  return {
    port,
    host,
    socketDir: options.socketDir,
    maxConnections,
    serverVersion: options.serverVersion,
    tls: tlsCert && tlsKey ? { cert: read(tlsCert), key: read(tlsKey) } : undefined,
    loginTimeoutMs: 1000 * options.loginTimeout,
    idleTransactionMs: 1000 * options.idleTransactionTimeout,
    open: { durability, readOnly, shared, cluster },
    log: (message) => io.streams.stderr.write(`${printable(message)}\n`),
  };
}

async function run(path: string, isFolder: boolean, options: ServeOptions, io: Io): Promise<void> {
  const store = isFolder ? undefined : await openWatched(path, options.open ?? {}, monitorOn(io));
  try {
    const server = await serve(store ?? path, options);
    const stopped = once(io.streams.interruption(['SIGINT', 'SIGTERM']), 'abort');
    const host = server.host.includes(':') ? `[${server.host}]` : server.host;
    options.log?.(`Serving ${path} at postgres://${host}:${server.port}`);
    if (options.socketDir)
      options.log?.(`It also listens on a socket: psql -h ${resolve(options.socketDir)} -p ${server.port}`);
    await stopped;
    await server.close();
  } finally {
    await store?.close();
  }
}

export function define(command: Command, io: Io): void {
  const durability = new Option('--durability <mode>', 'answer once a commit is on disk, or once the system has it');
  command
    .argument('<file|dir>', 'a database, which is created if it is missing, or a folder of NAME.varve or NAME.db files')
    .option('--port <n>', 'the port; 0 picks a free one', between(0, 65_535), 5432)
    .option('--host <host>', 'the address to listen on; any but loopback needs a role with LOGIN', '127.0.0.1')
    .option('--socket-dir <dir>', 'also listen on a Unix socket in this folder, for psql -h DIR')
    .option('--tls-cert <file>', 'offer TLS with this certificate chain (PEM)')
    .option('--tls-key <file>', "the certificate's private key (PEM)")
    .option('--max-connections <n>', 'the most clients at once', between(1, 2 ** 20), limits.connections)
    .option('--login-timeout <seconds>', 'the time to log in', between(1, longestSeconds), limits.loginMs / 1000)
    .option(
      '--idle-transaction-timeout <seconds>',
      'the time that a client may leave a transaction waiting; 0 is for ever',
      between(0, longestSeconds),
      limits.idleTransactionMs / 1000,
    )
    .option('--server-version <version>', 'the release of PostgreSQL to pose as, such as 15.0 for that pg_dump')
    .addOption(durability.choices(['full', 'relaxed']).default('full'))
    .option('--read-only', 'take no lock and refuse writes; works beside a live writer')
    .option('--shared', 'let other processes write the file too')
    .option('--cluster <url>', 'keep the log in a NATS stream, of which the file is the local copy')
    .action((path: string, options: Options) => {
      const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
      const asksForTls = options.tlsCert !== undefined || options.tlsKey !== undefined;
      if (asksForTls && !(options.tlsCert && options.tlsKey))
        command.error('error: --tls-cert and --tls-key go together');
      if (isFolder && options.cluster !== undefined) command.error('error: --cluster takes one file, not a folder');
      return run(path, isFolder, serveOptions(options, io), io);
    });
}
