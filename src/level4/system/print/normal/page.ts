/** The text that is being printed, with PostgreSQL's rules for breaking and indenting lines. */
import { spend } from '../../../../common/meter.ts';
import type { Viewpoint } from '../../../bind/object-names.ts';
import { NoNormalForm } from './analysis.ts';
import type { Names } from './naming.ts';
import type { Output, QueryTree } from './tree.ts';

export interface Layout {
  /** Leave out the parentheses that PostgreSQL knows to be needless. */
  readonly pretty: boolean;
  /** Keep an expression on one line. */
  readonly flat?: boolean;
  /** How long a line of outputs or of items of FROM may grow. At 0 each has its own, and below that all share one. */
  readonly width?: number;
}

export const step = 8;
export const halfStep = 4;
const indentLimit = 40;

export class Page {
  /** What is finished, and the line that is being written. */
  #lines: string[] = [];
  #line = '';
  #room: number;
  indent = 0;

  /** Nested BETWEENs double the text at each level, so it may have only `room` characters. */
  constructor(room: number) {
    this.#room = room;
  }

  get text(): string {
    return [...this.#lines, this.#line].join('\n');
  }

  get column(): number {
    return this.#line.length - this.#line.lastIndexOf('\n') - 1;
  }

  write(text: string): void {
    spend(2 * text.length);
    this.#room -= text.length;
    if (this.#room < 0) throw new NoNormalForm();
    this.#line += text;
  }

  trim(): void {
    let end = this.#line.length;
    while (this.#line[end - 1] === ' ') end--;
    this.#line = this.#line.slice(0, end);
  }

  /** Starts a line at an indent of `level`, and `extra` more. Deep levels take less room, and wrap around. */
  newLine(level: number, extra = 0): void {
    this.trim();
    this.#lines.push(this.#line);
    const deep = (indentLimit + Math.floor((level - indentLimit) / halfStep)) % indentLimit;
    this.#line = ' '.repeat((level < indentLimit ? Math.max(level, 0) : deep) + extra);
  }

  /** Gives what `print` writes, and leaves the page without it. */
  aside(print: () => void): string {
    const [lines, line] = [this.#lines, this.#line];
    [this.#lines, this.#line] = [[], ''];
    print();
    const { text } = this;
    this.#room += text.length;
    [this.#lines, this.#line] = [lines, line];
    return text;
  }

  list<T>(items: readonly T[], print: (item: T, i: number) => void, separator = ', '): void {
    for (const [i, item] of items.entries()) {
      if (i > 0) this.write(separator);
      print(item, i);
    }
  }

  enclose(needed: boolean, print: () => void): void {
    if (needed) this.write('(');
    print();
    if (needed) this.write(')');
  }
}

/** What printing a part of one query or expression needs. */
export interface Printer extends Layout {
  readonly page: Page;
  readonly at: Viewpoint;
  readonly names: Names;
  /** The names of the ranges of this query and of those around it. Absent outside all queries. */
  readonly ranges?: ReadonlySet<string>;
  /** The names of the members of WITH, which hide tables. */
  readonly members: ReadonlySet<string | undefined>;
  /** Whether a column is printed with its range. */
  readonly qualifies: boolean;
  /** The query's outputs, whose names come before those of columns in a key to sort by. */
  readonly outputs?: readonly Output[];
  subquery(printer: Printer, query: QueryTree): void;
}
