/** Fires the triggers of one relation for one kind of write. AFTER triggers wait, in order, with the foreign keys. */

import type { Value } from '../../common/values/value.ts';
import type { Id, WriteEvent } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { Expr } from '../bind/expr.ts';
import type { BoundTrigger, Firing, Triggered } from '../bind/trigger.ts';
import type { TableRules } from '../bind/write-tree.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import { asRole } from '../session-role.ts';
import { checkLater } from './deferred.ts';
import { type Compiler, type Evaluator, type Layout, type Operator, type Outer, picked } from './operator.ts';
import { firesIn } from './replica.ts';

interface Trigger extends BoundTrigger {
  holds(old: Row | null, now: Row | null, execution: Execution): boolean;
}

/** All that a statement and its cascades do to one relation by one kind of write. Statement triggers fire once for it. */
interface Round {
  readonly oldRows: Row[];
  readonly newRows: Row[];
  /** How many writes have ended. Only the last of them fires the AFTER triggers. */
  ended: number;
  /** A trigger has been shown its rows, so later ones belong to another round. */
  closed: boolean;
}

const rounds = new WeakMap<Execution, Map<string, Round>>();
const noRows: readonly Row[] = [];

export class Triggers {
  /** Whether a trigger may change a row before it is written. */
  readonly editsRows: boolean;
  /** Whether a trigger is shown the rows that are written. */
  readonly seesRows: boolean;
  readonly #event: WriteEvent;
  readonly #key: string;
  readonly #slots: readonly number[];
  readonly #beforeStatement: readonly Trigger[];
  readonly #beforeRow: readonly Trigger[];
  readonly #afterRow: readonly Trigger[];
  readonly #afterStatement: readonly Trigger[];
  readonly #gathers: boolean;

  constructor(
    relation: Triggered,
    event: WriteEvent,
    bound: readonly BoundTrigger[],
    compile: (expr: Expr, layout: Layout) => Evaluator,
  ) {
    const all = bound.map((trigger): Trigger => {
      const test = trigger.when && compile(trigger.when, trigger.layout);
      const holds: Trigger['holds'] = (old, now, execution) =>
        firesIn(trigger.definition, execution) && (!test || test([old, now], execution) === true);
      return { ...trigger, holds };
    });
    const those = (after: boolean, forEachRow: boolean): Trigger[] =>
      all.filter(({ definition }) => (definition.timing === 'after') === after && definition.forEachRow === forEachRow);
    this.#event = event;
    this.#key = `${relation.id} ${event}`;
    this.#slots = relation.columns.map(({ slot }) => slot);
    this.#beforeStatement = those(false, false);
    this.#beforeRow = those(false, true);
    this.#afterRow = those(true, true);
    this.#afterStatement = those(true, false);
    this.#gathers = all.some(({ definition }) => (definition.oldTable ?? definition.newTable) !== undefined);
    this.editsRows = this.#beforeRow.length > 0;
    this.seesRows = this.editsRows || this.#afterRow.length > 0 || this.#gathers;
  }

  /** Call it before the first row, though there may be none. */
  begin(execution: Execution): void {
    const known = rounds.get(execution.statement) ?? new Map<string, Round>();
    rounds.set(execution.statement, known);
    if (known.get(this.#key)?.closed === false) return;
    known.set(this.#key, { oldRows: [], newRows: [], ended: 0, closed: false });
    for (const trigger of this.#beforeStatement) {
      if (trigger.holds(null, null, execution)) trigger.fire(this.#firing(null, null), execution);
    }
  }

  /** Fires BEFORE or INSTEAD OF triggers, which may change `after` in place. False if one of them skips the row. */
  before(before: Row | undefined, after: Value[] | undefined, execution: Execution): boolean {
    if (!this.editsRows) return true;
    const old = this.#image(before);
    let now = this.#image(after);
    for (const trigger of this.#beforeRow) {
      if (!trigger.holds(old, now, execution)) continue;
      const result = trigger.fire(this.#firing(old, now), execution);
      if (result === null) return false;
      // RETURN has made it a value of the relation's row type.
      if (now) now = result as Row;
    }
    if (after && now) for (let i = 0; i < this.#slots.length; i++) after[this.#slots[i]] = now[i] ?? null;
    return true;
  }

  /** Call it for a row that has been written. */
  after(before: Row | undefined, after: Row | undefined, execution: Execution): void {
    if (this.#afterRow.length === 0 && !this.#gathers) return;
    const [old, now] = [this.#image(before), this.#image(after)];
    const round = this.#gathers ? this.#round(execution) : undefined;
    const { role } = execution.txn.session.settings;
    if (old) round?.oldRows.push(old);
    if (now) round?.newRows.push(now);
    for (const trigger of this.#afterRow) {
      if (!trigger.holds(old, now, execution)) continue;
      const { id, deferral = 'never' } = trigger.definition;
      checkLater({ id, deferral }, execution, (later) =>
        this.#fireAfter(trigger, role, this.#firing(old, now, round), round, later),
      );
    }
  }

  /** Call it after the last row. */
  end(execution: Execution): void {
    const round = this.#round(execution);
    if (!round) return;
    const turn = ++round.ended;
    const { role } = execution.txn.session.settings;
    for (const trigger of this.#afterStatement) {
      if (!trigger.holds(null, null, execution)) continue;
      execution.atEnd((later) => {
        if (round.ended === turn) this.#fireAfter(trigger, role, this.#firing(null, null, round), round, later);
      });
    }
  }

  /** It runs as the role that made the write: a deferred trigger must not gain the rights of whoever commits. */
  #fireAfter(trigger: Trigger, role: Id, firing: Firing, round: Round | undefined, execution: Execution): void {
    const { oldTable, newTable } = trigger.definition;
    if (round && (oldTable ?? newTable) !== undefined) round.closed = true;
    asRole(execution.txn, role, () => trigger.fire(firing, execution));
  }

  #round(execution: Execution): Round | undefined {
    return rounds.get(execution.statement)?.get(this.#key);
  }

  #image(row: Row | undefined): Row | null {
    return row ? picked(row, this.#slots) : null;
  }

  #firing(old: Row | null, now: Row | null, round?: Round): Firing {
    return { event: this.#event, old, new: now, oldRows: round?.oldRows ?? noRows, newRows: round?.newRows ?? noRows };
  }
}

/** Undefined if the write fires none. `set` are the columns that an UPDATE sets. */
export function compileTriggers(
  rules: TableRules,
  event: WriteEvent,
  set: readonly number[],
  outer: Outer,
  compiler: Compiler,
): Triggers | undefined {
  const bound = rules.triggers(event, set);
  if (bound.length === 0) return undefined;
  return new Triggers(rules.table, event, bound, (expr, layout) => compiler.expression(expr, layout, outer));
}

/** Puts a write between its statement triggers. An INSERT that may update has two sets, one inside the other. */
export function triggered(write: Operator, ...sets: (Triggers | undefined)[]): Operator {
  const all = sets.filter((each) => each !== undefined);
  if (all.length === 0) return write;
  function* open(execution: Execution, demand: number): Generator<Batch> {
    for (const triggers of all) triggers.begin(execution);
    yield* write.open(execution, demand);
    for (const triggers of all.toReversed()) triggers.end(execution);
  }
  return { layout: write.layout, open, describe: write.describe };
}
