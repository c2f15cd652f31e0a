/** The statements that start, end and mark transactions. */
import type { Cursor } from '../cursor.ts';
import type { Begin, EndTransaction, SavepointStatement, TransactionModes } from '../tree/session.ts';
import { isName, parseName } from './name.ts';

export function parseBegin(p: Cursor): Begin {
  const { key, start } = p.advance();
  if (key === 'start') p.expect('transaction');
  else p.acceptOneOf('work', 'transaction');
  const modes = p.atStatementEnd() ? {} : parseTransactionModes(p);
  return { kind: 'begin', command: key === 'start' ? 'START TRANSACTION' : 'BEGIN', modes, start, end: p.end };
}

/** One or more modes. The commas between them are optional. */
export function parseTransactionModes(p: Cursor): TransactionModes {
  let modes: TransactionModes = {};
  do modes = { ...modes, ...parseMode(p) };
  while (p.accept(',') || !p.atStatementEnd());
  return modes;
}

function parseMode(p: Cursor): TransactionModes {
  if (p.accept('read')) return { readOnly: p.expectOneOf('only', 'write') === 'only' };
  if (p.accept('deferrable')) return { deferrable: true };
  if (p.acceptAll('not', 'deferrable')) return { deferrable: false };
  p.expectAll('isolation', 'level');
  return {
    isolation: p.acceptPhrase('serializable', 'repeatable read', 'read committed', 'read uncommitted') ?? p.fail(),
  };
}

export function parseEndTransaction(p: Cursor): EndTransaction | SavepointStatement {
  const { key, start } = p.advance();
  if (p.at('prepared')) p.refuse(`${key.toUpperCase()} PREPARED`, start);
  p.acceptOneOf('work', 'transaction');
  if (key === 'rollback' && p.accept('to'))
    return { kind: 'rollbackTo', name: parseSavepointName(p), start, end: p.end };
  const chain = p.acceptPhrase('and chain', 'and no chain') === 'and chain';
  return { kind: key === 'commit' || key === 'end' ? 'commit' : 'rollback', chain, start, end: p.end };
}

export function parseSavepoint(p: Cursor): SavepointStatement {
  const start = p.start;
  const kind = p.expectOneOf('savepoint', 'release');
  return { kind, name: kind === 'release' ? parseSavepointName(p) : parseName(p), start, end: p.end };
}

function parseSavepointName(p: Cursor): string {
  if (isName(p.peek())) p.accept('savepoint');
  return parseName(p);
}
