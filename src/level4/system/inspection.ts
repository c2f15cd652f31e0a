/** What a system table or function sees: the newest catalog of its transaction, from its connection's search path. */

import type { Definition, DefinitionOf, Id, Kind } from '../../level2/definitions.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import { Rights } from '../../level3/rights.ts';
import type { Library } from '../bind/binder.ts';
import type { Names } from '../bind/names.ts';
import { schemaName, type Viewpoint } from '../bind/object-names.ts';
import type { Execution } from '../execution.ts';
import { namesFor } from '../session-names.ts';
import { findRole, roleName } from '../session-role.ts';
import type { SessionState } from '../session-state.ts';

export class Inspection implements Viewpoint {
  readonly execution: Execution;
  readonly session: SessionState;
  readonly library: Library;
  /** Every question put to it is a read of the transaction. */
  readonly catalog: CatalogReader;
  readonly names: Names;
  /** Those of the current role. */
  readonly rights: Rights;

  constructor(execution: Execution, library: Library) {
    this.execution = execution;
    this.session = execution.txn.session;
    this.library = library;
    this.catalog = execution.txn.writeSet.catalog;
    this.names = namesFor(execution.txn, this.catalog).inert();
    this.rights = new Rights(this.catalog, this.session.settings.role);
  }

  /** Undefined if there is no such object, or if it is of another kind. */
  find<K extends Kind>(id: Id, ...kinds: K[]): DefinitionOf<K> | undefined {
    const object = this.catalog.find(id);
    return object && (kinds as Kind[]).includes(object.kind) ? (object as DefinitionOf<K>) : undefined;
  }

  every<K extends Kind>(...kinds: K[]): DefinitionOf<K>[] {
    return kinds.flatMap((kind) => this.catalog.every(kind)).sort((a: Definition, b: Definition) => a.id - b.id);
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
