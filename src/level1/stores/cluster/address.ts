/** Reads `nats://[credentials@]host:port,…/stream`. No error quotes the text, since it may hold a password. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';

export interface Address {
  /** Each as `host` or `host:port`. */
  readonly servers: readonly string[];
  readonly stream: string;
  /** Whether to insist on TLS. The client also uses it wherever the server offers it. */
  readonly tls: boolean;
  readonly credentials: { readonly user: string; readonly pass: string } | { readonly token: string } | undefined;
}

const scheme = /^(nats|tls):\/\//;
const server = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?$/i;

function badAddress(reason: string): VarveError {
  return new VarveError(sqlState.invalid_parameter_value, `the cluster's address ${reason}`, {
    hint: 'Write it as nats://host:4222,other:4222/stream.',
  });
}

function credentialsIn(text: string): Address['credentials'] {
  const colon = text.indexOf(':');
  try {
    if (colon < 0) return { token: decodeURIComponent(text) };
    return { user: decodeURIComponent(text.slice(0, colon)), pass: decodeURIComponent(text.slice(colon + 1)) };
  } catch {
    throw badAddress('has credentials with a "%" that is not written as %25');
  }
}

export function parseAddress(text: string): Address {
  if (!scheme.test(text)) throw badAddress('must begin with nats:// or tls://');
  const rest = text.replace(scheme, '');
  const at = rest.lastIndexOf('@');
  if (/,(nats|tls):\/\//.test(rest.slice(0, at + 1)))
    throw badAddress('takes credentials once, before the first server');
  const [, list, stream] = /^(.*[^/])\/([^/]+)$/s.exec(rest.slice(at + 1)) ?? [];
  if (stream === undefined) throw badAddress('must end in the name of a stream');
  if (!/^[\w-]{1,200}$/.test(stream)) throw badAddress('may name a stream only with letters, digits, "_" and "-"');
  const servers = list.split(',').map((each) => each.replace(scheme, ''));
  for (const each of servers) {
    const match = server.exec(each);
    const port = Number(match?.[1] ?? 1);
    if (!match || port < 1 || port > 65_535) throw badAddress('must give each server as host or host:port');
  }
  const tls = text.startsWith('tls:') || list.includes('tls://');
  return { servers, stream, tls, credentials: at < 0 ? undefined : credentialsIn(rest.slice(0, at)) };
}
