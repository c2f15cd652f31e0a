/** OPEN, FETCH, MOVE, CLOSE, and FOR over a cursor. A variable holds only the name of one of the session's cursors. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { int4Type } from '../../../common/types/integer.ts';
import { recordOf, recordType } from '../../../common/types/record.ts';
import { refcursorType } from '../../../common/types/refcursor.ts';
import type { Row } from '../../../level2/row.ts';
import type { Typed } from '../../bind/names.ts';
import type { Cursor } from '../../cursors/cursor.ts';
import { OpenCursors } from '../../cursors/open-cursors.ts';
import { type CursorPlan, planCursor } from '../../cursors/plan.ts';
import { openCursor } from '../../cursors/statements.ts';
import { picked } from '../../run/operator.ts';
import type { Movement } from '../../syntax/tree/cursor.ts';
import { type Frame, plain } from '../frame.ts';
import { begin, EmbeddedStatement } from '../site.ts';
import { isQueryOrWrite, prepareNested } from '../statement.ts';
import { type Local, slots } from '../variables.ts';
import { notACursor } from './cursor-grammar.ts';
import { compileSites } from './queries.ts';
import type { FetchCursor, Iteration, OpenCursor, Sql } from './tree.ts';
import { compileDeclaration, compileRowSetter, compileValueAs } from './values.ts';

type Task = (frame: Frame) => void;

const next: Movement = { direction: 'forward', count: 1 };

function nameIn(frame: Frame, variable: Local): string | undefined {
  if (frame.types[variable.slot].type !== refcursorType) throw notACursor(variable);
  const name = frame.values[variable.slot];
  return typeof name === 'string' ? name : undefined;
}

function cursorIn(frame: Frame, variable: Local): Cursor {
  const name = nameIn(frame, variable);
  if (name === undefined)
    throw new VarveError(sqlState.null_value_not_allowed, `cursor variable "${variable.name}" is null`);
  return OpenCursors.of(frame.txn).get(name);
}

function cannotOpen(what: string): VarveError {
  return new VarveError(sqlState.invalid_cursor_definition, `cannot open ${what} as cursor`);
}

/** Any statement that gives rows will do, such as EXPLAIN, or an INSERT with RETURNING. */
function siteOf(sql: Sql, scroll: boolean | undefined): { text: string; site: EmbeddedStatement<CursorPlan> } {
  const { statement, text } = sql;
  const site = new EmbeddedStatement(sql, ({ binder, txn }): CursorPlan => {
    if (isQueryOrWrite(statement) && !('table' in statement)) return planCursor(statement, { scroll }, binder, txn);
    const prepared = prepareNested(statement, binder, txn);
    if (!prepared.columns) throw cannotOpen(`${prepared.command} query`);
    return { ...prepared, repeatable: false, scrollable: scroll === true, addresses: [] };
  });
  return { text, site };
}

export function compileOpen({ variable, command, scroll, args }: OpenCursor): (frame: Frame) => Cursor {
  const declarations = args.map(compileDeclaration);
  const sitesIn = compileSites(command, (sql) => siteOf(sql, scroll));
  return (frame) => {
    const cursors = OpenCursors.of(frame.txn);
    const given = nameIn(frame, variable);
    if (given !== undefined && cursors.find(given))
      throw new VarveError(sqlState.duplicate_cursor, `cursor "${given}" already in use`);
    if (given === undefined && variable.constant)
      throw new VarveError(sqlState.error_in_assignment, `variable "${variable.name}" is declared CONSTANT`);
    for (const declare of declarations) declare(frame);
    const sites = sitesIn(frame);
    if (sites.length !== 1) throw cannotOpen(sites.length > 1 ? 'multi-query plan' : 'an empty query');
    const [{ text, site }] = sites;
    const plan = site.plan(frame);
    const opener = begin(plan, frame, true);
    const name = given ?? cursors.unusedName();
    const cursor = openCursor({ name, text: text.trim(), plan: plan.prepared, scroll }, opener);
    frame.values[variable.slot] = name;
    return cursor;
  };
}

const shapes = new WeakMap<CursorPlan, { readonly row: Typed; readonly positions: readonly number[] }>();

function shapeOf({ definition: { plan } }: Cursor): { readonly row: Typed; readonly positions: readonly number[] } {
  const { columns = [] } = plan;
  const shape = shapes.get(plan) ?? { row: plain(recordOf(columns)), positions: columns.map((each) => each.position) };
  shapes.set(plan, shape);
  return shape;
}

/** `row` is the last one that it gave. */
function move(cursor: Cursor, movement: Movement, gives: boolean, frame: Frame): { row?: Row; count: number } {
  const moving = cursor.move(movement, gives, frame.caller);
  let last: Row | undefined;
  for (;;) {
    const step = moving.next();
    if (step.done) return { row: last && picked(last, shapeOf(cursor).positions), count: step.value };
    last = step.value.at(-1) ?? last;
  }
}

export function compileFetch({ variable, direction, count: written, targets }: FetchCursor): Task {
  const countIn = typeof written === 'number' ? () => written : compileValueAs(written, int4Type);
  const set = targets && compileRowSetter(targets);
  return (frame) => {
    const cursor = cursorIn(frame, variable);
    const distance = countIn(frame);
    if (distance === null)
      throw new VarveError(sqlState.null_value_not_allowed, 'relative or absolute cursor position is null');
    const { row, count } = move(cursor, { direction, count: Number(distance) }, set !== undefined, frame);
    set?.(frame, row, shapeOf(cursor).row);
    frame.rowCount = count;
    frame.values[slots.found] = count > 0;
  };
}

export function compileClose(variable: Local): Task {
  return (frame) => OpenCursors.of(frame.txn).close(cursorIn(frame, variable).definition.name);
}

export function overCursor({ open, target }: Iteration & { kind: 'cursor' }): (frame: Frame) => Iterable<unknown> {
  const [openIn, set] = [compileOpen(open), compileRowSetter([target])];
  const { slot } = open.variable;
  return function* turns(frame) {
    const given = frame.values[slot];
    const cursor = openIn(frame);
    frame.declare(target.local.slot, plain(recordType), null);
    cursor.isPinned = true;
    try {
      for (;;) {
        const { row } = move(cursor, next, true, frame);
        if (!row) return;
        yield set(frame, row, shapeOf(cursor).row);
      }
    } finally {
      cursor.isPinned = false;
      OpenCursors.of(frame.txn).close(cursor.definition.name);
      if (given === null) frame.values[slot] = null;
    }
  };
}
