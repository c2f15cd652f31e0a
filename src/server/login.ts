/**
 * Logging in with SCRAM-SHA-256 (RFC 5802 and 7677). A name that cannot log in goes through the same exchange, with a
 * salt that is made up but always the same, so that nobody can find out which names exist.
 */
import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Store } from '../api/store.ts';
import { defaultIterations, parseVerifier, saltLength, type Verifier } from '../common/scram.ts';
import { sqlState } from '../common/sql-state.ts';
import type { RoleDefinition } from '../level2/definitions.ts';
import type { Catalog } from '../level3/catalog.ts';
import type { Channel } from './channel.ts';
import { Fatal, violation } from './protocol/fatal.ts';
import { loginMessages } from './protocol/inbox.ts';
import type { Message } from './protocol/message.ts';

const mechanism = 'SCRAM-SHA-256';
/** `y` says that the client could have bound the exchange to TLS, had that been offered. The name is not used. */
const clientFirst = /^([ny],,)(n=[^,]*,r=([!-+\--~]+)(?:,.*)?)$/s;
const clientFinal = /^(c=([^,]*),r=([^,]*)(?:,.*)?),p=([A-Za-z\d+/]{43}=)$/s;

const loginRoles = new WeakMap<Catalog, readonly RoleDefinition[]>();
const decoyKey = randomBytes(32);

export function loginRolesOf(store: Store): readonly RoleDefinition[] {
  const { catalog } = store.ledger.head.state;
  const roles =
    loginRoles.get(catalog) ?? catalog.all().flatMap((each) => (each.kind === 'role' && each.login ? [each] : []));
  loginRoles.set(catalog, roles);
  return roles;
}

function hmac(key: Uint8Array, text: string): Buffer {
  return createHmac('sha256', key).update(text).digest();
}

function decoy(name: string): Verifier {
  const salt = hmac(decoyKey, name).subarray(0, saltLength);
  return { iterations: defaultIterations, salt, storedKey: randomBytes(32), serverKey: randomBytes(32) };
}

async function response(channel: Channel): Promise<Message> {
  const message = await channel.receive(loginMessages);
  if (message.type !== 'p') throw violation('expected a SASL response');
  return message;
}

/** A client may name the mechanism alone, and wait to be asked for its first message. */
async function firstMessage(channel: Channel): Promise<string> {
  const initial = await response(channel);
  if (initial.string() !== mechanism) throw violation('client selected an invalid SASL authentication mechanism');
  const length = initial.int32();
  const text = length === -1 ? undefined : initial.text(length);
  initial.end();
  if (text !== undefined) return text;
  channel.replies.authentication('saslContinue');
  return (await response(channel)).text();
}

/** Gives the server's own proof if the client has proved that it knows the password. */
async function exchange(channel: Channel, verifier: Verifier): Promise<string | undefined> {
  channel.replies.authentication('sasl', `${mechanism}\0\0`);
  const first = clientFirst.exec(await firstMessage(channel));
  if (!first) throw violation('malformed SCRAM message');
  const [, header, bare, clientNonce] = first;
  const nonce = clientNonce + randomBytes(18).toString('base64');
  const challenge = `r=${nonce},s=${Buffer.from(verifier.salt).toString('base64')},i=${verifier.iterations}`;
  channel.replies.authentication('saslContinue', challenge);

  const final = clientFinal.exec((await response(channel)).text());
  if (!final || final[2] !== btoa(header) || final[3] !== nonce) throw violation('malformed SCRAM message');
  const transcript = `${bare},${challenge},${final[1]}`;
  const signature = hmac(verifier.storedKey, transcript);
  const clientKey = Buffer.from(final[4], 'base64').map((byte, i) => byte ^ signature[i]);
  const proved = timingSafeEqual(createHash('sha256').update(clientKey).digest(), verifier.storedKey);
  return proved ? hmac(verifier.serverKey, transcript).toString('base64') : undefined;
}

/** Gives the role. With no store, it fails as a wrong password does. */
export async function logIn(
  channel: Channel,
  store: Store | undefined,
  user: string,
  database: string,
): Promise<RoleDefinition> {
  const find = (): RoleDefinition | undefined => store && loginRolesOf(store).find(({ name }) => name === user);
  const role = find();
  const proof = await exchange(channel, parseVerifier(role?.verifier ?? '') ?? decoy(`${database}\0${user}`));
  // The role may have been changed while the client took its time.
  const now = find();
  if (!proof || !role || now?.id !== role.id || now.verifier !== role.verifier) {
    throw new Fatal(sqlState.invalid_password, `password authentication failed for user "${user}"`);
  }
  channel.replies.authentication('saslFinal', `v=${proof}`);
  return role;
}
