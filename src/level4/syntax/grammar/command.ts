/** The short commands: prepared statements, EXPLAIN, maintenance, LOCK and notifications. */

import { tableModes } from '../../locks/lock.ts';
import type { Parser } from '../parser.ts';
import type { Option } from '../tree/name.ts';
import type {
  Checkpoint,
  Deallocate,
  Discard,
  Execute,
  Explain,
  Listen,
  Lock,
  Maintenance,
  Notify,
  Prepare,
} from '../tree/session.ts';
import { parseCreate } from './create.ts';
import { parseDeclareCursor } from './cursor.ts';
import { isName, parseName, parseOptionalColumnList, parseTableName } from './name.ts';
import { parseCommandOptions, parseString } from './option.ts';
import { parseExpressions, startsQuery } from './subquery.ts';
import { parseTypeName } from './type-name.ts';

export function parsePrepare(p: Parser): Prepare {
  const { start } = p.advance();
  if (p.at('transaction') && p.peek().kind === 'string') p.refuse('PREPARE TRANSACTION', start);
  const name = parseName(p);
  const parameterTypes = p.at('(') ? p.parenthesizedList(parseTypeName) : [];
  p.expect('as');
  return { kind: 'prepare', name, parameterTypes, statement: p.queryOrWrite(), start, end: p.end };
}

export function parseExecute(p: Parser): Execute {
  const { start } = p.advance();
  return {
    kind: 'execute',
    name: parseName(p),
    args: p.at('(') ? p.parenthesized(parseExpressions) : [],
    start,
    end: p.end,
  };
}

export function parseDeallocate(p: Parser): Deallocate {
  const { start } = p.advance();
  if (isName(p.peek(), 'label')) p.accept('prepare');
  return { kind: 'deallocate', name: p.accept('all') ? undefined : parseName(p), start, end: p.end };
}

export function parseDiscard(p: Parser): Discard {
  const { start } = p.advance();
  const target = p.accept('temporary') ? 'temp' : p.expectOneOf('all', 'plans', 'sequences', 'temp');
  return { kind: 'discard', target, start, end: p.end };
}

export function parseExplain(p: Parser): Explain {
  const { start } = p.advance();
  const listed = p.at('(') && p.peek().key !== '(' && !startsQuery(p, 1);
  const options = listed ? parseCommandOptions(p) : parseFlags(p, 'analyze', 'verbose');
  return { kind: 'explain', options, statement: parseExplained(p), start, end: p.end };
}

function parseExplained(p: Parser): Explain['statement'] {
  p.refusePhrases('EXPLAIN', 'refresh');
  if (p.at('declare')) return parseDeclareCursor(p).query;
  if (p.at('execute')) return parseExecute(p);
  if (!p.at('create')) return p.queryOrWrite();
  const first = p.token;
  const statement = parseCreate(p);
  return statement.kind === 'createTableAs' ? statement : p.fail(first);
}

/** Those of the words that are there, in this order, as options. */
function parseFlags(p: Parser, ...names: readonly string[]): Option[] {
  return names.flatMap((name) => {
    const { start, end } = p.token;
    return p.accept(name) || (name === 'analyze' && p.accept('analyse')) ? [{ name, start, end }] : [];
  });
}

export function parseMaintenance(p: Parser): Maintenance {
  const { key, start } = p.advance();
  const kind = key === 'vacuum' ? 'vacuum' : 'analyze';
  const flags = kind === 'vacuum' ? ['full', 'freeze', 'verbose', 'analyze'] : ['verbose'];
  const options = p.at('(') ? parseCommandOptions(p) : parseFlags(p, ...flags);
  const tables = p.atStatementEnd()
    ? []
    : p.list(() => ({ name: parseTableName(p), columns: parseOptionalColumnList(p) }));
  return { kind, options, tables, start, end: p.end };
}

export function parseCheckpoint(p: Parser): Checkpoint {
  const { start } = p.advance();
  if (p.at('(')) p.refuse('CHECKPOINT with options');
  return { kind: 'checkpoint', start, end: p.end };
}

export function parseLock(p: Parser): Lock {
  const { start } = p.advance();
  p.accept('table');
  const tables = p.list(parseTableName);
  const mode = p.accept('in') ? (p.acceptPhrase(...tableModes) ?? p.fail()) : undefined;
  if (mode) p.expect('mode');
  return { kind: 'lock', tables, mode: mode ?? 'access exclusive', nowait: p.accept('nowait'), start, end: p.end };
}

export function parseListen(p: Parser): Listen {
  const { start } = p;
  const kind = p.expectOneOf('listen', 'unlisten');
  return { kind, channel: kind === 'unlisten' && p.accept('*') ? undefined : parseName(p), start, end: p.end };
}

export function parseNotify(p: Parser): Notify {
  const { start } = p.advance();
  return { kind: 'notify', channel: parseName(p), payload: p.accept(',') ? parseString(p) : '', start, end: p.end };
}
