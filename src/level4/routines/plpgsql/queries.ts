/** The statements that run SQL, as written or from a string, and those that return. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { recordType } from '../../../common/types/record.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Row } from '../../../level2/row.ts';
import { parseScript } from '../../syntax/parse.ts';
import type { Expression } from '../../syntax/tree/expression.ts';
import { newConverter, requireStructure } from '../conversion.ts';
import type { Frame } from '../frame.ts';
import { EmbeddedStatement, type Plan, runPlan, streamPlan } from '../site.ts';
import { prepareCall, prepareNested } from '../statement.ts';
import { findLocal, slots, type Visible } from '../variables.ts';
import { complain, isChecked } from './extra-checks.ts';
import type { Command, Into, Sql } from './tree.ts';
import { compileRowSetter, compileSetter, compileText, compileValue, type Setter } from './values.ts';

type Task = (frame: Frame) => void;

/** How many texts one EXECUTE keeps plans for. */
const textsKept = 32;

function siteOf(sql: Sql, rows?: number): EmbeddedStatement {
  return new EmbeddedStatement(sql, ({ binder, txn }) => prepareNested(sql.statement, binder, txn, rows));
}

/** Gives the plan of a command's last statement, having run any before it. `rows` is how many will be looked at. */
function compileCommand(command: Command, rows?: number): (frame: Frame) => Plan | undefined {
  const sitesIn = compileSites(command, (sql) => siteOf(sql, command.kind === 'static' ? rows : undefined));
  return (frame) => {
    const sites = sitesIn(frame);
    for (let i = 0; i < sites.length - 1; i++) runPlan(sites[i].plan(frame), frame, false);
    return sites.at(-1)?.plan(frame);
  };
}

/** Gives what `siteFor` makes of each of a command's statements, having set the variables of its USING. */
export function compileSites<Site>(command: Command, siteFor: (sql: Sql) => Site): (frame: Frame) => readonly Site[] {
  if (command.kind === 'static') {
    const sites = [siteFor(command.sql)];
    return () => sites;
  }
  const textIn = compileText(command.text);
  const using = command.using.map(({ sql, local }) => ({ evaluate: compileValue(sql), slot: local.slot }));
  let visible: Visible | undefined;
  for (const { local } of command.using) visible = { name: local.name, label: undefined, local, outer: visible };
  const known = new Map<string, Site[]>();
  return (frame) => {
    const text = textIn(frame);
    if (text === null)
      throw new VarveError(sqlState.null_value_not_allowed, 'query string argument of EXECUTE is null');
    for (const { evaluate, slot } of using) {
      const given = evaluate(frame);
      frame.declare(slot, given, given.value);
    }
    const sites =
      known.get(text) ??
      parseScript(text).map((statement) => siteFor({ text, statement, visible, preference: 'use_column' }));
    if (known.size >= textsKept) known.clear();
    known.set(text, sites);
    return sites;
  };
}

/** For a loop or RETURN QUERY. */
export function compileQuery(command: Command): (frame: Frame) => Plan {
  const planIn = compileCommand(command);
  return (frame) => {
    const plan = planIn(frame);
    if (!plan?.prepared.columns)
      throw new VarveError(
        sqlState.invalid_cursor_definition,
        `cannot open ${plan?.prepared.command ?? 'an empty'} query as cursor`,
      );
    return plan;
  };
}

/** For an error's detail, if `print_strict_params` is on: the values that a statement was given. */
function parametersOf(plan: Plan, command: Command, into: Into, frame: Frame): string | undefined {
  if (!(into.printsParameters ?? frame.txn.session.settings.get('plpgsql.print_strict_params') === 'on'))
    return undefined;
  const locals = new Set(command.kind === 'static' ? [] : command.using.map(({ local }) => local));
  for (let each = command.kind === 'static' ? command.sql.visible : undefined; each; each = each.outer) {
    if (plan.slots.includes(each.local.slot)) locals.add(each.local);
  }
  const shown = [...locals]
    .sort((a, b) => a.slot - b.slot)
    .map(({ name, slot }) => {
      const value = frame.values[slot];
      const text = value === null ? null : frame.types[slot].type.print(value, frame.caller);
      return `${name} = ${text === null ? 'NULL' : `'${text.replaceAll("'", "''")}'`}`;
    });
  return shown.length > 0 ? `parameters: ${shown.join(', ')}` : undefined;
}

const counting = new Set(['SELECT', 'INSERT', 'UPDATE', 'DELETE']);

export function compileRun(command: Command, into: Into | undefined): Task {
  const planIn = compileCommand(command, into && (into.strict ? 2 : 1));
  const watchedPlanIn = into && !into.strict && command.kind === 'static' ? compileCommand(command, 2) : planIn;
  const set = into && compileRowSetter(into.targets);
  const written = command.kind === 'static';
  return (frame) => {
    const plan = (isChecked(frame, 'too_many_rows') ? watchedPlanIn : planIn)(frame);
    const { rows, count } = plan ? runPlan(plan, frame, set !== undefined) : { rows: [], count: 0 };
    frame.rowCount = count;
    if (written && plan && counting.has(plan.prepared.command)) frame.values[slots.found] = count > 0;
    if (!into || !set) {
      if (!written || !plan?.prepared.columns) return;
      throw new VarveError(sqlState.syntax_error, 'query has no destination for result data', {
        hint: 'If you want to discard the results of a SELECT, use PERFORM instead.',
      });
    }
    if (!plan?.prepared.columns)
      throw new VarveError(sqlState.syntax_error, 'INTO used with a command that cannot return data');
    const detail = (): string | undefined => parametersOf(plan, command, into, frame);
    if (count === 0 && into.strict)
      throw new VarveError(sqlState.no_data_found, 'query returned no rows', { detail: detail() });
    if (count > 1) {
      const message = 'query returned more than one row';
      const refused = into.strict || (written && plan.prepared.command !== 'SELECT');
      if (refused) throw new VarveError(sqlState.too_many_rows, message, { detail: detail() });
      if (written) complain(frame, 'too_many_rows', sqlState.too_many_rows, message, detail());
    }
    set(frame, rows[0], plan.row);
  };
}

export function compilePerform(sql: Sql): Task {
  const site = siteOf(sql);
  return (frame) => {
    frame.rowCount = runPlan(site.plan(frame), frame, false).count;
    frame.values[slots.found] = frame.rowCount > 0;
  };
}

function outputSetter(sql: Sql, argument: Expression | undefined): Setter {
  const parts =
    argument?.kind === 'column'
      ? [...argument.qualifiers, argument.name]
      : argument?.kind === 'parameter'
        ? [`$${argument.number}`]
        : undefined;
  const found = parts && findLocal(sql.visible, parts);
  if (!found || found.fields.length > 0) {
    throw new VarveError(sqlState.syntax_error, 'the argument for an output parameter of a procedure is not writable');
  }
  if (found.local.constant)
    throw new VarveError(sqlState.error_in_assignment, `variable "${found.local.name}" is declared CONSTANT`);
  return compileSetter({ ...sql, local: found.local, path: [] });
}

/** The procedure's output parameters go to the variables that were passed for them. */
export function compileCall(sql: Sql): Task {
  const { statement } = sql;
  if (statement.kind !== 'callProcedure') return compilePerform(sql);
  const site = new EmbeddedStatement(sql, ({ binder, txn }) => {
    const prepared = prepareCall(statement, binder, txn);
    return { ...prepared, setters: prepared.outputs.map((argument) => outputSetter(sql, argument)) };
  });
  return (frame) => {
    const plan = site.plan(frame);
    const [row] = runPlan(plan, frame).rows;
    for (const [i, set] of plan.prepared.setters.entries()) set(frame, row[i], plan.fields[i]);
  };
}

/** The value for RETURN or RETURN NEXT, in the routine's result type. */
export function compileResult(sql: Sql): (frame: Frame) => Value {
  const [evaluate, convert] = [compileValue(sql), newConverter()];
  return (frame) => {
    const given = evaluate(frame);
    const wanted = frame.types[slots.result];
    const { trigger } = frame.callee;
    const isRow = wanted.type.fields !== undefined || wanted.type === recordType;
    if (!isRow) return convert(frame, given.value, given, wanted);
    if (given.value === null || (trigger && (trigger.timing === 'after' || !trigger.forEachRow))) return null;
    if (!given.type.fields) {
      throw new VarveError(
        sqlState.datatype_mismatch,
        'cannot return non-composite value from function returning composite type',
      );
    }
    if (!wanted.type.fields || given.type === wanted.type) return given.value;
    requireStructure(given.type.fields, wanted.type.fields, 'returned record type does not match expected record type');
    return convert(frame, given.value, given, wanted);
  };
}

export function compileReturnQuery(command: Command): Task {
  const [planIn, convert] = [compileQuery(command), newConverter()];
  return (frame) => {
    const plan = planIn(frame);
    const wanted = frame.types[slots.result];
    const { fields } = wanted.type;
    if (wanted.type === recordType)
      throw new VarveError(sqlState.feature_not_supported, 'a set of records needs a column definition list');
    requireStructure(plan.fields, fields ?? [wanted], 'structure of query does not match function result type');
    const resultOf = (row: Row): Value =>
      fields ? convert(frame, row, plan.row, wanted) : convert(frame, row[0], plan.fields[0], wanted);
    const before = frame.results.length;
    for (const row of streamPlan(plan, frame)) frame.addResult(resultOf(row));
    frame.rowCount = frame.results.length - before;
    frame.values[slots.found] = frame.rowCount > 0;
  };
}
