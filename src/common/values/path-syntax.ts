/** The tree of a `jsonpath`, and its grammar. */
import { unsupported, VarveError } from '../errors.ts';
import { limits } from '../limits.ts';
import { sqlState } from '../sql-state.ts';
import { quoteJson } from './json-text.ts';
import { jsonNumber } from './jsonb.ts';
import { type PathToken, pathSyntaxError, pathTokens } from './path-tokens.ts';

/** What is applied to each item of a sequence. The levels of `.**` are Infinity for `last`. */
export type PathStep =
  | { readonly kind: '.*' | '[*]' }
  | { readonly kind: 'key'; readonly name: string }
  | { readonly kind: '.**'; readonly from: number; readonly to: number }
  | { readonly kind: 'index'; readonly ranges: readonly (readonly PathNode[])[] }
  | { readonly kind: 'filter'; readonly condition: PathNode }
  | { readonly kind: 'method'; readonly name: string; readonly args: readonly string[] };

export interface PathNode {
  /** `$`, `@`, `last`, `literal`, `variable`, or an operator as it is written. */
  readonly kind: string;
  readonly args: readonly PathNode[];
  /** The JSON of a literal, the name of a variable, or the pattern of `like_regex`. */
  readonly text: string;
  readonly flags?: string;
  readonly steps: readonly PathStep[];
}

export interface JsonPath {
  readonly strict: boolean;
  readonly root: PathNode;
}

const priorities = new Map(
  ['||', '&&', '== != < <= > >= starts like_regex', '+ -', '* / %'].flatMap((list, i) =>
    list.split(' ').map((operator) => [operator, i]),
  ),
);

export function priorityOf({ kind, args }: PathNode): number {
  if (args.length === 1) return kind === '+' || kind === '-' ? 5 : 6;
  return priorities.get(kind) ?? 6;
}

export function isPredicate({ kind }: PathNode): boolean {
  return (priorities.get(kind) ?? 3) < 3 || kind === '!' || kind === 'exists' || kind === 'unknown';
}

const methods =
  /^(type|size|abs|floor|ceiling|double|keyvalue|bigint|boolean|date|integer|number|string|decimal|datetime|time(stamp)?(_tz)?)$/;

function node(kind: string, args: readonly PathNode[] = [], text = ''): PathNode {
  return { kind, args, text, steps: [] };
}

class PathParser {
  readonly #tokens: readonly PathToken[];
  #at = 0;
  /** What is open: a filter gives `@` its meaning, and a subscript `last`. */
  readonly #open: string[] = [];

  constructor(text: string) {
    this.#tokens = pathTokens(text);
  }

  path(): JsonPath {
    const strict = !this.#accept('lax') && this.#accept('strict');
    if (this.#tokens[this.#at].kind === 'end')
      throw new VarveError(sqlState.invalid_text_representation, 'invalid input syntax for type jsonpath: ""');
    const root = this.#expression();
    this.#take('end');
    return { strict, root };
  }

  #key(ahead = 0): string {
    const { kind, text } = this.#tokens[this.#at + ahead] ?? {};
    return kind === 'mark' || kind === 'word' ? text.toLowerCase() : '';
  }

  #accept(key: string): boolean {
    const found = this.#key() === key;
    if (found) this.#at++;
    return found;
  }

  #fail(): never {
    throw pathSyntaxError(this.#tokens[this.#at].text);
  }

  #expect(key: string): void {
    if (!this.#accept(key)) this.#fail();
  }

  #take(...kinds: PathToken['kind'][]): string {
    return kinds.includes(this.#tokens[this.#at].kind) ? this.#tokens[this.#at++].text : this.#fail();
  }

  /** With an accessor after it, a predicate is a value. */
  #as(predicate: boolean, operand: PathNode): PathNode {
    return (isPredicate(operand) && operand.steps.length === 0) === predicate ? operand : this.#fail();
  }

  /** Each operator and step is a level of recursion when the path runs. */
  #enter(what = ''): void {
    if (this.#open.push(what) > limits.nestingDepth)
      throw new VarveError(sqlState.statement_too_complex, 'jsonpath is nested too deeply');
  }

  #expression(least = 0, within = ''): PathNode {
    const depth = this.#open.length;
    this.#enter(within);
    let left = this.#operand();
    for (let key = this.#key(); (priorities.get(key) ?? -1) >= least; key = this.#key()) {
      const priority = priorities.get(key) ?? 0;
      this.#as(priority < 2, left);
      this.#at++;
      this.#enter();
      if (key === 'like_regex') left = { ...node(key, [left], this.#take('string')), flags: this.#flags() };
      else if (key === 'starts') {
        this.#expect('with');
        left = node(key, [left, this.#leaf('string', 'variable')]);
      } else left = node(key, [left, this.#as(priority < 2, this.#expression(priority + 1))]);
    }
    this.#open.length = depth;
    return left;
  }

  #flags(): string {
    const flags = this.#accept('flag') ? this.#take('string') : '';
    if (/[^ismxq]/.test(flags)) throw pathSyntaxError(flags);
    if (flags.includes('x') && !flags.includes('q')) throw unsupported('the flag "x" of like_regex');
    return [...'ismxq'].filter((flag) => flags.includes(flag)).join('');
  }

  #enclosed(within?: string): PathNode {
    this.#expect('(');
    const inner = this.#expression(0, within);
    this.#expect(')');
    return inner;
  }

  #leaf(...kinds: PathToken['kind'][]): PathNode {
    const { kind } = this.#tokens[this.#at];
    const text = this.#take(...kinds);
    return node(kind === 'variable' ? kind : 'literal', [], kind === 'string' ? quoteJson(text) : text);
  }

  #operand(): PathNode {
    const key = this.#key();
    if (this.#accept('exists')) return node(key, [this.#as(false, this.#enclosed())]);
    if (this.#accept('!'))
      return node(key, [this.#as(true, this.#key() === 'exists' ? this.#operand() : this.#enclosed())]);
    if (this.#accept('+') || this.#accept('-')) {
      const operand = this.#as(false, this.#expression(5));
      if (operand.steps.length > 0 || operand.kind !== 'literal' || !/^[-\d]/.test(operand.text))
        return node(key, [operand]);
      return key === '+' ? operand : { ...operand, text: String(jsonNumber(operand.text).negate()) };
    }
    const first = key === '(' ? this.#enclosed() : this.#primary(key);
    if (key === '(' && this.#accept('is')) {
      this.#expect('unknown');
      return node('unknown', [this.#as(true, first)]);
    }
    const steps = [...first.steps];
    for (let step = this.#step(); step; step = this.#step()) {
      steps.push(step);
      this.#enter();
    }
    return { ...first, steps };
  }

  #primary(key: string): PathNode {
    if (/^(null|true|false)$/.test(key) && this.#tokens[this.#at].text === key) return this.#leaf('word');
    if (key !== '$' && key !== '@' && key !== 'last') return this.#leaf('string', 'variable', 'integer', 'number');
    if (key !== '$' && !this.#open.includes(key)) {
      const place = key === '@' ? 'filters' : 'array subscripts';
      throw new VarveError(sqlState.syntax_error, `${key.toUpperCase()} is allowed only in ${place}`);
    }
    this.#at++;
    return node(key);
  }

  #step(): PathStep | undefined {
    if (this.#accept('?')) return { kind: 'filter', condition: this.#as(true, this.#enclosed('@')) };
    if (this.#accept('[')) {
      const ranges: PathNode[][] = [];
      const subscript = (): PathNode => this.#as(false, this.#expression(0, 'last'));
      if (!this.#accept('*')) {
        do ranges.push([subscript(), ...(this.#accept('to') ? [subscript()] : [])]);
        while (this.#accept(','));
      }
      this.#expect(']');
      return ranges.length > 0 ? { kind: 'index', ranges } : { kind: '[*]' };
    }
    if (!this.#accept('.')) return undefined;
    if (this.#accept('*')) return { kind: '.*' };
    if (this.#accept('**')) {
      if (!this.#accept('{')) return { kind: '.**', from: 0, to: Infinity };
      const level = (): number =>
        this.#accept('last') ? Infinity : Math.min(Number(this.#take('integer')), 2 ** 31 - 1);
      const from = level();
      const to = this.#accept('to') ? level() : from;
      this.#expect('}');
      return { kind: '.**', from, to };
    }
    const name = this.#key();
    if (this.#key(1) !== '(' || !methods.test(name)) return { kind: 'key', name: this.#take('word', 'string') };
    this.#at += 2;
    const args: string[] = [];
    const most = name === 'decimal' ? 2 : Number(name.includes('time'));
    while (args.length < most && (args.length > 0 ? this.#accept(',') : this.#key() !== ')')) {
      const isNegative = name === 'decimal' && !this.#accept('+') && this.#accept('-');
      args.push((isNegative ? '-' : '') + this.#take(name === 'datetime' ? 'string' : 'integer'));
    }
    this.#expect(')');
    return { kind: 'method', name, args };
  }
}

export function parsePath(text: string): JsonPath {
  return new PathParser(text).path();
}
