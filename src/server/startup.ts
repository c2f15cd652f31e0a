/** What opens a connection: requests for encryption, and then a start-up message or a request to cancel. */
import type { SecureContext } from 'node:tls';
import { sqlState } from '../common/sql-state.ts';
import type { Channel } from './channel.ts';
import { Fatal, violation } from './protocol/fatal.ts';
import { opening } from './protocol/inbox.ts';
import type { Message } from './protocol/message.ts';

const version = 3 << 16;
const cancelRequest = 80877102;
const sslRequest = 80877103;
const gssRequest = 80877104;

export interface Startup {
  readonly kind: 'startup';
  readonly user: string;
  readonly database: string;
  readonly parameters: ReadonlyMap<string, string>;
}

export interface Cancel {
  readonly kind: 'cancel';
  readonly processId: number;
  readonly secret: Uint8Array;
}

function startupIn(message: Message, wanted: number, { replies }: Channel): Startup {
  if (wanted >>> 16 !== version >>> 16) {
    throw new Fatal(
      sqlState.feature_not_supported,
      `unsupported frontend protocol ${wanted >>> 16}.${wanted & 0xffff}: server supports 3.0`,
    );
  }
  const parameters = new Map<string, string>();
  for (let name = message.string(); name !== ''; name = message.string()) parameters.set(name, message.string());
  message.end();
  const extensions = [...parameters.keys()].filter((name) => name.startsWith('_pq_.'));
  if (wanted !== version || extensions.length > 0) replies.negotiateProtocolVersion(version, extensions);
  const user = parameters.get('user');
  if (!user)
    throw new Fatal(
      sqlState.invalid_authorization_specification,
      'no PostgreSQL user name specified in startup packet',
    );
  return { kind: 'startup', user, database: parameters.get('database') || user, parameters };
}

export async function readStartup(channel: Channel, tls: SecureContext | undefined): Promise<Startup | Cancel> {
  const allowed = new Set([sslRequest, gssRequest]);
  for (;;) {
    const message = await channel.receive(opening);
    const code = message.int32();
    if (code === cancelRequest) return { kind: 'cancel', processId: message.int32(), secret: message.bytes() };
    if (code !== sslRequest && code !== gssRequest) return startupIn(message, code, channel);
    message.end();
    if (!allowed.delete(code)) throw violation('encryption was asked for twice');
    const granted = code === sslRequest ? tls : undefined;
    if (granted) allowed.clear();
    channel.encrypt(granted);
  }
}
