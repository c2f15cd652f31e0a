/** Tokens, and the error for text that is not SQL. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Span } from './tree/name.ts';

export type TokenKind =
  | 'word'
  | 'quotedName'
  | 'string'
  | 'bitString'
  | 'nationalString'
  | 'number'
  | 'parameter'
  | 'operator'
  | 'punctuation'
  | 'end';

export interface Token extends Span {
  readonly kind: TokenKind;
  /** What the token says, with case folded, quotes removed and escapes applied. */
  readonly value: string;
  /** The value of a word, operator or punctuation mark, and otherwise empty: `'from'` must not match FROM. */
  readonly key: string;
  /** Filled in when the next token is first needed, so that tokens already passed can be collected. */
  next: Token | undefined;
}

export function token(kind: TokenKind, value: string, start: number, end: number): Token {
  const key = kind === 'word' || kind === 'punctuation' || kind === 'operator' ? value : '';
  return { kind, value, key, start, end, next: undefined };
}

export function syntaxError(message: string, offset: number): VarveError {
  return new VarveError(sqlState.syntax_error, message, { offset });
}

const excerptLength = 80;

/** An error in PostgreSQL's words, which quote the text at fault. */
export function syntaxErrorNear(message: string, text: string, start: number, end: number): VarveError {
  if (start >= text.length) return syntaxError(`${message} at end of input`, start);
  const excerpt = end - start > excerptLength ? `${text.slice(start, start + excerptLength)}…` : text.slice(start, end);
  return syntaxError(`${message} at or near "${excerpt}"`, start);
}
