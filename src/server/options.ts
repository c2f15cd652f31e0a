import type { OpenOptions } from '../api/open.ts';
import { VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { sqlState } from '../common/sql-state.ts';
import { Settings } from '../level4/settings.ts';

export interface ServeOptions {
  /** The default is 5432. With 0, the system picks a free one. */
  port?: number;
  /** The default is 127.0.0.1. Any but a loopback address needs a role with LOGIN. */
  host?: string;
  /** A folder in which to listen on a Unix socket as well, for clients that give it as their host. */
  socketDir?: string;
  /** A certificate chain and its private key, in PEM. */
  tls?: { cert: string | Uint8Array; key: string | Uint8Array };
  maxConnections?: number;
  /** The time that a client has to log in. */
  loginTimeoutMs?: number;
  /** The time that a client may leave a transaction or a statement waiting. 0 is for ever. */
  idleTransactionMs?: number;
  /** The release of PostgreSQL to pose as, such as `15.0`, for a tool that refuses a server newer than itself. */
  serverVersion?: string;
  /** How the files of a folder are opened. */
  open?: OpenOptions;
  /** Is told what whoever runs the server should know. */
  log?: (message: string) => void;
}

export type CheckedOptions = ServeOptions & Required<Omit<ServeOptions, 'socketDir' | 'tls' | 'open'>>;

const names = [
  'port',
  'host',
  'socketDir',
  'tls',
  'maxConnections',
  'loginTimeoutMs',
  'idleTransactionMs',
  'serverVersion',
  'open',
  'log',
];
const longestMs = 2 ** 31 - 1;

function whole(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new VarveError(
    sqlState.invalid_parameter_value,
    `option ${name} must be a whole number from ${least} to ${most}`,
  );
}

/** An older pg_dump would leave out NULLS NOT DISTINCT without a word. */
const oldestVersion = 15;

function checkedVersion(version: string | undefined): string {
  const newest = Settings.initial.get('server_version');
  if (version === undefined) return newest;
  const major = typeof version === 'string' ? Number(/^(\d\d)(\.\d{1,3})?$/.exec(version)?.[1]) : Number.NaN;
  if (major >= oldestVersion && major <= Number.parseInt(newest, 10)) return version;
  const message = `the server version must be a release of PostgreSQL from ${oldestVersion}.0 to ${newest}, such as 15.0`;
  throw new VarveError(sqlState.invalid_parameter_value, message);
}

/** A misspelt option is refused: ignoring `ssl` would serve without encryption. */
export function checkedOptions(options: ServeOptions): CheckedOptions {
  const unknownOption = Object.keys(options).find((name) => !names.includes(name));
  if (unknownOption !== undefined) {
    throw new VarveError(sqlState.invalid_parameter_value, `serve has no option "${unknownOption}"`, {
      hint: `The options are ${names.join(', ')}.`,
    });
  }
  const { host = '127.0.0.1', socketDir, tls, log = (): void => undefined } = options;
  if (typeof host !== 'string' || host === '')
    throw new VarveError(sqlState.invalid_parameter_value, 'option host must be a name or an address');
  if (socketDir !== undefined && (typeof socketDir !== 'string' || socketDir === ''))
    throw new VarveError(sqlState.invalid_parameter_value, 'option socketDir must be the path of a folder');
  if (tls !== undefined && !(tls?.cert && tls.key))
    throw new VarveError(sqlState.invalid_parameter_value, 'option tls needs a cert and a key');
  return {
    ...options,
    host,
    log,
    serverVersion: checkedVersion(options.serverVersion),
    port: whole('port', options.port ?? 5432, 0, 65_535),
    maxConnections: whole('maxConnections', options.maxConnections ?? limits.connections, 1, 2 ** 20),
    loginTimeoutMs: whole('loginTimeoutMs', options.loginTimeoutMs ?? limits.loginMs, 1, longestMs),
    idleTransactionMs: whole('idleTransactionMs', options.idleTransactionMs ?? limits.idleTransactionMs, 0, longestMs),
  };
}
