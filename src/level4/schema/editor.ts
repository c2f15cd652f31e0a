import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Value } from '../../common/values/value.ts';
import { type Definition, type Id, isTemporary, ownerRoleId, type TableDefinition } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import { namespaces } from '../../level3/catalog.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import { defaultGrantsFor } from '../../level3/default-grants.ts';
import { dependenciesOf } from '../../level3/dependencies.ts';
import type { Rights } from '../../level3/rights.ts';
import type { State } from '../../level3/state.ts';
import { emptyWriteSet, WriteSet } from '../../level3/write-set.ts';
import type { Binder, Library } from '../bind/binder.ts';
import { createBinder } from '../bind/create-binder.ts';
import { withDomainChecks } from '../bind/domain-check.ts';
import type { Expr, Variable } from '../bind/expr.ts';
import type { Names } from '../bind/names.ts';
import { Execution } from '../execution.ts';
import { readOnlyError } from '../prepared.ts';
import { compileRowFunction } from '../run/compile.ts';
import { namesFor } from '../session-names.ts';
import { rightsIn } from '../session-role.ts';
import { spaceOf } from '../temporary/counters.ts';
import { Txn } from '../txn.ts';
import { withDefaultGrants } from './access/grant-list.ts';

/** One run of a schema statement. The catalog changes under it, so nothing that it hands out should be kept long. */
export class Editor {
  readonly execution: Execution;
  readonly writeSet: WriteSet;
  /** The objects that it has defined or dropped. */
  readonly changed = new Set<Id>();
  /** The ids that `newObject` has given. */
  readonly #created = new Set<Id>();
  readonly #text: string;
  readonly #library: Library;
  readonly #command: string;

  constructor(execution: Execution, text: string, library: Library, command = 'a change of schema') {
    this.#command = command;
    this.execution = execution;
    this.writeSet = execution.txn.writeSet;
    this.#text = text;
    this.#library = library;
  }

  get catalog(): CatalogReader {
    return this.writeSet.catalog;
  }

  /** Those of the current role. */
  get rights(): Rights {
    return rightsIn(this.execution.txn);
  }

  get names(): Names {
    return namesFor(this.execution.txn);
  }

  /** Each text that is to be stored needs one of its own, which lists what that text uses. */
  newBinder(names: Names = this.names): Binder {
    return createBinder(this.#text, names, this.#library);
  }

  /** For an object that goes into a schema, or belongs to another object. It is temporary if that is. */
  newId(parent: Id): Id {
    return isTemporary(parent) ? spaceOf(this.execution.txn.session).newId() : this.writeSet.newId();
  }

  /** On a read-only store a schema statement gets as far as this, since it may turn out to be about temporary objects. */
  requireWritable(id: Id): void {
    if (this.execution.txn.readOnly && !isTemporary(id)) throw readOnlyError(this.#command);
  }

  /** What every new object with an owner begins with. */
  newObject(name: string, parent: Id): { id: Id; name: string; parent: Id; owner: Id } {
    const owner = this.execution.txn.session.settings.role;
    if (owner !== ownerRoleId && !this.catalog.find(owner))
      throw new VarveError(sqlState.undefined_object, 'the current role has been dropped');
    const id = this.newId(parent);
    this.#created.add(id);
    return { id, name, parent, owner };
  }

  /** A table as it is now. */
  table(id: Id): TableDefinition {
    return this.catalog.get(id, 'table');
  }

  define<D extends Definition>(given: D): D {
    const definition = this.#withStartingGrants(given);
    this.requireWritable(definition.id);
    this.#refuseTemporaryNeeds(definition);
    this.#requireTypes(definition);
    this.writeSet.define(definition);
    this.changed.add(definition.id);
    return definition;
  }

  drop(id: Id): void {
    this.requireWritable(id);
    this.writeSet.drop(id);
    this.changed.add(id);
  }

  /** For binding texts in another state. What it reads is not recorded, and it can change nothing. */
  reading(state: State): Editor {
    const writeSet = new WriteSet(emptyWriteSet(state), this.writeSet.counters, undefined);
    const txn = new Txn(this.execution.txn.session, writeSet, true);
    return new Editor(new Execution(txn, [], state, this.execution), this.#text, this.#library);
  }

  #withStartingGrants<D extends Definition>(definition: D): D {
    const object: Definition = definition;
    if (!this.#created.has(object.id) || !('owner' in object) || object.grants) return definition;
    const grants = defaultGrantsFor(this.catalog, object);
    return grants ? { ...definition, grants: withDefaultGrants(object, grants) } : definition;
  }

  /** This is what keeps the ids of temporary objects out of the log. */
  #refuseTemporaryNeeds(definition: Definition): void {
    const need = isTemporary(definition.id) ? undefined : dependenciesOf(definition).find(({ id }) => isTemporary(id));
    if (!need) return;
    const name = this.catalog.find(need.id)?.name;
    throw new VarveError(
      sqlState.feature_not_supported,
      `a permanent object cannot depend on ${name ? `temporary object "${name}"` : 'a temporary object'}`,
    );
  }

  /** To make an object depend on a type takes USAGE on it. */
  #requireTypes(definition: Definition): void {
    const { rights, catalog } = this;
    if (rights.superuser) return;
    const old = catalog.find(definition.id);
    const known = new Set(old && dependenciesOf(old).map(({ id }) => id));
    for (const { id, owning } of dependenciesOf(definition)) {
      const used = owning || known.has(id) ? undefined : catalog.find(id);
      if (used && 'owner' in used && namespaces[used.kind] === 'type') rights.require(used, 'usage');
    }
  }

  warn(code: string, message: string): void {
    this.execution.txn.session.notice({ severity: 'WARNING', code, message });
  }

  compile(expr: Expr, slots: ReadonlyMap<Variable, number> = new Map()): (row: Row) => Value {
    const evaluate = compileRowFunction(expr, slots, this.writeSet.state);
    const execution = new Execution(this.execution.txn, [], this.writeSet.state, this.execution);
    execution.inAlteration = true;
    return (row) => {
      execution.checkInterrupts();
      return evaluate(row, execution);
    };
  }

  /** Like `compile`, for the values of a column. Whatever their type says, they are checked against its domains. */
  compileStored(expr: Expr, slots?: ReadonlyMap<Variable, number>): (row: Row) => Value {
    return this.compile(withDomainChecks(this.newBinder(), expr, 'validated'), slots);
  }

  /** Throws the error, or with IF EXISTS or IF NOT EXISTS makes a notice of it. */
  excuse(error: Error & { code: string }, excused: boolean): undefined {
    if (!excused) throw error;
    this.execution.notice(
      error.message.endsWith('already exists') ? error.code : sqlState.successful_completion,
      `${error.message}, skipping`,
    );
    return undefined;
  }
}
