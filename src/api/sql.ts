/** The `sql` tag. What is interpolated becomes a parameter, never text, unless it is itself a fragment. */
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';

interface Flat {
  readonly text: string;
  readonly values: readonly unknown[];
}

/** The text of each template that was last used without fragments in it: one string, for the cache of plans to hit. */
const texts = new WeakMap<readonly string[], string>();

const wordEnd = /[\w$\u0080-\uffff]$/;
const wordStart = /^[\w$\u0080-\uffff]/;

/** SQL with its parameters. It can be run, or put inside another. */
export class Sql {
  readonly #strings: readonly string[];
  readonly #values: readonly unknown[];

  /** @internal */
  constructor(strings: readonly string[], values: readonly unknown[]) {
    this.#strings = strings;
    this.#values = values;
  }

  /** @internal */
  flatten(): Flat {
    if (this.#values.some((value) => value instanceof Sql)) return this.#join();
    let text = texts.get(this.#strings);
    if (text === undefined) {
      text = this.#join().text;
      texts.set(this.#strings, text);
    }
    return { text, values: this.#values };
  }

  /** With a stack of its own, since a list that was built up an item at a time is nested as deep as it is long. */
  #join(): Flat {
    const pieces: string[] = [];
    const values: unknown[] = [];
    const stack: { fragment: Sql; next: number }[] = [{ fragment: this, next: 0 }];
    let afterParameter = false;
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const { fragment } = top;
      const i = top.next++;
      const string = fragment.#strings[i];
      if (string !== '') {
        // A space keeps `$1` from running into a word or a digit beside it.
        pieces.push(afterParameter && wordStart.test(string) ? ` ${string}` : string);
        afterParameter = false;
      }
      const value = fragment.#values[i];
      if (i === fragment.#values.length) {
        stack.pop();
      } else if (value instanceof Sql) {
        stack.push({ fragment: value, next: 0 });
      } else {
        pieces.push(`${wordEnd.test(pieces.at(-1) ?? '') ? ' ' : ''}$${values.push(value)}`);
        afterParameter = true;
      }
    }
    return { text: pieces.join(''), values };
  }
}

/** Makes a statement from a template: ``sql`select * from account where id = ${id}` ``. */
export function sql(strings: TemplateStringsArray, ...values: unknown[]): Sql {
  if (!Array.isArray(strings?.raw)) {
    throw new VarveError(
      sqlState.invalid_parameter_value,
      'sql is a tag for a template, and cannot be called as a function',
    );
  }
  if (strings.some((string) => string === undefined)) {
    throw new VarveError(sqlState.syntax_error, 'the template has an escape that JavaScript cannot read', {
      hint: 'Write each backslash twice.',
    });
  }
  return new Sql(strings, values);
}
