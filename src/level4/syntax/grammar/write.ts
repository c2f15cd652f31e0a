/** INSERT, UPDATE and DELETE. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Parser } from '../parser.ts';
import { syntaxError } from '../token.ts';
import type { Query, Target, With } from '../tree/query.ts';
import type {
  Assignment,
  AssignmentTarget,
  ConflictTarget,
  Delete,
  Insert,
  OnConflict,
  Update,
  Write,
} from '../tree/write.ts';
import { parseIndexElement } from './create-index.ts';
import { parseFromList } from './from.ts';
import { isName, parseIdentifier, parseName, parseQualifiedName, parseTableName } from './name.ts';
import { parseSubscript } from './primary.ts';
import { parseQueryAfterWith, parseTarget, parseWith } from './query.ts';
import { parseClause, startsQuery } from './subquery.ts';

export function parseQueryOrWrite(p: Parser): Query | Write {
  const outer = p.descend();
  const start = p.start;
  const statement = parseAfterWith(p, parseWith(p), start);
  p.ascend(outer);
  return statement;
}

function parseAfterWith(p: Parser, withClause: With | undefined, start: number): Query | Write {
  if (p.accept('insert')) return parseInsert(p, withClause, start);
  if (p.accept('update')) return parseUpdate(p, withClause, start);
  if (p.accept('delete')) return parseDelete(p, withClause, start);
  if (p.at('merge')) p.refuse('MERGE');
  return parseQueryAfterWith(p, withClause, start);
}

function parseInsert(p: Parser, withClause: With | undefined, start: number): Insert {
  p.expect('into');
  const table = parseQualifiedName(p);
  const alias = p.accept('as') ? parseName(p) : undefined;
  const hasColumns = p.at('(') && p.peek().key !== '(' && !startsQuery(p, 1);
  const columns = hasColumns ? p.parenthesizedList(parseAssignmentTarget) : undefined;
  const overriding = p.accept('overriding') ? p.expectOneOf('system', 'user') : undefined;
  if (overriding) p.expect('value');
  const source = !columns && !overriding && p.acceptAll('default', 'values') ? undefined : p.query();
  const onConflict = p.at('on') ? parseOnConflict(p) : undefined;
  const returning = parseReturning(p);
  const end = p.end;
  return {
    kind: 'insert',
    with: withClause,
    table,
    alias,
    columns,
    overriding,
    source,
    onConflict,
    returning,
    start,
    end,
  };
}

function parseOnConflict(p: Parser): OnConflict {
  const start = p.start;
  p.expectAll('on', 'conflict');
  const target = p.at('do') ? undefined : parseConflictTarget(p);
  p.expect('do');
  if (p.accept('nothing')) return { target, start, end: p.end };
  if (p.at('select')) p.refuse('ON CONFLICT DO SELECT');
  p.expectAll('update', 'set');
  const update = { assignments: p.list(parseAssignment), where: parseClause(p, 'where') };
  if (!target) throw syntaxError('ON CONFLICT DO UPDATE requires inference specification or constraint name', start);
  return { target, update, start, end: p.end };
}

function parseConflictTarget(p: Parser): ConflictTarget {
  const start = p.start;
  if (p.acceptAll('on', 'constraint')) return { kind: 'constraint', name: parseName(p), start, end: p.end };
  const elements = p.parenthesizedList(parseIndexElement);
  return { kind: 'index', elements, where: parseClause(p, 'where'), start, end: p.end };
}

function parseUpdate(p: Parser, withClause: With | undefined, start: number): Update {
  const table = parseTableName(p);
  const alias = parseTargetAlias(p);
  p.expect('set');
  const assignments = p.list(parseAssignment);
  const from = p.accept('from') ? parseFromList(p) : [];
  const where = parseWhere(p);
  const returning = parseReturning(p);
  return { kind: 'update', with: withClause, table, alias, assignments, from, ...where, returning, start, end: p.end };
}

function parseDelete(p: Parser, withClause: With | undefined, start: number): Delete {
  p.expect('from');
  const table = parseTableName(p);
  const alias = parseTargetAlias(p);
  const using = p.accept('using') ? parseFromList(p) : [];
  const where = parseWhere(p);
  return {
    kind: 'delete',
    with: withClause,
    table,
    alias,
    using,
    ...where,
    returning: parseReturning(p),
    start,
    end: p.end,
  };
}

function parseTargetAlias(p: Parser): string | undefined {
  if (p.at('for')) p.refusePhrases('a write with', 'for portion of', 'for system_time');
  return p.accept('as') || (isName(p.token) && !p.at('set')) ? parseName(p) : undefined;
}

function parseWhere(p: Parser): Pick<Update, 'where' | 'currentOf'> {
  return p.acceptAll('where', 'current', 'of') ? { currentOf: parseIdentifier(p) } : { where: parseClause(p, 'where') };
}

function parseReturning(p: Parser): Target[] | undefined {
  if (!p.accept('returning')) return undefined;
  if (p.at('with')) p.refuse('RETURNING WITH');
  return p.list(parseTarget);
}

function parseAssignment(p: Parser): Assignment {
  const start = p.start;
  if (!p.at('(')) {
    const target = parseAssignmentTarget(p);
    p.expect('=');
    return { kind: 'single', target, value: p.expression(), start, end: p.end };
  }
  const targets = p.parenthesizedList(parseAssignmentTarget);
  p.expect('=');
  const value = p.expression();
  if (value.kind !== 'row' && !(value.kind === 'subquery' && value.form === 'scalar')) {
    const message = 'source for a multiple-column UPDATE item must be a sub-SELECT or ROW() expression';
    throw new VarveError(sqlState.feature_not_supported, message, { offset: value.start });
  }
  return { kind: 'multiple', targets, value, start, end: p.end };
}

export function parseAssignmentTarget(p: Parser): AssignmentTarget {
  const outer = p.descend();
  const start = p.start;
  const name = parseName(p);
  const path: AssignmentTarget['path'][number][] = [];
  while (p.at('[') || p.at('.')) {
    if (p.accept('.')) path.push({ kind: 'field', start: p.start, name: parseName(p, 'label'), end: p.end });
    else path.push(parseSubscript(p));
    p.extendChain();
  }
  p.ascend(outer);
  return { name, path, start, end: p.end };
}
