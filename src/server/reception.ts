/** Sees each connection from its first byte to its last: who is let in, as whom, and how many. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { Socket } from 'node:net';
import { clearTimeout, setTimeout } from 'node:timers';
import { setImmediate } from 'node:timers/promises';
import type { SecureContext } from 'node:tls';
import { sqlState } from '../common/sql-state.ts';
import type { Peer } from '../level4/execution.ts';
import { Settings } from '../level4/settings.ts';
import type { Backend } from '../session/backend.ts';
import type { Ledger } from '../txn/ledger.ts';
import { Channel } from './channel.ts';
import type { Databases } from './databases.ts';
import { logIn, loginRolesOf } from './login.ts';
import type { CheckedOptions } from './options.ts';
import { PgConnection } from './pg-connection.ts';
import { Fatal } from './protocol/fatal.ts';
import { startingSettings } from './settings.ts';
import { type Cancel, readStartup, type Startup } from './startup.ts';

export interface Policy extends CheckedOptions {
  readonly secureContext: SecureContext | undefined;
  /** Whether it listens on a loopback address. If not, nobody is let in without a password. */
  readonly local: boolean;
}

interface Session extends Peer {
  readonly secret: Uint8Array;
  readonly ledger: Ledger;
}

function dismissal(): Fatal {
  return new Fatal(sqlState.admin_shutdown, 'terminating connection due to administrator command');
}

export class Reception {
  readonly #databases: Databases;
  readonly #policy: Policy;
  /** Each with the promise of its end. */
  readonly #channels = new Map<Channel, Promise<void>>();
  /** Those that have logged in, by their process ids. */
  readonly #sessions = new Map<number, Session>();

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
    for (const channel of this.#channels.keys()) channel.abort(dismissal());
    await Promise.all(this.#channels.values());
  }

  async #attend(channel: Channel): Promise<void> {
    const { loginTimeoutMs, secureContext } = this.#policy;
    const tooSlow = (): void =>
      channel.abort(new Fatal(sqlState.query_canceled, 'canceling authentication due to timeout'));
    const timer = setTimeout(tooSlow, loginTimeoutMs);
    let backend: Backend;
    try {
      const request = await readStartup(channel, secureContext);
      if (request.kind === 'cancel') return this.#cancel(request);
      backend = await this.#admit(channel, request);
    } finally {
      clearTimeout(timer);
    }
    try {
      await this.#converse(channel, backend);
    } finally {
      this.#sessions.delete(backend.session.processId);
      backend.close();
    }
  }

  async #admit(channel: Channel, { user, database, parameters }: Startup): Promise<Backend> {
    const { local, idleTransactionMs, log } = this.#policy;
    const store = await this.#databases.find(database).catch((error) => {
      log(`Cannot open database "${database}": ${error.message}`);
      // The reason names a path of this machine, and the client has not logged in.
      throw new Fatal(error.code, `could not open database "${database}"`, { hint: "See the server's log." });
    });
    if (!store && local) throw new Fatal(sqlState.invalid_catalog_name, `database "${database}" does not exist`);
    await store?.ledger.refresh();
    const trusted = local && store && loginRolesOf(store).length === 0;
    const role = trusted ? undefined : await logIn(channel, store, user, database);
    if (!store) throw new Fatal(sqlState.invalid_catalog_name, `database "${database}" does not exist`);
    channel.replies.authentication('ok');
    const base = Settings.initial.with('idle_in_transaction_session_timeout', String(idleTransactionMs));
    const settings = startingSettings(
      role === undefined ? base : base.asLogin(role),
      parameters,
      store.ledger.head.state.catalog,
    );
    return store.connect({ user, database, settings, notices: true });
  }

  #converse(channel: Channel, backend: Backend): Promise<void> {
    const { maxConnections, idleTransactionMs } = this.#policy;
    if (this.#sessions.size >= maxConnections)
      throw new Fatal(sqlState.too_many_connections, 'sorry, too many clients already');
    const conversation = new PgConnection(backend, channel, idleTransactionMs);
    const secret = randomBytes(4);
    const { session } = backend;
    this.#sessions.set(session.processId, {
      secret,
      ledger: session.ledger,
      login: session.settings.identity.login,
      cancel: () => conversation.cancel(),
      terminate: () => channel.abort(dismissal()),
    });
    session.databases = this.#databases.names;
    session.peer = (processId): Peer | undefined => {
      const other = this.#sessions.get(processId);
      // Roles mean nothing outside their own database.
      return other?.ledger === session.ledger ? other : undefined;
    };
    channel.replies.backendKeyData(session.processId, secret);
    return conversation.hold();
  }

  #cancel({ processId, secret }: Cancel): void {
    const session = this.#sessions.get(processId);
    if (session?.secret.length === secret.length && timingSafeEqual(session.secret, secret)) session.cancel();
  }
}
