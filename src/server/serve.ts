import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Server as Listener } from 'node:net';
import { createSecureContext, type SecureContext } from 'node:tls';
import { Store } from '../api/store.ts';
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { type Databases, oneDatabase } from './databases.ts';
import { Folder } from './folder.ts';
import { loginRolesOf } from './login.ts';
import { type CheckedOptions, checkedOptions, type ServeOptions } from './options.ts';
import { Reception } from './reception.ts';
import { listenOnSocket, socketPath } from './unix-socket.ts';

export interface Server {
  /** The address that it listens on. */
  readonly host: string;
  readonly port: number;
  /** Finishes the commits under way, rolls back the rest, and ends every connection. A store that was given stays open. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

/** Room for clients that are logging in, being turned away or asking to cancel. */
const spareSockets = 500;

async function explained<T>(code: string, failure: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    throw new VarveError(code, `${failure}: ${cause instanceof Error ? cause.message : cause}`, { cause });
  }
}

function secureContextOf({ cert, key }: NonNullable<ServeOptions['tls']>): Promise<SecureContext> {
  const create = (): SecureContext => createSecureContext({ cert: Buffer.from(cert), key: Buffer.from(key) });
  return explained(sqlState.config_file_error, 'cannot use the TLS certificate and key', create);
}

/** Says where no password is asked for, or refuses to go on if other machines could come in that way. */
async function checkAccess(
  source: Store | string,
  databases: Databases,
  local: boolean,
  options: CheckedOptions,
): Promise<void> {
  const names = source instanceof Store ? [''] : databases.names();
  if (local && !(source instanceof Store)) {
    return options.log('In a database where no role has LOGIN, every local connection is admitted as the owner.');
  }
  const refusal = (why: string): VarveError =>
    new VarveError(sqlState.invalid_authorization_specification, `refusing to listen on ${options.host}: ${why}`, {
      hint: "Create a role first: CREATE ROLE admin LOGIN SUPERUSER PASSWORD '…'.",
    });
  if (names.length === 0) throw refusal('the folder holds no database');
  for (const name of names) {
    const store = await databases.find(name);
    if (store && loginRolesOf(store).length > 0) continue;
    if (!local) throw refusal(`no role has LOGIN${name && ` in database "${name}"`}`);
    options.log('No role has LOGIN, so every local connection is admitted as the owner, without a password.');
  }
  if (!local && !options.tls) options.log('There is no TLS certificate, so data crosses the network unencrypted.');
}

async function listen(source: Store | string, databases: Databases, options: CheckedOptions): Promise<Server> {
  const { host, port, tls } = options;
  const failure = `cannot listen on ${host}, port ${port}`;
  const { address } = await explained(sqlState.system_error, failure, () => lookup(host));
  const local = /^(::1$|(::ffff:)?127\.)/.test(address);
  await checkAccess(source, databases, local, options);
  const reception = new Reception(databases, { ...options, local, secureContext: tls && (await secureContextOf(tls)) });
  const socketOptions = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 };
  const listeners: Listener[] = [];
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    for (const listener of listeners) if (listener.listening) listener.close();
    closing ??= reception.dismissAll().then(() => databases.close());
    return closing;
  };
  const start = async (why: string, begin: (listener: Listener) => Promise<unknown>): Promise<Listener> => {
    const listener = createServer(socketOptions, (socket) => reception.accept(socket));
    listener.maxConnections = options.maxConnections + spareSockets;
    listeners.push(listener);
    await explained(sqlState.system_error, why, () => begin(listener));
    return listener.on('error', (error) => options.log(`Cannot accept a connection: ${error.message}`));
  };
  try {
    const network = await start(failure, (listener) => once(listener.listen(port, address), 'listening'));
    // Only a listener on a pipe has a string for its address.
    const chosen = (network.address() as AddressInfo).port;
    const path = options.socketDir && socketPath(options.socketDir, chosen);
    if (path) await start(`cannot listen on the socket "${path}"`, (listener) => listenOnSocket(listener, path));
    return { host: address, port: chosen, close, [Symbol.asyncDispose]: close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Serves a store to PostgreSQL clients under any database name, or each database in a folder under its own. */
export async function serve(source: Store | string, options: ServeOptions = {}): Promise<Server> {
  const checked = checkedOptions(options);
  if (!(source instanceof Store) && typeof source !== 'string') {
    throw new VarveError(sqlState.invalid_parameter_value, 'serve takes a store, or the path of a folder', {
      hint: 'open() gives a promise.',
    });
  }
  const databases = source instanceof Store ? oneDatabase(source) : new Folder(source, checked.open);
  try {
    return await listen(source, databases, checked);
  } catch (error) {
    await databases.close();
    throw error;
  }
}
