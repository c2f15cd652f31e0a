/**
 * Statements that one database of a folder is sent about another: CREATE and DROP DATABASE, and those that alter it.
 *
 * Each file has its own roles, so a superuser of one is nobody in the next. A client has in another database just the
 * rights that it would get by connecting there with the name and password that it has proved here.
 */
import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Store } from '../api/store.ts';
import { VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { sqlState } from '../common/sql-state.ts';
import { databaseId, type Id, noId, ownerRoleId, type RoleDefinition } from '../level2/definitions.ts';
import { CatalogReader } from '../level3/catalog-reader.ts';
import { Rights } from '../level3/rights.ts';
import type { State } from '../level3/state.ts';
import { type Command, commandsOf } from '../level4/engine.ts';
import { mayCreateDatabases } from '../level4/schema/access/role-lookup.ts';
import { databaseOptions, noSuchDatabase } from '../level4/schema/database.ts';
import type { SessionState } from '../level4/session-state.ts';
import type { DatabaseCommand } from '../level4/syntax/tree/session.ts';
import type { Statement } from '../level4/syntax/tree/statement.ts';
import { Driver } from '../session/driver.ts';
import { ResultSink } from '../session/result-sink.ts';
import type { Channel } from './channel.ts';
import { checkNewName, type Folder } from './folder.ts';
import { loginRolesOf } from './login.ts';
import { newLog, rolesOnly } from './new-database.ts';
import { shutdownError } from './protocol/fatal.ts';

export interface Visitor {
  readonly store: Store;
  readonly channel: Channel;
  /** As it was when the client proved its password. Absent if none was asked for. */
  readonly login: RoleDefinition | undefined;
}

export interface Premises {
  readonly folder: Folder;
  /** Whether a database in which no role has LOGIN admits everybody. */
  readonly local: boolean;
  /** All who have logged in. */
  readonly visitors: ReadonlySet<Visitor>;
  log(message: string): void;
}

const pollMs = 10;
const blankTemplates = ['template0', 'template1'];

/** The database that a statement alters, if it names just one. */
function alteredBy(statement: Statement): string | undefined {
  switch (statement.kind) {
    case 'alterSettings':
      return statement.database;
    case 'alterDatabase':
      return statement.name;
    case 'setOwner':
    case 'comment':
      return statement.object.kind === 'database' ? statement.object.name : undefined;
    case 'grant':
    case 'revoke': {
      const [only, more] = statement.target.kind === 'objects' ? statement.target.objects : [];
      return only?.kind === 'database' && !more ? only.name : undefined;
    }
    default:
      return undefined;
  }
}

function denied(message: string, detail?: string): VarveError {
  return new VarveError(sqlState.insufficient_privilege, message, { detail });
}

function rightsOf(role: Id, { catalog }: State): Rights {
  return new Rights(new CatalogReader(catalog), role);
}

export class DatabaseCommands {
  readonly #premises: Premises;
  readonly #visitor: Visitor;

  constructor(premises: Premises, visitor: Visitor) {
    this.#premises = premises;
    this.#visitor = visitor;
  }

  /** See `SessionOptions.runOutside`. */
  run(command: Command, session: SessionState, inBlock: boolean): Promise<string> | undefined {
    const { statement, text } = command;
    const isAlone = (): boolean => !inBlock && commandsOf(text).length === 1;
    if (statement.kind === 'createDatabase' || statement.kind === 'dropDatabase') {
      const tag = statement.kind === 'createDatabase' ? 'CREATE DATABASE' : 'DROP DATABASE';
      if (!isAlone())
        throw new VarveError(sqlState.active_sql_transaction, `${tag} cannot run inside a transaction block`);
      this.#checkWritable(session, tag);
      return (
        statement.kind === 'createDatabase' ? this.#create(statement, session) : this.#drop(statement, session)
      ).then(() => tag);
    }
    const name = alteredBy(statement);
    if (name === undefined || name === session.database || !isAlone() || !this.#premises.folder.names().includes(name))
      return undefined;
    this.#checkWritable(session, 'this statement');
    return this.#runIn(name, command, session);
  }

  #checkWritable({ settings }: SessionState, what: string): void {
    if (this.#premises.folder.readOnly || settings.readOnly || settings.readOnlyByDefault)
      throw new VarveError(sqlState.read_only_sql_transaction, `cannot execute ${what} in a read-only transaction`);
  }

  /** The reason for a failure of the disk names a path of this machine, so it goes to the log alone. */
  async #onDisk<T>(deed: string, name: string, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof VarveError)) throw error;
      if (error.code === sqlState.duplicate_file) throw this.#exists(name);
      this.#premises.log(`Cannot ${deed} database "${name}": ${error.message}`);
      throw new VarveError(error.code, `could not ${deed} database "${name}"`, { hint: "See the server's log." });
    }
  }

  #exists(name: string): VarveError {
    return new VarveError(sqlState.duplicate_database, `database "${name}" already exists`);
  }

  #find(name: string): Promise<Store | undefined> {
    return this.#onDisk('open', name, async () => {
      const store = await this.#premises.folder.find(name);
      await store?.ledger.catchUpIfFollowing();
      return store;
    });
  }

  #rightsIn(store: Store, name: string, session: SessionState): Rights {
    const { login, store: own } = this.#visitor;
    const { state } = store.ledger.head;
    if (store === own) return rightsOf(session.settings.role, state);
    const roles = loginRolesOf(store);
    if (roles.length === 0 && this.#premises.local) return rightsOf(ownerRoleId, state);
    const same = login && roles.find((role) => role.name === login.name && role.verifier === login.verifier);
    // SET ROLE gives rights up, and must do so there too.
    const rights = same && this.#asCurrentRole(rightsOf(same.id, state), session);
    if (rights) return rights;
    throw denied(
      `permission denied for database "${name}"`,
      'It has roles of its own, and none has the name and the stored password of this connection.',
    );
  }

  #asCurrentRole(rights: Rights, { settings }: SessionState): Rights | undefined {
    if (settings.role === settings.identity.login) return rights;
    const name = this.#visitor.store.ledger.head.state.catalog.get(settings.role)?.name;
    const role = name === undefined ? undefined : rights.catalog.named('role', noId, name).at(0);
    return role && rights.mayBecome(role.id) ? rights.of(role.id) : undefined;
  }

  /** Gives what is to be copied, and who the client is there. */
  async #template(name: string, session: SessionState, own: Rights): Promise<{ state: State; rights: Rights }> {
    const store = await this.#find(name);
    if (!store && !blankTemplates.includes(name))
      throw new VarveError(sqlState.invalid_catalog_name, `template database "${name}" does not exist`);
    if (!store) return { state: rolesOnly(this.#visitor.store.ledger.head.state), rights: own };
    const rights = this.#rightsIn(store, name, session);
    const database = rights.catalog.get(databaseId, 'database');
    if (!database.template && !rights.owns(database)) throw denied(`permission denied to copy database "${name}"`);
    return { state: store.ledger.head.state, rights };
  }

  async #create(node: DatabaseCommand & { kind: 'createDatabase' }, session: SessionState): Promise<void> {
    const { folder } = this.#premises;
    const { name } = node;
    const { owner: ownerName, template = 'template1', isTemplate = false } = databaseOptions(node);
    const own = rightsOf(session.settings.role, this.#visitor.store.ledger.head.state);
    if (!mayCreateDatabases(own)) throw denied('permission denied to create database');
    checkNewName(name);
    if (folder.names().includes(name)) throw this.#exists(name);
    const { state, rights } = await this.#template(template, session, own);
    const named = (role: string): Id | undefined =>
      rights.catalog.named('role', noId, role).at(0)?.id ?? (role === session.ownerName ? ownerRoleId : undefined);
    const owner = ownerName === undefined ? rights.role : named(ownerName);
    if (owner === undefined) throw new VarveError(sqlState.undefined_object, `role "${ownerName}" does not exist`);
    if (!rights.mayBecome(owner)) throw denied(`must be able to SET ROLE "${ownerName}"`);
    const log = newLog(state, owner, isTemplate, { time: session.clock(), user: session.user });
    const like = folder.names().includes(template) ? template : session.database;
    await this.#onDisk('create', name, () => folder.add(name, log, like));
  }

  async #drop(
    { name, ifExists, force }: DatabaseCommand & { kind: 'dropDatabase' },
    session: SessionState,
  ): Promise<void> {
    const { folder, visitors } = this.#premises;
    const deadlineMs = performance.now() + limits.dropWaitMs;
    for (;;) {
      const store = await this.#find(name);
      if (!store) {
        const error = noSuchDatabase(name);
        if (!ifExists) throw error;
        return session.notice({
          severity: 'NOTICE',
          code: sqlState.successful_completion,
          message: `${error.message}, skipping`,
        });
      }
      this.#checkDroppable(store, name, session);
      const others = [...visitors].filter((visitor) => visitor.store === store);
      if (others.length === 0) return this.#onDisk('drop', name, () => folder.remove(name, store));
      if (force) for (const { channel } of others) channel.abort(shutdownError());
      if (performance.now() > deadlineMs) {
        const detail = others.length === 1 ? 'There is 1 other session' : `There are ${others.length} other sessions`;
        throw new VarveError(sqlState.object_in_use, `database "${name}" is being accessed by other users`, {
          detail: `${detail} using the database.`,
        });
      }
      await sleep(pollMs);
      this.#visitor.channel.check();
      session.poll();
    }
  }

  #checkDroppable(store: Store, name: string, session: SessionState): void {
    const rights = this.#rightsIn(store, name, session);
    const database = rights.catalog.get(databaseId, 'database');
    if (!rights.owns(database)) throw denied(`must be owner of database ${name}`);
    if (database.template) throw new VarveError(sqlState.wrong_object_type, 'cannot drop a template database');
    if (store === this.#visitor.store)
      throw new VarveError(sqlState.object_in_use, 'cannot drop the currently open database');
  }

  async #runIn(name: string, command: Command, session: SessionState): Promise<string> {
    const store = await this.#find(name);
    if (!store) throw noSuchDatabase(name);
    const { role } = this.#rightsIn(store, name, session);
    const settings = session.settings.asLogin(role);
    const backend = store.connect({ user: session.user, database: name, settings, notices: true });
    const sink = new ResultSink();
    try {
      await new Driver(backend, sink).autocommit([{ command }]);
      return sink.result.command;
    } finally {
      for (const notice of backend.session.takeNotices()) session.notice(notice);
      backend.close();
    }
  }
}
