/**
 * Writes rows to one table under its rules. An update is compiled for the columns that it sets: it checks only the
 * rules that those can break, and counts as having used the other columns that those rules look at.
 */

import type { Value } from '../../common/values/value.ts';
import type { Column, ForeignKeyDefinition } from '../../level2/definitions.ts';
import { firstColumnSlot, type Row, recordSlot, rowId } from '../../level2/row.ts';
import type { Key } from '../../level3/key.ts';
import type { Modification } from '../../level3/read-set.ts';
import { tableIn } from '../../level3/state.ts';
import { variablesOf } from '../bind/analysis.ts';
import type { Expr } from '../bind/expr.ts';
import type { TableRules } from '../bind/write-tree.ts';
import type { Execution } from '../execution.ts';
import { ForeignKey, referencedSlots } from './foreign-key.ts';
import { type IndexTrial, indexTrial } from './index-trial.ts';
import { changedMeanwhile, requireSameRules } from './interference.ts';
import { type Compiler, type Evaluator, type Outer, picked } from './operator.ts';
import { compilePolicyChecks, type RowCheck, slotsChecked } from './policy-checks.ts';
import { slotsOf } from './scan.ts';
import type { Triggers } from './triggers.ts';
import { UniqueKey } from './unique.ts';
import { boundViolation, checkViolation, failingRow, notNullViolation, viewViolation } from './violations.ts';

export interface Writing {
  /** Absent for whole rows, inserted or deleted. */
  readonly set?: readonly number[];
  /** Further columns that the statement takes from the row. */
  readonly read: readonly number[];
  readonly triggers: Triggers | undefined;
}

export class RowWriter {
  readonly uniqueKeys: readonly UniqueKey[];
  readonly #rules: TableRules;
  readonly #key: Key;
  readonly #written: readonly number[];
  readonly #modification: Modification;
  readonly #generated: readonly { slot: number; evaluate: Evaluator }[];
  readonly #domains: readonly { slot: number; evaluate: Evaluator }[];
  readonly #policyChecks: readonly RowCheck[];
  readonly #required: readonly Column[];
  readonly #checks: readonly { name: string; evaluate: Evaluator }[];
  readonly #bound: Evaluator | undefined;
  readonly #viewChecks: readonly { view: string; evaluate: Evaluator }[];
  readonly #indexed: readonly IndexTrial[];
  readonly #parents: readonly ForeignKey[];
  readonly #children: readonly { key: ForeignKey; slots: readonly number[] }[];
  readonly #triggers: Triggers | undefined;
  readonly #set: readonly number[];

  constructor(rules: TableRules, { set, read, triggers }: Writing, outer: Outer, compiler: Compiler) {
    const { table } = rules;
    const { indexes } = compiler.tables.of(rules).shape;
    const compile = (expr: Expr): Evaluator => compiler.expression(expr, rules.slots, outer);
    const inputsOf = (expr: Expr): number[] => slotsOf(variablesOf([expr]), rules.slots);
    const all = table.columns.map(({ slot }) => slot);
    // A trigger may read any column of a row that it is shown, and a BEFORE trigger may change any.
    const written = new Set(!set || triggers?.editsRows ? all : set);
    const used = new Set([...written, ...(triggers?.seesRows ? all : []), ...read, ...indexes[0].key.slots]);
    const concerns = (slots: readonly number[], always = false): boolean => {
      const touched = !set || always || slots.some((slot) => written.has(slot));
      if (touched) for (const slot of slots) used.add(slot);
      return touched;
    };
    const keyOf = (id: number): Key => (indexes.find(({ definition }) => definition?.id === id) ?? indexes[0]).key;
    const enforcer = (definition: ForeignKeyDefinition): ForeignKey =>
      new ForeignKey(definition, compiler.catalog, compiler.prepareInternal);

    this.#generated = rules.generated
      .filter(({ slot, expr }) => concerns([slot, ...inputsOf(expr)]))
      .map(({ slot, expr }) => ({ slot, evaluate: compile(expr) }));
    for (const { slot } of this.#generated) written.add(slot);
    const computed = rules.generated.map(({ slot }) => slot);
    this.#domains = [...written]
      .filter((slot) => !computed.includes(slot))
      .flatMap((slot) => {
        const check = rules.domainCheck(slot);
        return check ? { slot, evaluate: compile(check) } : [];
      });
    this.#policyChecks = compilePolicyChecks(rules.policyChecks, 'new', outer, compiler);
    concerns(slotsChecked(rules.policyChecks), true);
    this.#required = table.columns.filter(({ slot, notNull }) => notNull && written.has(slot));
    this.#checks = rules.checks
      .filter(({ definition, condition }) => concerns(inputsOf(condition), !definition.validated))
      .map(({ definition, condition }) => ({ name: definition.name, evaluate: compile(condition) }));
    this.#bound = rules.bound && concerns(inputsOf(rules.bound)) ? compile(rules.bound) : undefined;
    this.#viewChecks = rules.viewChecks
      .filter(({ condition, slots }) => concerns(slotsOf(variablesOf([condition]), slots), true))
      .map(({ view, condition, slots }) => ({ view, evaluate: compiler.expression(condition, slots, outer) }));
    this.#indexed = rules.indexes
      .filter(
        ({ definition, where, expressions }) =>
          (where || expressions.length > 0) && concerns(keyOf(definition.id).slots),
      )
      .map((index) => indexTrial(index, keyOf(index.definition.id), compile));
    this.uniqueKeys = rules.indexes
      .filter(({ definition }) => definition.unique && concerns(keyOf(definition.id).slots))
      .map(({ definition }) => new UniqueKey(table, definition, keyOf(definition.id)));
    this.#parents = rules.foreignKeys.filter(({ slots }) => concerns(slots)).map(enforcer);
    this.#children = rules.referencedBy
      .map((key) => ({ key, slots: referencedSlots(key, table, compiler.catalog) }))
      .filter(({ slots }) => concerns(slots))
      .map(({ key, slots }) => ({ key: enforcer(key), slots }));
    this.#rules = rules;
    this.#triggers = triggers;
    this.#set = set ?? all;
    this.#key = indexes[0].key;
    this.#written = [...written].filter((slot) => slot >= firstColumnSlot).sort((a, b) => a - b);
    this.#modification = { table: table.id, written, used };
  }

  /** Whether no rule of the table can refuse a row, or act on it, for the values that it has. NOT NULL is left out. */
  get isUnchecked(): boolean {
    const rules = [
      this.#domains,
      this.#policyChecks,
      this.#checks,
      this.#viewChecks,
      this.uniqueKeys,
      this.#parents,
      this.#children,
    ];
    return !this.#triggers && rules.every((each) => each.length === 0);
  }

  /** Fills in the generated columns, and checks all that needs no other row. */
  complete(row: Value[], execution: Execution, before?: Row): void {
    const { table } = this.#rules;
    execution.checkInterrupts(true);
    for (const { slot, evaluate } of this.#domains) {
      const known = before && Object.is(row[slot], before[slot]);
      if (!known) row[slot] = evaluate(row, execution);
    }
    for (const { slot, evaluate } of this.#generated) row[slot] = evaluate(row, execution);
    for (const check of this.#policyChecks) check(row, execution);
    for (const column of this.#required) {
      if (row[column.slot] === null)
        throw notNullViolation(table, column, failingRow(table, row, this.#modification.used, execution));
    }
    for (const { name, evaluate } of this.#checks) {
      if (evaluate(row, execution) === false)
        throw checkViolation(table, name, failingRow(table, row, this.#modification.used, execution));
    }
    if (this.#bound?.(row, execution) === false)
      throw boundViolation(table, failingRow(table, row, this.#modification.used, execution));
    for (const trial of this.#indexed) trial(row, execution);
    if (execution.changed) requireSameRules(table, execution);
  }

  /** The row with this key, if it is still as `record` left it. A join can find a row twice, but changes it once. */
  find(key: readonly Value[], record: Value, execution: Execution): Row | undefined {
    const { table } = this.#rules;
    const { changed, txn } = execution;
    if (changed) requireSameRules(table, execution);
    const stored = this.#key.find(tableIn(txn.writeSet.state, table.id).rows, key);
    if (stored?.[recordSlot] === record) return stored;
    if (changed && !changed.has(record)) throw changedMeanwhile();
    return undefined;
  }

  /** Makes sure that no routine has changed a row since it was found. */
  #claim(row: Row, execution: Execution): void {
    if (!execution.changed) return;
    this.find(this.#key.valuesOf(row), row[recordSlot], execution);
    execution.changed.add(row[recordSlot]);
  }

  /** Call it once the row is written: a routine in a condition could take a key that was found to be free. */
  #checkViews(row: Row, execution: Execution): void {
    for (const { view, evaluate } of this.#viewChecks) {
      if (evaluate(row, execution) === true) continue;
      throw viewViolation(view, failingRow(this.#rules.table, row, this.#modification.used, execution));
    }
  }

  /** Takes over a row that is complete. */
  insert(row: Value[], execution: Execution): void {
    for (const key of this.uniqueKeys) key.check(row, undefined, execution);
    execution.txn.writeSet.apply({ type: 'insert', origin: execution.origin, table: this.#rules.table.id, row });
    this.#checkViews(row, execution);
    for (const parent of this.#parents) parent.childWritten(row, execution);
    this.#triggers?.after(undefined, row, execution);
  }

  /** Records that the statement relies on this row. Call it before anything is made of the row's values. */
  touch(row: Row, execution: Execution): void {
    execution.txn.writeSet.reads?.addModified(this.#modification, rowId(row));
  }

  /** `after` is a copy of `before` with the new values in it. Gives the row as stored, unless a trigger skips it. */
  update(before: Row, after: Value[], execution: Execution): Row | undefined {
    const triggers = this.#triggers;
    if (triggers && !triggers.before(before, after, execution)) return undefined;
    this.complete(after, execution, before);
    this.#claim(before, execution);
    const slots = triggers?.editsRows
      ? this.#written.filter((slot) => !Object.is(after[slot], before[slot]) || this.#set.includes(slot))
      : this.#written;
    for (const key of this.uniqueKeys) key.check(after, before, execution);
    const effect = execution.txn.writeSet.apply({
      type: 'update',
      origin: execution.origin,
      table: this.#rules.table.id,
      key: this.#key.valuesOf(before),
      previous: before[recordSlot] as number,
      slots,
      values: picked(after, slots),
    });
    this.#checkViews(after, execution);
    for (const { key, slots } of this.#children) key.parentChanged(slots, before, after, execution);
    for (const parent of this.#parents) {
      if (parent.definition.slots.some((slot) => after[slot] !== before[slot])) parent.childWritten(after, execution);
    }
    triggers?.after(before, after, execution);
    return (effect.kind === 'row' && effect.after) || after;
  }

  /** Gives the row, unless a trigger skips it. */
  delete(row: Row, execution: Execution): Row | undefined {
    if (this.#triggers && !this.#triggers.before(row, undefined, execution)) return undefined;
    this.#claim(row, execution);
    const { origin, txn } = execution;
    txn.writeSet.apply({
      type: 'delete',
      origin,
      table: this.#rules.table.id,
      key: this.#key.valuesOf(row),
      previous: row[recordSlot] as number,
    });
    for (const { key, slots } of this.#children) key.parentChanged(slots, row, undefined, execution);
    this.#triggers?.after(row, undefined, execution);
    return row;
  }
}
