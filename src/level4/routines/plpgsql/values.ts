/** Computes expressions, and stores values in variables. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { recordType } from '../../../common/types/record.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { baseOf } from '../../../common/types/user.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Row } from '../../../level2/row.ts';
import type { Names, Typed } from '../../bind/names.ts';
import { withParts } from '../../bind/part-assignment.ts';
import { Scope } from '../../bind/scope.ts';
import { namesFor } from '../../session-names.ts';
import { converted, fits, newConverter } from '../conversion.ts';
import { type Frame, inCall, plain, type TypedValue } from '../frame.ts';
import { EmbeddedStatement, fieldIndex, valueOfPlan } from '../site.ts';
import { prepareNested, prepareValue } from '../statement.ts';
import { slots } from '../variables.ts';
import { checkFieldCount } from './extra-checks.ts';
import type { Declaration, DeclaredType, Sql, Target } from './tree.ts';

export function compileValue(sql: Sql): (frame: Frame) => TypedValue {
  const site = new EmbeddedStatement(sql, ({ binder, txn }) => prepareNested(sql.statement, binder, txn, 2));
  return (frame) => {
    const plan = site.plan(frame);
    if (plan.fields.length !== 1)
      throw new VarveError(sqlState.syntax_error, `query returned ${plan.fields.length} columns`);
    const { type, typmod } = plan.fields[0];
    return { value: valueOfPlan(plan, frame), type, typmod };
  };
}

export function compileValueAs(sql: Sql, type: SqlType): (frame: Frame) => Value {
  const [evaluate, convert, wanted] = [compileValue(sql), newConverter(), plain(type)];
  return (frame) => {
    const given = evaluate(frame);
    return convert(frame, given.value, given, wanted);
  };
}

export function compileTest(sql: Sql): (frame: Frame) => boolean {
  const evaluate = compileValueAs(sql, boolType);
  return (frame) => evaluate(frame) === true;
}

/** The value as its type prints it. */
export function compileText(sql: Sql): (frame: Frame) => string | null {
  const evaluate = compileValue(sql);
  return (frame) => {
    const { value, type } = evaluate(frame);
    return value === null ? null : type.print(value, frame.caller);
  };
}

/** The type of the part of a variable that a path leads to. */
function typeAt(whole: Typed, { local, path }: Pick<Target, 'local' | 'path'>): Typed {
  const sliced = path.some(({ kind }) => kind === 'slice');
  return path.reduce((typed: Typed, step): Typed => {
    const { type, typmod } = typed;
    if (step.kind !== 'field') return sliced ? typed : { type: type.element ?? type, typmod };
    if (!type.fields && type !== recordType) {
      throw new VarveError(sqlState.syntax_error, `"${local.name}.${step.name}" is not a known variable`);
    }
    return (type.fields ?? [])[fieldIndex(type, local.name, step.name)];
  }, whole);
}

export type Setter = (frame: Frame, value: Value, from: Typed) => void;

function compilePartSetter(target: Target): Setter {
  const { local, path } = target;
  const site = new EmbeddedStatement(target, ({ binder, txn, variable }) => {
    const whole = variable(local.slot);
    const part = converted(binder, variable(slots.given), typeAt({ typmod: -1, ...whole }, target));
    const place = { name: local.name, path, start: 0, end: 0 };
    return prepareValue(withParts(whole, [{ place, value: part }], new Scope(binder)), binder, txn);
  });
  return (frame, value, from) => {
    frame.declare(slots.given, from, value);
    frame.values[local.slot] = valueOfPlan(site.plan(frame), frame);
  };
}

export function compileSetter(target: Target): Setter {
  if (target.path.length > 0) return compilePartSetter(target);
  const { slot, name, notNull } = target.local;
  const convert = newConverter();
  return (frame, value, from) => {
    if (notNull && value === null) {
      throw new VarveError(
        sqlState.null_value_not_allowed,
        `null value cannot be assigned to variable "${name}" declared NOT NULL`,
      );
    }
    const declared = frame.declared[slot];
    if (declared.type !== recordType) {
      const [given, wanted] = [from.type.fields, declared.type.fields];
      if (given && wanted && value !== null) checkFieldCount(frame, given.length, wanted.length);
      frame.values[slot] = fits(from, declared) ? value : convert(frame, value, from, declared);
      return;
    }
    if (from.type.fields) frame.types[slot] = from;
    else if (value !== null)
      throw new VarveError(sqlState.datatype_mismatch, 'cannot assign non-composite value to a record variable');
    frame.values[slot] = value;
  };
}

/** A lone variable of a row type takes the whole row. Otherwise each takes a column, or NULL if there is none left. */
export function compileRowSetter(
  targets: readonly Target[],
): (frame: Frame, row: Row | undefined, from: Typed) => void {
  const setters = targets.map(compileSetter);
  const lone = targets.length === 1 && targets[0].path.length === 0 ? targets[0].local.slot : undefined;
  const absent = plain(boolType);
  return (frame, row, from) => {
    const fields = from.type.fields ?? [];
    const type = lone === undefined ? undefined : frame.declared[lone].type;
    if (type && (type.fields || type === recordType)) {
      const shape = row || !type.fields ? from : plain(baseOf(type));
      setters[0](frame, row ?? (shape.type.fields ?? []).map(() => null), shape);
      return;
    }
    if (row) checkFieldCount(frame, fields.length, setters.length);
    for (let i = 0; i < setters.length; i++) setters[i](frame, row?.[i] ?? null, fields[i] ?? absent);
  };
}

function namedType(node: Exclude<DeclaredType, { kind: 'variable' }>, names: Names): Typed {
  if (node.kind === 'named') return names.type(node.name);
  const name = node.kind === 'column' ? node.table : node.name;
  const type = names.findType(name);
  if (!type?.fields) throw new VarveError(sqlState.undefined_table, `relation "${name.name}" does not exist`);
  if (node.kind !== 'column') return plain(type);
  const field = type.fields.find((each) => each.name === node.column);
  if (!field)
    throw new VarveError(
      sqlState.undefined_column,
      `column "${node.column}" of relation "${name.name}" does not exist`,
    );
  return field;
}

export function compileType(node: DeclaredType): (frame: Frame) => Typed {
  const finish = (typed: Typed): Typed =>
    node.array && !typed.type.element ? { ...typed, type: arrayOf(typed.type) } : typed;
  if (node.kind === 'variable') {
    const path = node.fields.map((name) => ({ kind: 'field', name, start: 0, end: 0 }) as const);
    return (frame) => finish(typeAt(frame.declared[node.local.slot], { local: node.local, path }));
  }
  // A transaction that finds its own work here has recorded the lookup already.
  const known = new WeakMap<object, { catalog: unknown; planKey: string; typed: Typed }>();
  return ({ txn }) => {
    const {
      writeSet,
      session: {
        settings: { planKey },
      },
    } = txn;
    const last = known.get(writeSet);
    if (last?.catalog === writeSet.state.catalog && last.planKey === planKey) return last.typed;
    const typed = finish(namedType(node, namesFor(txn)));
    if (typed.type.category === 'P' && typed.type !== recordType) {
      throw new VarveError(
        sqlState.feature_not_supported,
        `a variable cannot have the pseudo-type ${typed.type.label}`,
      );
    }
    known.set(writeSet, { catalog: writeSet.state.catalog, planKey, typed });
    return typed;
  };
}

export function compileDeclaration({ target, type, initial, line }: Declaration): (frame: Frame) => void {
  const [typeIn, set, evaluate] = [compileType(type), compileSetter(target), initial && compileValue(initial)];
  return (frame) => {
    frame.line = line;
    const typed = inCall(typeIn(frame), frame.callee.collation);
    frame.declare(target.local.slot, typed, null);
    const given = evaluate?.(frame);
    if (given) set(frame, given.value, given);
    // A domain may refuse NULL.
    else if (typed.type.base) set(frame, null, plain(typed.type.base));
  };
}
