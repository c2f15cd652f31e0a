/** RAISE, ASSERT and GET DIAGNOSTICS. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { int8Type } from '../../../common/types/integer.ts';
import { textType } from '../../../common/types/text.ts';
import { type Frame, plain, type TypedValue } from '../frame.ts';
import { codeOfCondition, isSqlState } from './conditions.ts';
import { notify } from './extra-checks.ts';
import type { Diagnostics, Raise, RaiseOption, Sql } from './tree.ts';
import { compileSetter, compileTest, compileText } from './values.ts';

type Task = (frame: Frame) => void;

const severities = { debug: 'DEBUG', log: 'LOG', info: 'INFO', notice: 'NOTICE', warning: 'WARNING' } as const;

export function compileRaise({ level, condition, pieces, ...node }: Raise): Task {
  const args = node.args.map(compileText);
  const options = node.options.map(({ name, value }) => ({ name, textIn: compileText(value) }));
  return (frame) => {
    const said: Partial<Record<RaiseOption, string>> = {
      errcode: condition?.written,
      message: pieces?.reduce((text, piece, i) => text + (args[i - 1](frame) ?? '<NULL>') + piece),
    };
    for (const { name, textIn } of options) {
      const text = textIn(frame);
      if (text === null) throw new VarveError(sqlState.null_value_not_allowed, 'RAISE statement option cannot be null');
      if (said[name] !== undefined)
        throw new VarveError(sqlState.syntax_error, `RAISE option already specified: ${name.toUpperCase()}`);
      said[name] = text;
    }
    const usual =
      level === 'exception'
        ? sqlState.raise_exception
        : level === 'warning'
          ? sqlState.warning
          : sqlState.successful_completion;
    const { errcode = usual, message = errcode, ...fields } = said;
    const code = isSqlState(errcode) ? errcode : codeOfCondition(errcode);
    if (level === 'exception')
      throw new VarveError(code === sqlState.successful_completion ? usual : code, message, fields);
    notify(frame, { severity: severities[level], code, message, detail: fields.detail, hint: fields.hint });
  };
}

export function compileAssert(condition: Sql, message: Sql | undefined): Task {
  const [holds, textIn] = [compileTest(condition), message && compileText(message)];
  return (frame) => {
    if (frame.txn.session.settings.get('plpgsql.check_asserts') === 'off') return;
    if (!holds(frame)) throw new VarveError(sqlState.assert_failure, textIn?.(frame) ?? 'assertion failed');
  };
}

function text(value: string | undefined): TypedValue {
  return { ...plain(textType), value: value ?? '' };
}

function placeOf({ callee, line }: Frame): string {
  return `PL/pgSQL function ${callee.routine.name} line ${line}`;
}

export const currentItems = new Map<string, (frame: Frame) => TypedValue>([
  ['row_count', ({ rowCount }) => ({ ...plain(int8Type), value: rowCount })],
  ['pg_routine_oid', ({ callee }) => ({ ...plain(int8Type), value: callee.routine.id })],
  ['pg_context', (frame) => text(placeOf(frame))],
]);

export const stackedItems = new Map<string, (frame: Frame) => TypedValue>([
  ['returned_sqlstate', ({ handling }) => text(handling?.code)],
  ['message_text', ({ handling }) => text(handling?.message)],
  ['pg_exception_detail', ({ handling }) => text(handling?.detail)],
  ['pg_exception_hint', ({ handling }) => text(handling?.hint)],
  ['pg_exception_context', (frame) => text(frame.handling?.context ?? placeOf(frame))],
  ['column_name', ({ handling }) => text(handling?.column)],
  ['constraint_name', ({ handling }) => text(handling?.constraint)],
  ['pg_datatype_name', ({ handling }) => text(handling?.datatype)],
  ['table_name', ({ handling }) => text(handling?.table)],
  ['schema_name', ({ handling }) => text(handling?.schema)],
]);

export function handled({ handling }: Frame, statement: string): VarveError {
  if (!handling)
    throw new VarveError(
      sqlState.stacked_diagnostics_accessed_without_active_handler,
      `${statement} cannot be used outside an exception handler`,
    );
  return handling;
}

export function compileDiagnostics({ stacked, items }: Diagnostics): Task {
  const known = stacked ? stackedItems : currentItems;
  const steps = items.map(({ target, item }) => ({ set: compileSetter(target), get: known.get(item) }));
  return (frame) => {
    if (stacked) handled(frame, 'GET STACKED DIAGNOSTICS');
    for (const { set, get } of steps) {
      const given = get?.(frame);
      if (given) set(frame, given.value, given);
    }
  };
}
