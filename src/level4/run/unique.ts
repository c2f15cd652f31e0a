/** Enforces one unique index. Looking a key up is a read, so two transactions cannot both find it free. */
import type { Value } from '../../common/values/value.ts';
import type { IndexDefinition, TableDefinition } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { Key } from '../../level3/key.ts';
import type { Access } from '../../level3/read-set.ts';
import { tableIn } from '../../level3/state.ts';
import type { Execution } from '../execution.ts';
import { checkLater } from './deferred.ts';
import { treeOf } from './lookup.ts';
import { uniqueViolation } from './violations.ts';

export class UniqueKey {
  readonly definition: IndexDefinition;
  readonly #table: TableDefinition;
  readonly #key: Key;
  readonly #access: Access;

  constructor(table: TableDefinition, definition: IndexDefinition, key: Key) {
    this.definition = definition;
    this.#table = table;
    this.#key = key;
    this.#access = {
      table: table.id,
      key,
      used: new Set(),
      tested: new Set(key.slots),
      uniqueParts: definition.keys.length,
    };
  }

  /** The row that already has this row's key, if any. */
  holder(row: Row, execution: Execution): Row | undefined {
    const values = this.#claim(row, execution);
    return values && this.#find(values, execution);
  }

  /** Call it before the row is written. */
  check(row: Row, before: Row | undefined, execution: Execution): void {
    const key = this.#key;
    if (before && (!key.holds || key.holds(before)) && key.comparePrefix(before, this.#valuesOf(row)) === 0) return;
    const values = this.#claim(row, execution);
    if (!values || !this.#find(values, execution)) return;
    if (this.definition.deferral === 'never') throw uniqueViolation(this.#table, this.definition, values, execution);
    checkLater(this.definition, execution, (later) => {
      const tree = treeOf(tableIn(later.txn.writeSet.state, this.#table.id), this.definition);
      if (key.isRepeated(tree, values)) throw uniqueViolation(this.#table, this.definition, values, later);
    });
  }

  #valuesOf(row: Row): Value[] {
    return this.#key.valuesOf(row, this.definition.keys.length);
  }

  /** Undefined if the row needs no key of its own. */
  #claim(row: Row, execution: Execution): Value[] | undefined {
    if (this.#key.holds && !this.#key.holds(row)) return undefined;
    const values = this.#valuesOf(row);
    if (this.definition.nullsDistinct && values.includes(null)) return undefined;
    execution.txn.writeSet.reads?.addClaim(this.#access, row);
    return values;
  }

  #find(values: readonly Value[], execution: Execution): Row | undefined {
    return this.#key.first(treeOf(tableIn(execution.txn.writeSet.state, this.#table.id), this.definition), values);
  }
}
