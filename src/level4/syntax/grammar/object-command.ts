/** DROP, COMMENT and TRUNCATE. */

import type { Parser } from '../parser.ts';
import type { DropOwned } from '../tree/role.ts';
import type { Comment, Drop, Truncate } from '../tree/schema.ts';
import type { DatabaseCommand } from '../tree/session.ts';
import { parseDropDatabase } from './database.ts';
import { parseTableName } from './name.ts';
import { parseObject, parseObjectKind } from './object.ts';
import { parseCascade, parseIfExists, parseString } from './option.ts';
import { parseDropOwned } from './role.ts';

export function parseDrop(p: Parser): Drop | DropOwned | DatabaseCommand {
  const { start } = p.advance();
  if (p.acceptAll('owned', 'by')) return parseDropOwned(p, start);
  const kind = parseObjectKind(p, 'DROP');
  // Nothing ever waits for a DROP, so every one is concurrent.
  if (kind === 'index') p.accept('concurrently');
  if (kind === 'database') return parseDropDatabase(p, start);
  const ifExists = parseIfExists(p);
  const objects = kind === 'trigger' || kind === 'policy' ? [parseObject(p, kind)] : p.list(() => parseObject(p, kind));
  return { kind: 'drop', objects, ifExists, cascade: kind !== 'role' && parseCascade(p), start, end: p.end };
}

export function parseComment(p: Parser): Comment {
  const { start } = p.advance();
  p.expect('on');
  const object = parseObject(p, p.acceptOneOf('column', 'constraint') ?? parseObjectKind(p, 'COMMENT ON'));
  p.expect('is');
  return { kind: 'comment', object, text: p.accept('null') ? null : parseString(p), start, end: p.end };
}

export function parseTruncate(p: Parser): Truncate {
  const { start } = p.advance();
  p.accept('table');
  const tables = p.list(parseTableName);
  const restartIdentity = p.acceptPhrase('restart identity', 'continue identity') === 'restart identity';
  return { kind: 'truncate', tables, restartIdentity, cascade: parseCascade(p), start, end: p.end };
}
