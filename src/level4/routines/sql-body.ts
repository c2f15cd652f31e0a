/** LANGUAGE sql: the statements run in order, and the rows of the last are the result. */
import { VarveError } from '../../common/errors.ts';
import { append } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { voidType } from '../../common/types/pseudo.ts';
import { recordType } from '../../common/types/record.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import type { RoutineDefinition } from '../../level2/definitions.ts';
import type { Binder } from '../bind/binder.ts';
import { type Target, tryCoerce, typed } from '../bind/coerce.ts';
import { type NamedExpr, rowOf } from '../bind/containers.ts';
import type { Expr } from '../bind/expr.ts';
import { Scope } from '../bind/scope.ts';
import { valueOfColumn } from '../bind/set-operation.ts';
import type { Prepared } from '../prepared.ts';
import { prepareBound } from '../run/statement.ts';
import { parseScript } from '../syntax/parse.ts';
import type { Statement } from '../syntax/tree/statement.ts';
import { fitRecord } from './conversion.ts';
import type { Frame } from './frame.ts';
import { type Binding, EmbeddedStatement, runPlan } from './site.ts';
import { computing, isQueryOrWrite, limited, prepareNested } from './statement.ts';
import { parameterNames, slots } from './variables.ts';

export interface Body {
  run(frame: Frame): void;
  /** Finds what mistakes can be found without running it. */
  check(frame: Frame): void;
}

function mismatch(type: SqlType, detail: string): VarveError {
  return new VarveError(
    sqlState.invalid_function_definition,
    `return type mismatch in function declared to return ${type.label}`,
    { detail },
  );
}

/** One value of the result's type, from the columns of the last statement. */
function resultOf(columns: readonly NamedExpr[], type: SqlType, binder: Binder): Expr {
  const fitted = (expr: Expr, target: Target): Expr => {
    const result = tryCoerce(binder, expr, target, 'assignment');
    if (!result) throw mismatch(type, `Final statement returns ${expr.type.label} instead of ${target.type.label}.`);
    return result;
  };
  const only = columns.length === 1 ? columns[0].expr : undefined;
  const { fields } = type;
  if (type === recordType) {
    return only?.type.fields ? only : rowOf(columns.map(({ name, expr }) => ({ name, expr: typed(binder, expr) })));
  }
  if (!fields) {
    if (!only) throw mismatch(type, 'Final statement must return exactly one column.');
    return fitted(only, { type });
  }
  if (type.base) {
    return fitted(only?.type.oid === type.oid ? only : resultOf(columns, type.base, binder), { type });
  }
  if (only?.type.fields?.length === fields.length && only.type.oid !== fields[0]?.type.oid) {
    return fitRecord(only, type, fitted);
  }
  if (columns.length !== fields.length) {
    throw mismatch(type, `Final statement returns too ${columns.length < fields.length ? 'few' : 'many'} columns.`);
  }
  return rowOf(
    fields.map((field, i) => ({ name: field.name, expr: fitted(columns[i].expr, field) })),
    type,
  );
}

function prepareLast(statement: Statement | undefined, set: boolean, { binder, txn, variable }: Binding): Prepared {
  const { type } = variable(slots.result);
  if (!statement || !isQueryOrWrite(statement) || ('table' in statement && !statement.returning)) {
    throw mismatch(type, "Function's final statement must be SELECT or INSERT/UPDATE/DELETE RETURNING.");
  }
  const whole = binder.query(statement, new Scope(binder), true);
  const query = set ? whole : limited(whole, 1, binder);
  const columns = query.columns.map((column) => ({ name: column.name, expr: valueOfColumn(column) }));
  const result = computing([{ name: 'result', expr: resultOf(columns, type, binder) }], query.relation);
  return prepareBound('table' in statement ? statement.kind.toUpperCase() : 'SELECT', result, binder, txn);
}

export function compileSqlBody(routine: RoutineDefinition): Body {
  const place = { text: routine.body, visible: parameterNames(routine), preference: 'use_column' } as const;
  const statements = parseScript(routine.body);
  const isVoid = routine.returns.oid === voidType.oid;
  const leading = isVoid ? statements : statements.slice(0, -1);
  const sites = leading.map(
    (each) => new EmbeddedStatement(place, ({ binder, txn }) => prepareNested(each, binder, txn)),
  );
  const last = isVoid
    ? undefined
    : new EmbeddedStatement(place, (binding) => prepareLast(statements.at(-1), routine.returnsSet, binding));
  return {
    run(frame): void {
      for (const site of sites) runPlan(site.plan(frame), frame, false);
      if (last) for (const [value] of runPlan(last.plan(frame), frame).rows) append(frame.results, value);
    },
    check(frame): void {
      for (const site of [...sites, last]) site?.planAnew(frame);
    },
  };
}
