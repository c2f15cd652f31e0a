/**
 * A piece of SQL in a routine's body. It is prepared when it is first reached, with the variables that it names as
 * parameters, and again only for another catalog, other settings, or variables of other types.
 */

import { unsupported, VarveError } from '../../common/errors.ts';
import { append } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { collatorOf } from '../../common/types/collation.ts';
import { recordOf, recordType } from '../../common/types/record.ts';
import type { Field, SqlType } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import type { TriggerDefinition } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { Catalog } from '../../level3/catalog.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import type { Binder, External, Present } from '../bind/binder.ts';
import { fieldOf } from '../bind/containers.ts';
import { createBinder, newFindings } from '../bind/create-binder.ts';
import { type Expr, parameter } from '../bind/expr.ts';
import { mistake } from '../bind/mistake.ts';
import type { Typed } from '../bind/names.ts';
import type { Execution } from '../execution.ts';
import { type Prepared, start } from '../prepared.ts';
import { picked } from '../run/operator.ts';
import { presentIn } from '../run/present.ts';
import { namesFor } from '../session-names.ts';
import type { Preference } from '../settings.ts';
import type { Txn } from '../txn.ts';
import type { Frame } from './frame.ts';
import { findLocal, type Local, slots, type Visible } from './variables.ts';

/** A text, and what it can see. */
export interface Place {
  readonly text: string;
  readonly visible: Visible | undefined;
  /** Absent where the setting decides. */
  readonly preference: Preference | undefined;
}

export interface Binding {
  readonly binder: Binder;
  readonly txn: Txn;
  /** The variable in a slot, as a parameter of the statement. */
  variable(slot: number): Expr;
}

export interface Plan<P extends Prepared = Prepared> {
  readonly prepared: P;
  readonly fields: readonly Field[];
  readonly positions: readonly number[];
  /** A record of its columns. */
  readonly row: Typed;
  /** The slot of each parameter, and the type that it had. */
  readonly slots: readonly number[];
  readonly types: readonly Typed[];
  readonly planKey: string;
  readonly ignoresDomains: boolean | undefined;
  /** See `Findings.transient`. */
  readonly transient: boolean;
  readonly trigger: TriggerDefinition | undefined;
}

/** One routine may serve many tables as a trigger, or many types. */
const plansKept = 64;

export function sameShape(a: SqlType, b: SqlType): boolean {
  if (a === b) return true;
  if (a.oid !== b.oid || a.fields?.length !== b.fields?.length) return false;
  if (a.element && b.element) return sameShape(a.element, b.element);
  const others = b.fields ?? [];
  return (a.fields ?? []).every((field, i) => field.name === others[i].name && sameTyped(field, others[i]));
}

function sameTyped(a: Typed, b: Typed): boolean {
  return a === b || (a.typmod === b.typmod && collatorOf(a) === collatorOf(b) && sameShape(a.type, b.type));
}

export function fieldIndex({ fields }: SqlType, record: string, name: string): number {
  if (!fields)
    throw new VarveError(sqlState.object_not_in_prerequisite_state, `record "${record}" is not assigned yet`);
  const index = fields.findIndex((field) => field.name === name);
  if (index < 0) throw new VarveError(sqlState.undefined_column, `record "${record}" has no field "${name}"`);
  return index;
}

/** The variables that one statement names, in the order of its parameters. A kept plan may reach this, but no frame. */
class Captures {
  readonly slots: number[] = [];
  readonly parameters: SqlType[] = [];
  readonly types: readonly Typed[];
  readonly trigger: TriggerDefinition | undefined;

  constructor({ types, callee }: Frame) {
    this.types = types.slice();
    this.trigger = callee.trigger;
  }

  readonly variable = (slot: number): Expr => {
    const { type, typmod, collation } = this.types[slot];
    if (!this.slots.includes(slot)) this.parameters[this.slots.push(slot) - 1] = type;
    return { ...parameter(this.slots.indexOf(slot), type), typmod, collation };
  };
}

function externalOf(
  visible: Visible | undefined,
  preference: Preference,
  { types, trigger, variable }: Captures,
): External {
  const hasFields = ({ slot }: Local): boolean => {
    const { type } = types[slot];
    return type.fields !== undefined || type === recordType;
  };
  return {
    value(reference, isColumn): Expr | undefined {
      if (isColumn && preference === 'use_column') return undefined;
      const parts = [...reference.qualifiers, reference.name];
      const found = findLocal(visible, parts, hasFields);
      if (found && isColumn && preference === 'error') {
        const { fields } = types[found.local.slot].type;
        if (found.fields.length > 0 && !fields?.some(({ name }) => name === found.fields[0])) return undefined;
        throw mistake(sqlState.ambiguous_column, `column reference "${parts.join('.')}" is ambiguous`, reference, {
          detail: 'It could refer to either a PL/pgSQL variable or a table column.',
        });
      }
      return found?.fields.reduce(
        (row, name) => fieldOf(row, fieldIndex(row.type, found.local.name, name)),
        variable(found.local.slot),
      );
    },
    table(name): Expr | undefined {
      if (name === trigger?.oldTable) return variable(slots.oldRows);
      return name === trigger?.newTable ? variable(slots.newRows) : undefined;
    },
  };
}

/** The parameters are found as the text is bound, so an AS OF asks for their values only when it needs them. */
function withValues(present: Present, txn: Txn, values: () => Value[]): Present {
  return {
    ...present,
    bound: [],
    evaluate: (expr, binder) => presentIn(txn, { bound: values() }).evaluate(expr, binder),
  };
}

function suits(plan: Plan, frame: Frame): boolean {
  if (plan.planKey !== frame.txn.session.settings.planKey || plan.trigger !== frame.callee.trigger) return false;
  if (plan.ignoresDomains !== frame.callee.library.ignoresDomains) return false;
  for (let i = 0; i < plan.slots.length; i++) {
    if (!sameTyped(plan.types[i], frame.types[plan.slots[i]])) return false;
  }
  return !plan.prepared.isStale?.(frame.txn.writeSet.state);
}

export class EmbeddedStatement<P extends Prepared = Prepared> {
  readonly #place: Place;
  readonly #prepare: (binding: Binding) => P;
  readonly #plans = new WeakMap<Catalog, Plan<P>[]>();

  constructor(place: Place, prepare: (binding: Binding) => P) {
    this.#place = place;
    this.#prepare = prepare;
  }

  plan(frame: Frame): Plan<P> {
    const { catalog } = frame.txn.writeSet.state;
    const known = this.#plans.get(catalog) ?? [];
    for (const plan of known) if (suits(plan, frame)) return plan;
    const plan = this.planAnew(frame);
    if (!plan.transient) this.#plans.set(catalog, [plan, ...known.slice(0, plansKept - 1)]);
    return plan;
  }

  planAnew(frame: Frame): Plan<P> {
    const { txn, callee } = frame;
    const captures = new Captures(frame);
    const { slots: used, parameters, variable } = captures;
    const names = namesFor(txn, new CatalogReader(txn.writeSet.state.catalog));
    const { visible, preference = txn.session.settings.variableConflict } = this.#place;
    const options = {
      external: externalOf(visible, preference, captures),
      findings: newFindings(this.#place.text, parameters),
    };
    const binder = createBinder(this.#place.text, callee.inert ? names.inert() : names, callee.library, options);
    const present = presentIn(txn);
    binder.findings.present = callee.inert ? present : withValues(present, txn, () => picked(frame.values, used));
    try {
      const prepared = this.#prepare({ binder, txn, variable });
      const fields = prepared.columns ?? [];
      return {
        prepared,
        fields,
        positions: fields.map(({ position }) => position),
        row: { type: recordOf(fields), typmod: -1 },
        slots: used,
        types: used.map((slot) => frame.types[slot]),
        planKey: txn.session.settings.planKey,
        ignoresDomains: callee.library.ignoresDomains,
        transient: binder.findings.transient === true,
        trigger: callee.trigger,
      };
    } finally {
      binder.findings.present = undefined;
      // A statement that is refused has still shown what the catalog holds.
      txn.writeSet.reads?.topics.add(names.catalog.topics);
    }
  }
}

/** A routine that is not VOLATILE changes nothing, and sees the database as the statement that called it does. */
export function begin({ prepared, slots }: Plan, frame: Frame, lazy: boolean): Execution {
  const { caller, txn, callee } = frame;
  const still = callee.routine.volatility !== 'volatile';
  if (still && prepared.writes) {
    throw new VarveError(
      sqlState.feature_not_supported,
      `${prepared.command} is not allowed in a non-volatile function`,
    );
  }
  if (caller.inAlteration && prepared.writes) {
    throw unsupported(`${prepared.command} in a routine that is computing or checking the rows of a changed table`);
  }
  const snapshot = still && caller.snapshot.catalog === txn.writeSet.state.catalog ? caller.snapshot : undefined;
  const execution = start(prepared, txn, picked(frame.values, slots), { caller, lazy, snapshot });
  if (callee.trigger) {
    execution.origin = 'trigger';
    execution.triggerDepth++;
  }
  return execution;
}

/** Runs a statement to its end. Unless `keep`, its rows are only counted. */
export function runPlan(plan: Plan, frame: Frame, keep = true): { rows: Row[]; count: number } {
  const execution = begin(plan, frame, false);
  const rows: Row[] = [];
  let count = 0;
  for (const batch of plan.prepared.run(execution)) {
    count += batch.length;
    if (keep) for (const row of batch) append(rows, picked(row, plan.positions));
  }
  return { rows, count: plan.prepared.columns ? count : execution.count };
}

/** The value of a query with one column and at most one row. */
export function valueOfPlan(plan: Plan, frame: Frame): Value {
  let value: Value | undefined;
  for (const batch of plan.prepared.run(begin(plan, frame, false))) {
    if (batch.length === 0) continue;
    if (batch.length > 1 || value !== undefined)
      throw new VarveError(sqlState.cardinality_violation, 'query returned more than one row');
    value = batch[0][plan.positions[0]];
  }
  return value ?? null;
}

/** Other statements may run between the rows. A write is finished before its first row is given. */
export function* streamPlan(plan: Plan, frame: Frame): Generator<Row> {
  if (plan.prepared.writes) {
    yield* runPlan(plan, frame).rows;
    return;
  }
  for (const batch of plan.prepared.run(begin(plan, frame, true))) {
    for (const row of batch) yield picked(row, plan.positions);
  }
}
