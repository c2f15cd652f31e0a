/** What a system table or function sees: the newest catalog of its transaction, from its connection's search path. */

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
import type { Builtins } from './builtin-objects.ts';

export class Inspection implements Viewpoint {
  readonly execution: Execution;
  readonly session: SessionState;
  readonly library: Library;
  /** Every question put to it is a read of the transaction. */
  readonly catalog: CatalogReader;
  #names: Names | undefined;
  #rights: Rights | undefined;

  constructor(execution: Execution, library: Library) {
    this.execution = execution;
    this.session = execution.txn.session;
    this.library = library;
    this.catalog = execution.txn.writeSet.catalog;
  }

  get names(): Names {
    this.#names ??= namesFor(this.execution.txn, this.catalog).inert();
    return this.#names;
  }

  /** Those of the current role. */
  get rights(): Rights {
    this.#rights ??= new Rights(this.catalog, this.session.settings.role);
    return this.#rights;
  }

  get builtins(): Builtins {
    // The binder knows less of them than this, and so the library's type says less.
    return this.library.builtins() as Builtins;
  }

  /** The major version of PostgreSQL that the session poses as. */
  get version(): number {
    return Number.parseInt(this.session.settings.get('server_version'), 10);
  }

  /** Undefined if there is no such object, or if it is of another kind. */
  find<K extends Kind>(id: Id, ...kinds: K[]): DefinitionOf<K> | undefined {
    const object = this.catalog.find(id);
    return object && (kinds as Kind[]).includes(object.kind) ? (object as DefinitionOf<K>) : undefined;
  }

  every<K extends Kind>(...kinds: K[]): DefinitionOf<K>[] {
    const none: DefinitionOf<K>[] = [];
    return none
      .concat(...kinds.map((kind) => this.catalog.every(kind)))
      .sort((a: Definition, b: Definition) => a.id - b.id);
  }

  /** In every schema. */
  everyNamed(space: Namespace, name: string): Definition[] {
    return this.catalog.every('schema').flatMap(({ id }) => this.catalog.named(space, id, name));
  }

  schemaName(id: Id): string | undefined {
    return schemaName(id, this);
  }

  roleName(id: Id): string {
    return roleName(this.execution.txn, id);
  }

  findRole(name: string): Id | undefined {
    return findRole(this.execution.txn, name);
  }
}
