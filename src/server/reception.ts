/** Sees each connection from its first byte to its last: who is let in, as whom, and how many. */

import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { Socket } from 'node:net';
import { clearTimeout, setTimeout } from 'node:timers';
import { setImmediate } from 'node:timers/promises';
import type { SecureContext } from 'node:tls';
import type { Store } from '../api/store.ts';
import { sqlState } from '../common/sql-state.ts';
import { findSession } from '../level4/session-registry.ts';
import type { SessionOptions } from '../level4/session-state.ts';
import { Settings } from '../level4/settings.ts';
import { Channel } from './channel.ts';
import { DatabaseCommands, type Visitor } from './database-commands.ts';
import type { Databases } from './databases.ts';
import { Folder } from './folder.ts';
import { logIn, loginRolesOf } from './login.ts';
import type { CheckedOptions } from './options.ts';
import { PgConnection } from './pg-connection.ts';
import { Fatal, shutdownError } from './protocol/fatal.ts';
import { startingSettings } from './settings.ts';
import { type Cancel, readStartup, type Startup } from './startup.ts';

export interface Policy extends CheckedOptions {
  readonly secureContext: SecureContext | undefined;
  /** Whether it listens on a loopback address. If not, nobody is let in without a password. */
  readonly local: boolean;
}

export class Reception {
  readonly #databases: Databases;
  readonly #policy: Policy;
  /** Each with the promise of its end. */
  readonly #channels = new Map<Channel, Promise<void>>();
  /** The clients that have logged in. */
  readonly #visitors = new Set<Visitor>();

  constructor(databases: Databases, policy: Policy) {
    this.#databases = databases;
    this.#policy = policy;
  }

  accept(socket: Socket): void {
    const channel = new Channel(socket);
    const ended = this.#attend(channel).then(
      () => channel.close(),
      (error) => channel.close(error),
    );
    this.#channels.set(
      channel,
      ended.finally(() => this.#channels.delete(channel)),
    );
  }

  /** Commits that are under way are finished and answered. Everything else is rolled back. */
  async dismissAll(): Promise<void> {
    // A whole turn first, to hear those that have said goodbye: a pool that was just ended throws on an error.
    await setImmediate().then(setImmediate);
    for (const channel of this.#channels.keys()) channel.abort(shutdownError());
    await Promise.all(this.#channels.values());
  }

  async #attend(channel: Channel): Promise<void> {
    const { loginTimeoutMs, secureContext } = this.#policy;
    const tooSlow = (): void =>
      channel.abort(new Fatal(sqlState.query_canceled, 'canceling authentication due to timeout'));
    const timer = setTimeout(tooSlow, loginTimeoutMs);
    let admitted: [Visitor, PgConnection];
    try {
      const request = await readStartup(channel, secureContext);
      if (request.kind === 'cancel') return cancel(request);
      admitted = await this.#admit(channel, request);
    } finally {
      clearTimeout(timer);
    }
    await this.#serve(...admitted);
  }

  async #admit(channel: Channel, { user, database, parameters }: Startup): Promise<[Visitor, PgConnection]> {
    const { local, idleTransactionMs, log, serverVersion } = this.#policy;
    const store = await this.#find(database).catch((error) => {
      log(`Cannot open database "${database}": ${error.message}`);
      // The reason names a path of this machine, and the client has not logged in.
      throw new Fatal(error.code, `could not open database "${database}"`, { hint: "See the server's log." });
    });
    if (!store && local) throw new Fatal(sqlState.invalid_catalog_name, `database "${database}" does not exist`);
    await store?.ledger.catchUpIfFollowing();
    const trusted = local && store && loginRolesOf(store).length === 0;
    const role = trusted ? undefined : await logIn(channel, store, user, database);
    if (!store) throw new Fatal(sqlState.invalid_catalog_name, `database "${database}" does not exist`);
    channel.replies.authentication('ok');
    const base = Settings.initial
      .asVersion(serverVersion)
      .with('idle_in_transaction_session_timeout', String(idleTransactionMs));
    const settings = startingSettings(
      role === undefined ? base : base.asLogin(role.id),
      parameters,
      store.ledger.head.state.catalog,
    );
    const visitor = { store, channel, login: role };
    const options = { user, database, settings, ...this.#amongOthers(visitor) };
    return [visitor, new PgConnection(store, options, channel, idleTransactionMs)];
  }

  async #find(name: string): Promise<Store | undefined> {
    const databases = this.#databases;
    const store = await databases.find(name);
    const hasLobby = name === 'postgres' && this.#policy.local && databases instanceof Folder;
    return store ?? (hasLobby ? databases.lobby() : undefined);
  }

  #amongOthers(visitor: Visitor): SessionOptions {
    const folder = this.#databases;
    if (!(folder instanceof Folder)) return {};
    const { local, log } = this.#policy;
    const commands = new DatabaseCommands({ folder, local, log, visitors: this.#visitors }, visitor);
    return { databases: () => folder.names(), runOutside: commands.run.bind(commands) };
  }

  async #serve(visitor: Visitor, connection: PgConnection): Promise<void> {
    if (this.#visitors.size >= this.#policy.maxConnections) {
      throw new Fatal(sqlState.too_many_connections, 'sorry, too many clients already');
    }
    this.#visitors.add(visitor);
    try {
      await connection.serve(randomBytes(4));
    } finally {
      this.#visitors.delete(visitor);
    }
  }
}

function cancel({ processId, secret }: Cancel): void {
  const session = findSession(processId);
  if (session?.secret?.length === secret.length && timingSafeEqual(session.secret, secret)) session.cancel();
}
