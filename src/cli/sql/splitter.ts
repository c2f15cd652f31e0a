/**
 * Cuts lines into statements and backslash commands, where psql would. It knows only what can hide a semicolon:
 * quotes, comments, parentheses and the body of BEGIN ATOMIC. Unlike the lexer it can stop inside any of them, and it
 * refuses nothing, so every mistake is left for the parser to name.
 */
import { gathered } from '../../admin/input/lines.ts';

export interface Piece {
  readonly kind: 'sql' | 'backslash';
  readonly text: string;
  /** Where it begins, from 1. A column is a code point. */
  readonly line: number;
  readonly column: number;
}

const token =
  /--|\/\*|[eE]'|\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$|[A-Za-z_\x80-\uffff][\w$\x80-\uffff]*|\d+|\S/g;
const commentMark = /\/\*|\*\//g;
const escapeOrQuote = /\\.|''|'/gs;

/** The first match of a global pattern from `offset` on. */
function find(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

export class Splitter {
  #lines = 0;
  /** How far into the line columns have been counted, so that many statements on one line cost no more. */
  #counted = { offset: 0, column: 1 };
  /** The statement under way, with its text up to the current line. */
  #open: { text: string; line: number; column: number } | undefined;
  /** What began the quote or comment that is open. */
  #opener: string | undefined;
  #comments = 0;
  #parentheses = 0;
  /** BEGIN ATOMIC, and each CASE inside it, that has not met its END. */
  #blocks = 0;
  #lastToken = '';

  /** For a prompt: `=` between statements, or else a sign of what is unfinished. */
  get state(): string {
    if (this.#opener) return this.#opener.slice(-1);
    return this.#parentheses > 0 ? '(' : this.#open ? '-' : '=';
  }

  /** Takes one line with its ending, and gives what it completes. */
  *feed(line: string): Generator<Piece, void> {
    this.#lines++;
    this.#counted = { offset: 0, column: 1 };
    let from = 0;
    for (let at = this.#skipQuoted(line, 0); ; ) {
      const match = find(token, line, at);
      if (!match || match[0] === '--') break;
      const { 0: text, index } = match;
      if (text === '\\') {
        yield { kind: 'backslash', text: line.slice(index).trim(), ...this.#place(line, index) };
        this.#keep(`${line.slice(from, index)}\n`);
        return;
      }
      if (!this.#open && text !== ';') {
        // A comment is kept only until it closes, so that one which never does is reported.
        this.#open = { text: '', ...this.#place(line, index) };
        this.#lastToken = '';
        from = index;
      }
      at = this.#pass(text, line, index + text.length);
      if (text !== ';' || this.#parentheses > 0 || this.#blocks > 0) continue;
      this.#keep(line.slice(from, at));
      yield* this.finish();
    }
    this.#keep(line.slice(from));
  }

  /** Counts lines that were not SQL: the data of a COPY. */
  skip(lines: number): void {
    this.#lines += lines;
  }

  /** Gives the statement under way, which needs no semicolon at the end of a script. */
  *finish(): Generator<Piece, void> {
    const open = this.#open;
    this.#open = this.#opener = undefined;
    this.#comments = this.#parentheses = this.#blocks = 0;
    if (open) yield { kind: 'sql', ...open, text: open.text.replace(/\r?\n$/, '') };
  }

  #keep(text: string): void {
    if (!this.#open) return;
    this.#open.text = gathered(this.#open.text, text, 'statement', this.#open.line);
  }

  #place(line: string, offset: number): { line: number; column: number } {
    let { column } = this.#counted;
    for (const _ of line.slice(this.#counted.offset, offset)) column++;
    this.#counted = { offset, column };
    return { line: this.#lines, column };
  }

  /** Takes note of the token that ends at `end`, and gives the offset to go on from. */
  #pass(text: string, line: string, end: number): number {
    const word = text.toLowerCase();
    if (word === '/*') this.#comments = 1;
    else {
      if (word === '(') this.#parentheses++;
      else if (word === ')' && this.#parentheses > 0) this.#parentheses--;
      else if (word === 'atomic' ? this.#lastToken === 'begin' : word === 'case' && this.#blocks > 0) this.#blocks++;
      else if (word === 'end' && this.#blocks > 0) this.#blocks--;
      this.#lastToken = word;
    }
    if (word === '/*' || word === "'" || word === '"' || word === "e'" || (word.length > 1 && word[0] === '$')) {
      this.#opener = text;
    }
    return this.#skipQuoted(line, end);
  }

  #skipQuoted(line: string, offset: number): number {
    if (!this.#opener) return offset;
    const end = this.#closingOf(this.#opener, line, offset);
    if (end === undefined) return line.length;
    this.#opener = undefined;
    if (this.#lastToken === '') this.#open = undefined;
    return end;
  }

  #closingOf(opener: string, line: string, offset: number): number | undefined {
    if (opener === '/*') {
      for (let mark = find(commentMark, line, offset); mark; mark = commentMark.exec(line)) {
        this.#comments += mark[0] === '/*' ? 1 : -1;
        if (this.#comments === 0) return mark.index + 2;
      }
      return undefined;
    }
    if (opener === "e'" || opener === "E'") {
      let mark = find(escapeOrQuote, line, offset);
      while (mark && mark[0] !== "'") mark = escapeOrQuote.exec(line);
      return mark ? mark.index + 1 : undefined;
    }
    // A doubled quote closes and opens again, which comes to the same.
    const close = line.indexOf(opener, offset);
    return close < 0 ? undefined : close + opener.length;
  }
}
