/** Loads the NATS client, which is an optional peer, and connects. No error of the client's is passed on whole. */
import { readFileSync } from 'node:fs';
import type * as JetStream from '@nats-io/jetstream';
import type * as Transport from '@nats-io/transport-node';
import { diskError, errorCode } from '../../../common/disk-error.ts';
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Address } from './address.ts';
import { type Patience, persist, Silence } from './stream.ts';

export interface Client {
  readonly core: typeof Transport;
  readonly jetstream: typeof JetStream;
}

/** How long an answer may take. A server that is paused or cut off is left after two unanswered pings as far apart. */
export const requestMs = 2000;

export async function loadClient(): Promise<Client> {
  try {
    const [core, jetstream] = await Promise.all([import('@nats-io/transport-node'), import('@nats-io/jetstream')]);
    return { core, jetstream };
  } catch (cause) {
    if (!errorCode(cause).endsWith('MODULE_NOT_FOUND')) throw cause;
    throw new VarveError(sqlState.undefined_file, 'a cluster needs the NATS client, which is not installed', {
      hint: 'Run: npm install @nats-io/transport-node@3.4.0 @nats-io/jetstream@3.4.0',
      cause,
    });
  }
}

function fileIn(variable: string): Buffer | undefined {
  const path = process.env[variable];
  try {
    return path ? readFileSync(path) : undefined;
  } catch (cause) {
    // The variable may hold the secret itself by mistake, and the system's error would quote it.
    const code = errorCode(cause);
    throw diskError(Object.assign(new Error(code), { code }), 'read', `$${variable}`);
  }
}

function authenticatorFor({ core }: Client, { credentials }: Address): Transport.Authenticator | undefined {
  if (credentials && 'token' in credentials) return core.tokenAuthenticator(credentials.token);
  if (credentials) return core.usernamePasswordAuthenticator(credentials.user, credentials.pass);
  const { NATS_USER, NATS_PASSWORD, NATS_TOKEN } = process.env;
  const [creds, seed] = [fileIn('NATS_CREDS'), fileIn('NATS_NKEY')];
  if (creds) return core.credsAuthenticator(creds);
  if (seed) return core.nkeyAuthenticator(Buffer.from(seed.toString().trim()));
  if (NATS_USER) return core.usernamePasswordAuthenticator(NATS_USER, NATS_PASSWORD);
  return NATS_TOKEN ? core.tokenAuthenticator(NATS_TOKEN) : undefined;
}

function optionsFor(client: Client, address: Address): Transport.ConnectionOptions {
  const authenticator = authenticatorFor(client, address);
  const [ca, cert, key] = ['NATS_CA', 'NATS_CERT', 'NATS_KEY'].map((variable) => fileIn(variable)?.toString());
  return {
    name: 'varve',
    servers: [...address.servers],
    timeout: requestMs,
    pingInterval: requestMs,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 250,
    ignoreAuthErrorAbort: true,
    noEcho: true,
    noAsyncTraces: true,
    ...(authenticator && { authenticator }),
    ...((address.tls || ca || cert) && { tls: { ca, cert, key } }),
  };
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message || errorCode(error) || error.name : String(error);
}

export function connect(
  client: Client,
  address: Address,
  name: string,
  patience: Patience,
): Promise<Transport.NatsConnection> {
  const { core } = client;
  const options = optionsFor(client, address);
  return persist(name, patience, async () => {
    try {
      return await core.connect(options);
    } catch (error) {
      if (error instanceof core.TimeoutError) throw new Silence('no server answers', false);
      if (error instanceof core.AuthorizationError) {
        throw new VarveError(
          sqlState.invalid_authorization_specification,
          `could not connect to ${name}: the server refused the credentials`,
        );
      }
      throw new VarveError(
        sqlState.sqlclient_unable_to_establish_sqlconnection,
        `could not connect to ${name}: ${reasonOf(error)}`,
      );
    }
  });
}
