/** What a system table or function sees: the newest catalog of its transaction, from its connection's search path. */

import type { Locale } from '../../common/types/sql-type.ts';
import type { Definition, DefinitionOf, Id, Kind } from '../../level2/definitions.ts';
import type { Namespace } from '../../level3/catalog.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import { Rights } from '../../level3/rights.ts';
import type { Library } from '../bind/binder.ts';
import type { Names } from '../bind/names.ts';
import { schemaName, type Viewpoint } from '../bind/object-names.ts';
import type { Execution } from '../execution.ts';
import { namesFor } from '../session-names.ts';
import { findRole, roleName } from '../session-role.ts';
import type { SessionState } from '../session-state.ts';
import type { Settings } from '../settings.ts';
import type { Builtins } from './builtin-objects.ts';

/** A function asks for its viewpoint at each row. */
const viewpoints = new WeakMap<Settings, Record<'timeZone' | 'ownerName' | 'database' | 'key', string>>();

export class Inspection implements Viewpoint, Locale {
  readonly library: Library;
  /** Every question put to it is a read of the transaction. */
  readonly catalog: CatalogReader;
  readonly timeZone: string;
  /** How often something was asked that can change while the catalog and the `viewpoint` stay the same. */
  liveReads = 0;
  readonly #execution: Execution;
  readonly #settings: Settings;
  #names: Names | undefined;
  #rights: Rights | undefined;

  /** Whoever gives it a `catalog` must record that reader's topics. */
  constructor(execution: Execution, library: Library, catalog: CatalogReader = execution.txn.writeSet.catalog) {
    this.#execution = execution;
    this.#settings = execution.txn.session.settings;
    this.timeZone = execution.timeZone;
    this.library = library;
    this.catalog = catalog;
  }

  /** Names all that it tells, apart from the catalog, without counting a live read. */
  get viewpoint(): string {
    const { ownerName, database } = this.#execution.txn.session;
    const { timeZone } = this;
    let known = viewpoints.get(this.#settings);
    if (known?.timeZone !== timeZone || known.ownerName !== ownerName || known.database !== database) {
      const key = JSON.stringify([this.#settings.planKey, this.version, timeZone, ownerName, database]);
      known = { timeZone, ownerName, database, key };
      viewpoints.set(this.#settings, known);
    }
    return known.key;
  }

  get execution(): Execution {
    this.liveReads++;
    return this.#execution;
  }

  get session(): SessionState {
    return this.execution.txn.session;
  }

  get now(): number {
    return this.execution.now;
  }

  get locale(): Locale {
    return this;
  }

  get database(): string {
    return this.#execution.txn.session.database;
  }

  get names(): Names {
    this.#names ??= namesFor(this.#execution.txn, this.catalog, this.#settings).inert();
    return this.#names;
  }

  /** Those of the current role. */
  get rights(): Rights {
    this.#rights ??= new Rights(this.catalog, this.#settings.role);
    return this.#rights;
  }

  get builtins(): Builtins {
    // The binder knows less of them than this, and so the library's type says less.
    return this.library.builtins() as Builtins;
  }

  /** The major version of PostgreSQL that the session poses as. */
  get version(): number {
    return Number.parseInt(this.#settings.get('server_version'), 10);
  }

  /** Undefined if there is no such object, or if it is of another kind. */
  find<K extends Kind>(id: Id, ...kinds: K[]): DefinitionOf<K> | undefined {
    const object = this.catalog.find(id);
    return object && (kinds as Kind[]).includes(object.kind) ? (object as DefinitionOf<K>) : undefined;
  }

  every<K extends Kind>(...kinds: K[]): DefinitionOf<K>[] {
    const none: DefinitionOf<K>[] = [];
    const all = none.concat(...kinds.map((kind) => this.catalog.every(kind)));
    return kinds.length > 1 ? all.sort((a: Definition, b: Definition) => a.id - b.id) : all;
  }

  /** In every schema. */
  everyNamed(space: Namespace, name: string): Definition[] {
    return this.catalog.every('schema').flatMap(({ id }) => this.catalog.named(space, id, name));
  }

  schemaName(id: Id): string | undefined {
    return schemaName(id, this);
  }

  roleName(id: Id): string {
    return roleName(this.#execution.txn, id, this.catalog);
  }

  findRole(name: string): Id | undefined {
    return findRole(this.#execution.txn, name, this.catalog);
  }
}
