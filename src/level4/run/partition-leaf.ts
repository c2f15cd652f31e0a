/**
 * One partition's share of a write to a partitioned table. It is the ordinary operator of that write, restated in the
 * partition's slots and rules, and run for one row at a time. Rows come and go in the shape of the partitioned table.
 */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { oidType } from '../../common/types/integer.ts';
import type { Value } from '../../common/values/value.ts';
import type { ForeignKeyDefinition, Id, TableDefinition } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import { slotsByName } from '../../level3/partitions.ts';
import { constant, type Expr, newVariable, read, substitute, type Variable } from '../bind/expr.ts';
import { partitionVariable, slotsIn } from '../bind/partitions.ts';
import type { Relation } from '../bind/relation.ts';
import type { OnConflict, SlotValue, TableRules, Write } from '../bind/write-tree.ts';
import type { Execution } from '../execution.ts';
import { type Compiler, type Layout, memosOf, type Outer, singleOperator } from './operator.ts';
import { compileTriggers } from './triggers.ts';
import { compileChange, compileInsert } from './write.ts';

/** A row as it was written, and its other version, as in `Write.otherVersion`. */
export type Written = readonly [row: Row, other: Row];

/** `old` has the row's identity, and `given` the values to write. */
export type LeafWrite = (old: Row, given: Row, execution: Execution) => Written | undefined;

export interface Whole {
  readonly node: Write;
  readonly otherVersion: Layout;
  /** The variables of both versions that are wanted afterwards. */
  readonly needs: ReadonlySet<Variable>;
  readonly outer: Outer;
  readonly compiler: Compiler;
}

/** A partitioned table's rows have one more slot, for their partition. */
export function emptyRow({ width }: TableDefinition): Value[] {
  return new Array<Value>(width + 1).fill(null);
}

export class Leaf {
  readonly table: TableDefinition;
  readonly #whole: Whole;
  readonly #root: TableDefinition;
  readonly #rules: TableRules;
  readonly #to: (slot: number) => number;

  constructor(whole: Whole, rules: TableRules) {
    const above = whole.node.rules;
    this.table = rules.table;
    this.#whole = whole;
    this.#root = above.table;
    this.#to = slotsByName(above.table, rules.table);
    this.#rules = {
      ...rules,
      viewChecks: this.#restated(above.viewChecks),
      policyChecks: above.policyChecks && this.#restated(above.policyChecks),
      // Statement triggers fire only for the table that the statement names.
      triggers: (event, set) => rules.triggers(event, set).filter(({ definition }) => definition.forEachRow),
    };
  }

  /** `slots` are those of the partitioned table that are given values. Of a row that is `moving`, the caller tells `keysAbove`. */
  compile(kind: Write['kind'], slots: readonly number[], moving = false): LeafWrite {
    const { node, otherVersion, needs, outer, compiler } = this.#whole;
    const stride = this.#root.width + 1;
    const given = [...node.slots].flatMap(([like, slot]) =>
      slots.includes(slot) ? { slot, variable: newVariable(like.name, like) } : [],
    );
    const values = given.map(({ slot, variable }) => ({ slot: this.#to(slot), expr: read(variable) }));
    const memo = compiler.newMemo();
    const layout = new Map([...node.slots, ...given.map(({ slot, variable }) => [variable, stride + slot] as const)]);
    const feed = singleOperator(
      layout,
      (execution) => memosOf(execution)[memo] as Row,
      () => [],
    );
    const input: Relation = { kind: 'values', columns: [], rows: [[]] };
    const fed: Compiler = {
      ...compiler,
      operator: (relation, wanted, within) => (relation === input ? feed : compiler.operator(relation, wanted, within)),
    };
    const versions = { slots: this.#moved(node.slots), otherVersion: this.#moved(otherVersion) };
    const referencedBy = this.#rules.referencedBy.filter(({ target }) => !moving || target === this.table.id);
    const shared = { ...versions, rules: { ...this.#rules, referencedBy }, input, counted: false };
    const onConflict = node.kind === 'insert' && node.onConflict ? this.#onConflict(node.onConflict) : undefined;
    const operator =
      kind === 'insert'
        ? compileInsert({ kind, ...shared, values, onConflict }, needs, outer, fed)
        : compileChange(
            kind === 'update' ? { kind, ...shared, assignments: values } : { kind, ...shared },
            needs,
            outer,
            fed,
          );
    const [own, other] = [node.slots, otherVersion].map((version) => this.#shaper(version, operator.layout));
    return (old, values, execution) => {
      memosOf(execution)[memo] = [...old, ...values];
      const [row] = [...operator.open(execution, 1)].flat();
      return row && [own(row), other(row)];
    };
  }

  /** The foreign keys that reference a table above it. */
  get keysAbove(): ForeignKeyDefinition[] {
    return this.#rules.referencedBy.filter(({ target }) => target !== this.table.id);
  }

  /** Fires the BEFORE UPDATE triggers for a row that is leaving. They may change `now`, or give false to keep it here. */
  compileLeaving(slots: readonly number[]): (old: Row, now: Value[], execution: Execution) => boolean {
    const { outer, compiler } = this.#whole;
    const triggers = compileTriggers(this.#rules, 'update', slots.map(this.#to), outer, compiler);
    const { columns } = this.#root;
    return (old, now, execution) => {
      if (!triggers?.editsRows) return true;
      const [before, after] = [emptyRow(this.table), emptyRow(this.table)];
      for (const { slot } of columns) [before[this.#to(slot)], after[this.#to(slot)]] = [old[slot], now[slot]];
      if (!triggers.before(before, after, execution)) return false;
      for (const { slot } of columns) now[slot] = after[this.#to(slot)];
      return true;
    };
  }

  #restated<C extends { readonly condition: Expr; readonly slots: Layout }>(checks: readonly C[]): C[] {
    return checks.map((check) => ({
      ...check,
      condition: this.#here(check.condition),
      slots: this.#moved(check.slots),
    }));
  }

  #moved(slots: Layout): Layout {
    return slotsIn(this.table, { table: this.#root, slots });
  }

  /** Says which partition this is, where an expression asks. */
  #here(expr: Expr): Expr {
    const which = partitionVariable({ table: this.#root, slots: this.#whole.node.slots });
    return which ? substitute(expr, new Map([[which, constant(oidType, this.table.id)]])) : expr;
  }

  #shaper(version: Layout, layout: Layout): (row: Row) => Row {
    const moves = [...version].flatMap(([variable, slot]) => {
      const position = this.#whole.needs.has(variable) && slot < this.#root.width ? layout.get(variable) : undefined;
      return position === undefined ? [] : { slot, position };
    });
    return (row) => {
      const shaped = emptyRow(this.#root);
      for (const { slot, position } of moves) shaped[slot] = row[position];
      shaped[this.#root.width] = this.table.id;
      return shaped;
    };
  }

  #copyOf(index: Id): Id {
    const { catalog } = this.#whole.compiler;
    const descends = (id: Id | undefined): boolean =>
      id === index || (!!id && descends(catalog.get(id, 'index').inherits));
    const copy = this.#rules.indexes.find(({ definition }) => descends(definition.id));
    if (copy) return copy.definition.id;
    const message = `index "${catalog.get(index, 'index').name}" has none attached on partition "${this.table.name}"`;
    throw new VarveError(sqlState.invalid_column_reference, message);
  }

  #onConflict({ arbiters, anyKey, update }: OnConflict): OnConflict {
    const unique = this.#rules.indexes.flatMap(({ definition: { id, unique, deferral } }) =>
      unique && deferral === 'never' ? id : [],
    );
    const restated = ({ slot, expr }: SlotValue): SlotValue => ({ slot: this.#to(slot), expr: this.#here(expr) });
    return {
      arbiters: anyKey ? unique : arbiters.map((id) => this.#copyOf(id)),
      update: update && {
        excluded: this.#moved(update.excluded),
        visibility: update.visibility.map((each) => ({ ...each, condition: this.#here(each.condition) })),
        policyChecks: update.policyChecks && {
          old: this.#restated(update.policyChecks.old),
          new: this.#restated(update.policyChecks.new),
        },
        assignments: update.assignments.map(restated),
        where: update.where && this.#here(update.where),
      },
    };
  }
}
