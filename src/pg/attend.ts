/** The store's end of a pipe. No password is asked for: whoever holds the store can do anything with it already. */
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Store } from '../api/store.ts';
import { invariant } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { Settings } from '../level4/settings.ts';
import { Channel } from '../server/channel.ts';
import { loginRolesOf } from '../server/login.ts';
import { PgConnection } from '../server/pg-connection.ts';
import { Fatal } from '../server/protocol/fatal.ts';
import { startingSettings } from '../server/settings.ts';
import { readStartup } from '../server/startup.ts';

/** As on the server, any name is the owner's until some role has LOGIN. */
function settingsOf(store: Store, user: string): Settings {
  const roles = loginRolesOf(store);
  if (roles.length === 0) return Settings.initial;
  const role = roles.find(({ name }) => name === user);
  if (role) return Settings.initial.asLogin(role.id);
  throw new Fatal(
    sqlState.invalid_authorization_specification,
    `role "${user}" does not exist, or is not permitted to log in`,
    {
      hint: 'Leave out the user to connect as the owner.',
    },
  );
}

async function converse(channel: Channel, store: Store, asOwner: boolean): Promise<void> {
  const request = await readStartup(channel, undefined);
  invariant(request.kind === 'startup', 'a pipe is opened only to start a session');
  const { user, database, parameters } = request;
  await store.ledger.catchUpIfFollowing();
  const settings = startingSettings(
    asOwner ? Settings.initial : settingsOf(store, user),
    parameters,
    store.ledger.head.state.catalog,
  );
  const connection = new PgConnection(store, { user, database, settings }, channel, 0);
  channel.replies.authentication('ok');
  await connection.serve();
}

export function attend(farEnd: Duplex, store: Store, asOwner: boolean): void {
  // A channel needs more than a stream only for TLS, which is never offered here.
  const channel = new Channel(farEnd as Socket);
  converse(channel, store, asOwner).then(
    () => channel.close(),
    (error) => channel.close(error),
  );
}
