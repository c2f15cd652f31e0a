/**
 * A position in a stream of tokens, with the small steps that grammars are written in. Key words are given in
 * lower case. The cursor also enforces the limits that keep the parser, and all that recurses on its trees, off
 * the end of the stack.
 */
import { unsupported, VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { append } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { readText } from '../../common/values/weight.ts';
import { checkEncoding } from './escapes.ts';
import { scanToken } from './lexer.ts';
import { syntaxErrorNear, type Token, type TokenKind } from './token.ts';

export class Cursor {
  readonly text: string;
  #token: Token;
  #end: number;
  #depth = 0;
  /** The longest chain in what has been read since the last `descend`. */
  #chain = 0;
  #statementStart: number;
  #statementTokens = 0;

  constructor(text: string, offset = 0) {
    if (offset === 0) checkEncoding(readText(text));
    this.text = text;
    this.#token = scanToken(text, offset);
    this.#end = offset;
    this.#statementStart = this.#token.start;
  }

  /** The token that has not been taken yet. */
  get token(): Token {
    return this.#token;
  }

  /** Where a node that begins here starts. */
  get start(): number {
    return this.#token.start;
  }

  /** Where a node that has just been read ends. */
  get end(): number {
    return this.#end;
  }

  peek(distance = 1): Token {
    let token = this.#token;
    for (let step = 0; step < distance; step++) {
      token.next ??= scanToken(this.text, token.end);
      token = token.next;
    }
    return token;
  }

  advance(): Token {
    const token = this.#token;
    if (token.end - this.#statementStart > limits.statementLength) {
      throw this.#overLimit(
        sqlState.program_limit_exceeded,
        `statement is longer than ${limits.statementLength} characters`,
      );
    }
    if (++this.#statementTokens > limits.statementTokens) {
      throw this.#overLimit(
        sqlState.program_limit_exceeded,
        `statement has more than ${limits.statementTokens} tokens`,
      );
    }
    this.#token = token.next ?? scanToken(this.text, token.end);
    this.#end = token.end;
    return token;
  }

  at(key: string): boolean {
    return this.#token.key === key;
  }

  atKind(kind: TokenKind): boolean {
    return this.#token.kind === kind;
  }

  atAll(...keys: readonly string[]): boolean {
    return keys.every((key, distance) => this.peek(distance).key === key);
  }

  atStatementEnd(): boolean {
    return this.at(';') || this.atKind('end');
  }

  accept(key: string): boolean {
    if (this.#token.key !== key) return false;
    this.advance();
    return true;
  }

  /** Takes all of the keys in a row, or nothing. */
  acceptAll(...keys: readonly string[]): boolean {
    if (!this.atAll(...keys)) return false;
    for (const key of keys) this.expect(key);
    return true;
  }

  acceptOneOf<const Key extends string>(...keys: readonly Key[]): Key | undefined {
    return keys.find((key) => this.accept(key));
  }

  /** Takes the first of the phrases that stands here. A phrase is keys with spaces between them. */
  acceptPhrase<const Phrase extends string>(...phrases: readonly Phrase[]): Phrase | undefined {
    return phrases.find((phrase) => this.acceptAll(...phrase.split(' ')));
  }

  expect(key: string): void {
    if (!this.accept(key)) this.fail();
  }

  expectAll(...keys: readonly string[]): void {
    for (const key of keys) this.expect(key);
  }

  expectOneOf<const Key extends string>(...keys: readonly Key[]): Key {
    return this.acceptOneOf(...keys) ?? this.fail();
  }

  expectKind(kind: TokenKind): Token {
    return this.atKind(kind) ? this.advance() : this.fail();
  }

  /** One or more items with commas between them. */
  list<Item>(item: (cursor: this) => Item): Item[] {
    const items = [item(this)];
    while (this.accept(',')) append(items, item(this));
    return items;
  }

  parenthesized<Inner>(inner: (cursor: this) => Inner): Inner {
    this.expect('(');
    const result = inner(this);
    this.expect(')');
    return result;
  }

  /** `(a, b, …)`, with at least one item. */
  parenthesizedList<Item>(item: (cursor: this) => Item): Item[] {
    this.expect('(');
    const items = this.list(item);
    this.expect(')');
    return items;
  }

  /** `(a, b, …)` or `()`. */
  parenthesizedItems<Item>(item: (cursor: this) => Item): Item[] {
    return this.acceptAll('(', ')') ? [] : this.parenthesizedList(item);
  }

  fail(token: Token = this.#token): never {
    throw syntaxErrorNear('syntax error', this.text, token.start, token.end);
  }

  /** For valid PostgreSQL that Varve does not have. */
  refuse(feature: string, offset: number = this.start): never {
    throw unsupported(feature, { offset });
  }

  /** Refuses the first of the phrases that stands here, naming it in its context. */
  refusePhrases(context: string, ...phrases: readonly string[]): void {
    const offset = this.start;
    const phrase = this.acceptPhrase(...phrases);
    if (phrase) this.refuse(`${context} ${phrase.toUpperCase()}`.trimStart(), offset);
  }

  /** Starts counting towards the limits on one statement. */
  beginStatement(): void {
    this.#statementStart = this.start;
    this.#statementTokens = 0;
  }

  /** Opens a level of nesting. Every recursion in a grammar must pass here, and hand the result to `ascend`. */
  descend(): number {
    if (++this.#depth > limits.nestingDepth) {
      throw this.#overLimit(
        sqlState.statement_too_complex,
        `statement is nested more than ${limits.nestingDepth} levels deep`,
      );
    }
    const outerChain = this.#chain;
    this.#chain = 0;
    return outerChain;
  }

  ascend(outerChain: number): void {
    this.#depth--;
    if (outerChain > this.#chain) this.#chain = outerChain;
  }

  /** Counts a node that a loop puts on top of all that this level has read: the tree deepens with no recursion. */
  extendChain(): void {
    if (++this.#chain > limits.chainDepth) {
      throw this.#overLimit(
        sqlState.statement_too_complex,
        `statement chains more than ${limits.chainDepth} operations`,
      );
    }
  }

  #overLimit(code: string, message: string): VarveError {
    return new VarveError(code, message, { offset: this.start });
  }
}
