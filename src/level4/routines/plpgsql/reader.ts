/**
 * A parser that knows which variables are in sight. As in PostgreSQL, a piece of SQL reaches to the first word that can
 * end it outside parentheses, and is parsed by itself: otherwise LOOP would be taken for a column's alias.
 */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Preference } from '../../settings.ts';
import { isName, parseName } from '../../syntax/grammar/name.ts';
import { parseSubscript } from '../../syntax/grammar/primary.ts';
import { parseScript } from '../../syntax/parse.ts';
import { Parser } from '../../syntax/parser.ts';
import { syntaxError } from '../../syntax/token.ts';
import { findLocal, type Local, type Visible } from '../variables.ts';
import type { BoundCursor, Construct, Into, Sql, Target } from './tree.ts';

/** What RETURN may say. */
export interface Returning {
  readonly set: boolean;
  /** Why it takes no value, if it takes none. */
  readonly bare: 'a procedure' | 'function returning void' | 'function with OUT parameters' | undefined;
}

export class Reader extends Parser {
  readonly returning: Returning;
  visible: Visible | undefined;
  /** What the body's `#` options say. Where it has none, the settings decide. */
  preference: Preference | undefined;
  printsParameters: boolean | undefined;
  readonly shadowing: string[] = [];
  /** The blocks and loops around this place, outermost first. */
  readonly constructs: Construct[] = [];
  readonly boundCursors = new Map<Local, BoundCursor>();
  /** The variables that are declared with a type that no cursor has. */
  readonly nonCursors = new Set<Local>();
  #nextSlot: number;
  #line = 1;
  #counted = 0;

  constructor(text: string, returning: Returning, visible: Visible | undefined, firstSlot: number) {
    super(text);
    this.returning = returning;
    this.visible = visible;
    this.#nextSlot = firstSlot;
  }

  get line(): number {
    for (; this.#counted < this.start; this.#counted++) if (this.text[this.#counted] === '\n') this.#line++;
    return this.#line;
  }

  newLocal(name: string, traits?: Pick<Local, 'constant' | 'notNull'>): Local {
    return { name, slot: this.#nextSlot++, ...traits };
  }

  /** Brings a variable into sight, until the innermost construct ends. */
  show(local: Local, name: string = local.name): Local {
    this.visible = { name, label: this.constructs.at(-1)?.label, local, outer: this.visible };
    return local;
  }

  within<T>(construct: Construct, read: () => T): T {
    const { visible } = this;
    this.constructs.push(construct);
    const result = read();
    this.constructs.pop();
    this.visible = visible;
    return result;
  }

  /** The text up to one of `ends`, which is not taken. */
  textUntil(...ends: readonly string[]): string {
    const { start } = this;
    for (let depth = 0; depth > 0 || !ends.includes(this.token.key); this.advance()) {
      if (this.at('(') || this.at('[')) depth++;
      if (this.at(')') || this.at(']')) depth--;
      if (this.atStatementEnd() || depth < 0) this.fail();
    }
    return this.text.slice(start, Math.max(start, this.end));
  }

  sql(text: string): Sql {
    const [statement] = parseScript(text);
    return { text, statement: statement ?? this.fail(), visible: this.visible, preference: this.preference };
  }

  valueUntil(...ends: readonly string[]): Sql {
    const text = this.textUntil(...ends);
    if (text === '') throw syntaxError(`missing expression at or near "${this.token.value}"`, this.start);
    return this.sql(`SELECT ${text}`);
  }

  /** `[NO] SCROLL`, if that stands here. */
  scroll(): boolean | undefined {
    return this.accept('scroll') || (this.acceptAll('no', 'scroll') ? false : undefined);
  }

  atName(): boolean {
    return isName(this.token, 'label') || this.atKind('parameter');
  }

  /** `a.b.c` or `$1.b` */
  dottedName(): string[] {
    const parts = [this.atKind('parameter') ? `$${this.advance().value}` : parseName(this, 'label')];
    while (this.accept('.')) parts.push(parseName(this, 'label'));
    return parts;
  }

  targetFor(local: Local, path: Target['path'] = []): Target {
    return { local, path, text: this.text, visible: this.visible, preference: this.preference };
  }

  target(): Target {
    const { start } = this;
    const parts = this.dottedName();
    const found = findLocal(this.visible, parts);
    if (!found) throw syntaxError(`"${parts.join('.')}" is not a known variable`, start);
    if (found.local.constant)
      throw new VarveError(sqlState.error_in_assignment, `variable "${found.local.name}" is declared CONSTANT`);
    const field = (name: string): Target['path'][number] => ({ kind: 'field', name, start, end: this.end });
    const path = found.fields.map(field);
    while (this.at('[') || this.at('.')) {
      path.push(this.accept('.') ? field(parseName(this, 'label')) : parseSubscript(this));
      this.extendChain();
    }
    return this.targetFor(found.local, path);
  }

  targets(): Target[] {
    return this.list(() => this.target());
  }

  /** What follows INTO. */
  into(): Into {
    return { strict: this.accept('strict'), targets: this.targets(), printsParameters: this.printsParameters };
  }
}
