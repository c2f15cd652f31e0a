/**
 * Enforces one foreign key. From either side the rule is the same: a value that a child holds must be in the parent.
 * The parent is looked up in its index. The child is reached through SQL, so that the planner finds any index on it and
 * cascades obey its own rules; that SQL has names of the engine's making, and none of the user's.
 */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { baseOf } from '../../common/types/user.ts';
import { sameValue } from '../../common/values/same-value.ts';
import type { Value } from '../../common/values/value.ts';
import type {
  ForeignKeyDefinition,
  IndexDefinition,
  ReferentialAction,
  TableDefinition,
  Use,
} from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { Catalog } from '../../level3/catalog.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import { slotsByName } from '../../level3/partitions.ts';
import type { Access } from '../../level3/read-set.ts';
import { tableIn } from '../../level3/state.ts';
import { familyOf } from '../bind/compare.ts';
import type { Execution } from '../execution.ts';
import { type Prepared, start } from '../prepared.ts';
import { asRole } from '../session-role.ts';
import { checkLater } from './deferred.ts';
import { readOfKey, treeOf } from './lookup.ts';
import { type PrepareInternal, picked } from './operator.ts';
import { isReplica, reviewLater } from './replica.ts';
import { columnsAt, keyText, mayShow } from './violations.ts';

type Side = 'child' | 'parent';

function useOf(table: TableDefinition, name: Side): Use {
  return { id: table.id, written: [name], columns: table.columns.map(({ slot }) => ({ slot, name: `c${slot}` })) };
}

function matching(slots: readonly number[]): string {
  return slots.map((slot, i) => `c${slot} = $${i + 1}`).join(' AND ');
}

/** Where a table of the target's family has the referenced columns. */
export function referencedSlots(key: ForeignKeyDefinition, table: TableDefinition, catalog: CatalogReader): number[] {
  return key.targetSlots.map(slotsByName(catalog.get(key.target, 'table'), table));
}

export class ForeignKey {
  readonly definition: ForeignKeyDefinition;
  readonly #catalog: Catalog;
  readonly #prepare: PrepareInternal;
  readonly #tables: Record<Side, TableDefinition>;
  readonly #types: Record<Side, SqlType[]>;
  readonly #index: IndexDefinition;
  /** For each part of the parent's index, its place in this key. Absent if a value must be cast, or a partition found. */
  readonly #order: readonly number[] | undefined;
  readonly #statements = new Map<string, Prepared>();
  #access: Access | undefined;
  /** Whether the child has a BEFORE trigger for each row. */
  #intercepted: boolean | undefined;

  /** `catalog` must be the statement's, so that what is read here counts at commit. */
  constructor(definition: ForeignKeyDefinition, catalog: CatalogReader, prepare: PrepareInternal) {
    const [child, parent] = [definition.parent, definition.target].map((id) => catalog.get(id, 'table'));
    const types = (table: TableDefinition, slots: readonly number[]): SqlType[] =>
      columnsAt(table, slots).map(({ type }) => baseOf(catalog.type(type.oid)));
    this.definition = definition;
    this.#catalog = catalog.catalog;
    this.#prepare = prepare;
    this.#tables = { child, parent };
    this.#types = { child: types(child, definition.slots), parent: types(parent, definition.targetSlots) };
    this.#index = catalog.get(definition.targetIndex, 'index');
    const direct = this.#types.child.every((type, i) => familyOf(type).oid === familyOf(this.#types.parent[i]).oid);
    this.#order =
      direct && !parent.partitionBy
        ? this.#index.keys.map(({ slot = 0 }) => definition.targetSlots.indexOf(slot))
        : undefined;
  }

  /** Call it for a child's row that is new, or whose key was set. With `now`, nothing is left for later. */
  childWritten(row: Row, execution: Execution, now = false): void {
    if (this.definition.checksOff && !now) return;
    const values = picked(row, this.definition.slots);
    if (values.includes(null)) {
      if (this.definition.matchFull && values.some((value) => value !== null)) {
        if (isReplica(execution) && !now)
          reviewLater(this.definition, execution, (later) => this.childWritten(row, later, true));
        else throw this.#violation('child', 'MATCH FULL does not allow mixing of null and nonnull key values.');
      }
    } else if (!this.#parentHas(values, 'child', execution)) {
      if (now) throw this.#orphan(values, 'child', execution);
      // The parent may yet come. If one that is here goes, its own side notices.
      this.#ensureLater(values, 'child', execution);
    }
  }

  /** Call it for a parent's row that was deleted, or whose key was set. `targetSlots` are where that row has the key. */
  parentChanged(targetSlots: readonly number[], before: Row, after: Row | undefined, execution: Execution): void {
    const { onUpdate, onDelete, actionsOff } = this.definition;
    if (actionsOff) return;
    const values = picked(before, targetSlots);
    const next = after && picked(after, targetSlots);
    // As in PostgreSQL, a key has changed if it is written differently, though it may be equal.
    if (values.includes(null) || next?.every((value, i) => sameValue(value, values[i]))) return;
    const action = after ? onUpdate : onDelete;
    if (action === 'no action' || isReplica(execution)) this.#ensureLater(values, 'parent', execution);
    else execution.atEnd((later) => this.#current(later)?.act(action, values, next, later));
  }

  act(action: ReferentialAction, values: Value[], next: Value[] | undefined, execution: Execution): void {
    const { slots, onDeleteSlots } = this.definition;
    if (action === 'restrict') {
      if (this.#childHas(values, 'parent', execution))
        throw this.#orphan(values, 'parent', execution, sqlState.restrict_violation);
      return;
    }
    const set = (next ? slots : (onDeleteSlots ?? slots)).map((slot, i) => {
      return `c${slot} = ${action === 'cascade' ? `$${slots.length + i + 1}` : action === 'set null' ? 'NULL' : 'DEFAULT'}`;
    });
    const change = action === 'cascade' && !next ? 'DELETE FROM child' : `UPDATE child SET ${set.join(', ')}`;
    this.#run(
      `${change} WHERE ${matching(slots)}`,
      'parent',
      action === 'cascade' && next ? [...values, ...next] : values,
      execution,
    );
    if (action === 'set default') this.ensure(values, 'parent', execution);
    else if (this.#mayStay(action === 'cascade' && next !== undefined)) this.#ensureLater(values, 'parent', execution);
  }

  /**
   * Whether an action can leave a child with its old key, which the child's own writer then does not check: a trigger
   * may skip the row or put the key back, and a column of another type may round a `copied` key to what it was.
   */
  #mayStay(copied: boolean): boolean {
    const { child, parent } = this.#tables;
    const { slots, targetSlots } = this.definition;
    // Any of its partitions may have such a trigger.
    if (child.partitionBy) return true;
    // The action's own statement has recorded this question.
    this.#intercepted ??= new CatalogReader(this.#catalog)
      .dependents(child.id, 'trigger')
      .some(({ timing, forEachRow }) => timing === 'before' && forEachRow);
    if (this.#intercepted || !copied) return this.#intercepted;
    const sources = columnsAt(parent, targetSlots);
    return columnsAt(child, slots).some(
      ({ type }, i) => type.oid !== sources[i].type.oid || type.typmod !== sources[i].type.typmod,
    );
  }

  ensure(values: Value[], side: Side, execution: Execution): void {
    if (!this.#parentHas(values, side, execution) && this.#childHas(values, side, execution))
      throw this.#orphan(values, side, execution);
  }

  #ensureLater(values: Value[], side: Side, execution: Execution): void {
    const putOff = isReplica(execution) ? reviewLater : checkLater;
    putOff(this.definition, execution, (later) => this.#current(later)?.ensure(values, side, later));
  }

  /** By the time of a deferred check, the schema may have changed. */
  #current({ txn: { writeSet } }: Execution): ForeignKey | undefined {
    if (writeSet.state.catalog === this.#catalog) return this;
    const definition = writeSet.catalog.find(this.definition.id);
    return definition?.kind === 'foreignKey' ? new ForeignKey(definition, writeSet.catalog, this.#prepare) : undefined;
  }

  /** `side` is the table that the values came from, and so gives their types. */
  #parentHas(values: Value[], side: Side, execution: Execution): boolean {
    if (!this.#order)
      return this.#run(
        `SELECT FROM parent WHERE ${matching(this.definition.targetSlots)} LIMIT 1`,
        side,
        values,
        execution,
      );
    const { writeSet } = execution.txn;
    const table = tableIn(writeSet.state, this.definition.target);
    const tree = treeOf(table, this.#index);
    const { key } = table.shape.indexes[table.trees.indexOf(tree)];
    const sought = picked(values, this.#order);
    this.#access ??= { table: this.definition.target, key, used: new Set(), tested: new Set(key.slots) };
    writeSet.reads?.addRange(this.#access, readOfKey(sought));
    return key.first(tree, sought) !== undefined;
  }

  #childHas(values: Value[], side: Side, execution: Execution): boolean {
    return this.#run(`SELECT FROM child WHERE ${matching(this.definition.slots)} LIMIT 1`, side, values, execution);
  }

  /** Tells whether there were any rows. What the statement leaves pending joins the caller's queue. */
  #run(text: string, side: Side, values: readonly Value[], caller: Execution): boolean {
    const { txn } = caller;
    let prepared = this.#statements.get(side + text);
    if (!prepared || prepared.isStale?.(txn.writeSet.state)) {
      const uses = [useOf(this.#tables.child, 'child'), useOf(this.#tables.parent, 'parent')];
      prepared = this.#prepare(text, uses, [...this.#types[side], ...this.#types[side]].slice(0, values.length), txn);
      this.#statements.set(side + text, prepared);
    }
    const execution = start(prepared, txn, [...values], { caller });
    execution.statement = caller.statement;
    if (caller.origin === 'statement') execution.origin = 'cascade';
    let found = false;
    // It takes no rights itself, but the defaults and triggers that it sets off run as the child's owner.
    const role = prepared.writes ? this.#tables.child.owner : txn.session.settings.role;
    asRole(txn, role, () => {
      for (const batch of prepared.run(execution)) found ||= batch.length > 0;
    });
    for (const task of execution.pending ?? []) caller.atEnd((later) => asRole(later.txn, role, () => task(later)));
    return found;
  }

  #orphan(
    values: readonly Value[],
    side: Side,
    execution: Execution,
    code = sqlState.foreign_key_violation,
  ): VarveError {
    const { child, parent } = this.#tables;
    const slots = side === 'child' ? this.definition.slots : this.definition.targetSlots;
    const table = this.#tables[side];
    const key = mayShow(table, slots, execution) ? `Key ${keyText(columnsAt(table, slots), values, execution)}` : 'Key';
    const fault =
      side === 'child' ? `is not present in table "${parent.name}"` : `is still referenced from table "${child.name}"`;
    return this.#violation(side, `${key} ${fault}.`, code);
  }

  #violation(side: Side, detail: string, code = sqlState.foreign_key_violation): VarveError {
    const { child, parent } = this.#tables;
    const constraint = this.definition.name;
    const message =
      side === 'child'
        ? `insert or update on table "${child.name}" violates foreign key constraint "${constraint}"`
        : `update or delete on table "${parent.name}" violates foreign key constraint "${constraint}" on table "${child.name}"`;
    return new VarveError(code, message, { detail, table: child.name, constraint });
  }
}
