/**
 * The one way to change a database: install a physical record. Transactions, commits, loading, time travel and
 * followers all come through here.
 *
 * A draft is a state that nobody else has seen yet, so it changes its own tree nodes in place. `freeze` hands out the
 * state and takes a new owner token, after which those nodes are copied like any others.
 */
import type { Map as ImmutableMap } from 'immutable';
import type { Owner } from '../common/btree/btree.ts';
import { malformed } from '../level2/codec.ts';
import type { Definition, Id, IndexDefinition } from '../level2/definitions.ts';
import type { CounterState, DeleteRecord, InsertRecord, PhysicalRecord, UpdateRecord } from '../level2/records.ts';
import { idSlot, type Row, recordSlot, versionSlot } from '../level2/row.ts';
import type { Catalog } from './catalog.ts';
import { CatalogReader } from './catalog-reader.ts';
import { BrokenKey, type ExpressionCompiler, isClustered, keyOf } from './index-key.ts';
import { Affected, callsRoutine, meaningOf, sourcesOf } from './reliance.ts';
import { type State, tableIn } from './state.ts';
import { type Shape, Table } from './table.ts';

/** What installing a record did. Rows have the full width of their table. */
export type Effect = RowEffect | SchemaEffect | TruncateEffect | CounterEffect;

export interface RowEffect {
  readonly kind: 'row';
  readonly shape: Shape;
  readonly before: Row | undefined;
  readonly after: Row | undefined;
}

export interface SchemaEffect {
  readonly kind: 'schema';
  readonly id: Id;
  readonly before: Definition | undefined;
  readonly after: Definition | undefined;
}

export interface TruncateEffect {
  readonly kind: 'truncate';
  readonly before: Table;
}

export interface CounterEffect {
  readonly kind: 'counter';
  readonly counter: Id;
  readonly after: CounterState;
}

/** What decides the order of an index's tree, as opposed to its name and the like. */
function orderOf(index: IndexDefinition): string {
  const keys = index.keys.map((key) => [
    key.slot,
    key.expression?.slots,
    key.type.oid,
    key.type.collationId ?? key.type.collation,
    key.descending,
    key.nullsFirst,
  ]);
  return JSON.stringify([keys, index.where?.slots, isClustered(index)]);
}

export class Draft implements State {
  catalog: Catalog;
  tables: ImmutableMap<Id, Table>;
  counters: ImmutableMap<Id, CounterState>;
  readonly compile: ExpressionCompiler;
  readonly workspace: State['workspace'];
  readonly #isRepeat: boolean;
  #owner: Owner = {};

  /** With `isRepeat`, its records have been installed before, so an insert need not search stored rows for its key. */
  constructor(state: State, isRepeat = false) {
    this.#isRepeat = isRepeat;
    this.catalog = state.catalog;
    this.tables = state.tables;
    this.counters = state.counters;
    this.compile = state.compile;
    this.workspace = state.workspace;
  }

  freeze(): State {
    this.#owner = {};
    const { catalog, tables, counters, compile, workspace } = this;
    return { catalog, tables, counters, compile, workspace };
  }

  /** `position` is the record's, and `version` that of its commit, or null while it has none. */
  install(record: PhysicalRecord, position: number, version: number | null): Effect {
    switch (record.type) {
      case 'insert':
        return this.#insert(record, position, version);
      case 'update':
      case 'delete':
        return this.#change(record, position, version);
      case 'truncate': {
        const before = tableIn(this, record.table);
        this.tables = this.tables.set(record.table, before.emptied());
        return { kind: 'truncate', before };
      }
      case 'define':
        return this.#define(record.definition.id, record.definition);
      case 'drop':
        return this.#define(record.id, undefined);
      case 'counter': {
        const after = { value: record.value, given: record.given };
        this.counters = this.counters.set(record.counter, after);
        return { kind: 'counter', counter: record.counter, after };
      }
    }
  }

  #edit(id: Id): Table {
    const table = tableIn(this, id);
    const owned = table.ownedBy(this.#owner);
    if (owned !== table) this.tables = this.tables.set(id, owned);
    return owned;
  }

  #insert({ table: id, row }: InsertRecord, position: number, version: number | null): RowEffect {
    const table = this.#edit(id);
    const { shape } = table;
    const size = table.rows.size;
    if (row.length !== shape.definition.width) throw malformed(`a row that does not fit table ${id}`);
    row[idSlot] = row[recordSlot] = position;
    row[versionSlot] = version;
    table.replace(undefined, row, this.#isRepeat);
    if (table.rows.size === size) throw malformed(`two rows with one key in table ${id}`);
    return { kind: 'row', shape, before: undefined, after: row };
  }

  #change(record: UpdateRecord | DeleteRecord, position: number, version: number | null): RowEffect {
    const table = this.#edit(record.table);
    const { shape, key } = table;
    const stored = record.key.length === key.parts.length ? key.find(table.rows, record.key) : undefined;
    if (!stored) throw malformed(`a change to a row that table ${record.table} does not have`);
    const before = shape.widen ? shape.widen(stored) : stored;
    if (record.type === 'delete') {
      table.replace(stored, undefined);
      return { kind: 'row', shape, before, after: undefined };
    }
    const after = before.slice();
    const { slots, values } = record;
    for (let i = 0; i < slots.length; i++) {
      if (slots[i] >= shape.definition.width) throw malformed(`a column that table ${record.table} does not have`);
      after[slots[i]] = values[i];
    }
    after[recordSlot] = position;
    if (version !== null) after[versionSlot] = version;
    table.replace(stored, after);
    return { kind: 'row', shape, before, after };
  }

  #define(id: Id, after: Definition | undefined): SchemaEffect {
    const before = this.catalog.get(id);
    if (before ? after && after.kind !== before.kind : !after)
      throw malformed(`a change that does not fit object ${id}`);
    this.catalog = this.catalog.with(id, after);
    if (after?.kind === 'table') {
      this.tables = this.tables.set(id, this.tables.get(id)?.redefined(after) ?? Table.empty(after));
    } else if (after?.kind === 'index') {
      this.#defineIndex(after);
    } else if (before?.kind === 'table') {
      this.tables = this.tables.delete(id);
    } else if (before?.kind === 'index') {
      // A table may be dropped ahead of its indexes, which spares sorting its rows by id again.
      const table = this.tables.get(before.table);
      if (table) this.tables = this.tables.set(before.table, table.withoutIndex(id));
    } else if (before?.kind === 'sequence' && (after?.kind !== 'sequence' || after.counter !== before.counter)) {
      this.counters = this.counters.delete(before.counter);
    }
    if (
      before &&
      after &&
      after.kind !== 'domain' &&
      after.kind !== 'check' &&
      meaningOf(before) !== meaningOf(after)
    ) {
      this.#rekey(after);
    }
    return { kind: 'schema', id, before, after };
  }

  /**
   * Builds the indexes again whose keys may differ now that a type or a function does. No key depends on a domain's
   * constraints, and only a created function can see an enum's labels: a built-in one that does is not immutable.
   */
  #rekey(changed: Definition): void {
    const affected = new Affected(new CatalogReader(this.catalog), [changed.id]);
    for (const index of affected.dependents) {
      if (index.kind !== 'index') continue;
      const sources = sourcesOf(index).filter((source) => affected.reaches(source, index.table));
      const table = this.tables.get(index.table);
      if (!table || !sources.some((source) => changed.kind !== 'enum' || callsRoutine(this.catalog, source))) continue;
      const key = keyOf(this.catalog, table.shape.definition, index, this.compile);
      this.tables = this.tables.set(index.table, table.rekeyed(index, key, this.workspace));
    }
  }

  #defineIndex(index: IndexDefinition): void {
    const table = tableIn(this, index.table);
    const kept = table.shape.indexes.find(
      ({ definition, key }) =>
        definition?.id === index.id && orderOf(definition) === orderOf(index) && !(key instanceof BrokenKey),
    );
    const key = kept?.key ?? keyOf(this.catalog, table.shape.definition, index, this.compile);
    this.tables = this.tables.set(index.table, table.withIndex(index, key, this.workspace));
  }
}
