/** Cuts COPY's text or CSV, which may arrive in any pieces, into lines of one row each. */

import { extended } from '../../common/long-input.ts';
import { checkValueLength } from '../../common/values/text-builder.ts';
import { anyOf, badData, type CopyOptions } from './options.ts';

export class Lines {
  /** Of the line that was given last or is being read, from 1. */
  number = 1;
  readonly #quote: string | undefined;
  /** What takes the meaning from the next character: always in text, and only inside quotes in CSV. */
  readonly #escape: string | undefined;
  readonly #special: RegExp;
  #partial = '';
  /** A last character that cannot be understood without the next. */
  #carried = '';
  #quoted = false;
  /** The first line's, which all must have. */
  #lineEnd: string | undefined;

  constructor({ format, quote, escape: escaping }: CopyOptions) {
    this.#quote = format === 'csv' ? quote : undefined;
    this.#escape = format === 'text' ? '\\' : escaping === quote ? undefined : escaping;
    this.#special = anyOf(`\r\n${this.#quote ?? ''}${this.#escape ?? ''}`, 'g');
  }

  *of(piece: string, last: boolean): Generator<string> {
    const text = this.#carried + piece;
    const special = this.#special;
    let start = 0;
    let end = text.length;
    for (special.lastIndex = 0; special.test(text); ) {
      const at = special.lastIndex - 1;
      const found = text[at];
      if (at === end - 1 && !last && (found === '\r' || found === this.#escape)) {
        end = at;
      } else if (found === this.#escape) {
        if (this.#quote === undefined || this.#quoted) special.lastIndex++;
      } else if (found === this.#quote) {
        this.#quoted = !this.#quoted;
      } else if (this.#quoted) {
        if (found === '\n') this.number++;
      } else {
        const line = this.#partial + text.slice(start, at);
        this.#partial = '';
        start = at + this.#checkedEnd(found === '\r' && text[at + 1] === '\n' ? '\r\n' : found).length;
        special.lastIndex = start;
        yield line;
        this.number++;
      }
    }
    this.#partial = extended(this.#partial, text.slice(start, end));
    this.#carried = text.slice(end);
    checkValueLength(this.#partial.length);
    if (last && this.#partial !== '') yield this.#partial;
  }

  #checkedEnd(lineEnd: string): string {
    this.#lineEnd ??= lineEnd;
    if (lineEnd === this.#lineEnd) return lineEnd;
    const [name, written] = lineEnd === '\n' ? ['newline', '\\n'] : ['carriage return', '\\r'];
    throw this.#quote === undefined
      ? badData(`literal ${name} found in data`, `Use "${written}" to represent ${name}.`)
      : badData(`unquoted ${name} found in data`, `Use quoted CSV field to represent ${name}.`);
  }
}
