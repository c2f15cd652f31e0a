/** The grammar of PostgreSQL's advanced regular expressions, by recursive descent. */
import { limits } from '../../../common/limits.ts';
import { inEitherCase, newline, tabulate, wordEdge } from './classes.ts';
import { type RegexFlags, readFlags } from './flags.ts';
import { PatternScanner } from './scanner.ts';
import { invalidRegex, type PlaceTest, type RegexNode, type RegexTree } from './tree.ts';

const maxBound = 255;

const wordEdges: Readonly<Record<string, (before: boolean, after: boolean) => boolean>> = {
  m: (before, after) => !before && after,
  '<': (before, after) => !before && after,
  M: (before, after) => before && !after,
  '>': (before, after) => before && !after,
  y: (before, after) => before !== after,
  Y: (before, after) => before === after,
};

const atLineStart: PlaceTest = (text, at) => at === 0 || text.charCodeAt(at - 1) === newline;
const atLineEnd: PlaceTest = (text, at) => at === text.length || text.charCodeAt(at) === newline;
const atEnd: PlaceTest = (text, at) => at === text.length;

export function parseRegex(pattern: string, flags: RegexFlags): RegexTree {
  if (pattern.length > limits.regexSteps) throw invalidRegex('regular expression is too complex');
  const scanner = new PatternScanner(pattern);
  if (flags.literal || scanner.take('***=')) return new Parser(scanner, { ...flags, literal: true }).parse();
  scanner.take('***:');
  const letters = scanner.match(/\(\?([a-zA-Z]+)\)/y)?.[1] ?? '';
  const embedded = readFlags(letters, () => invalidRegex('invalid embedded option'));
  return new Parser(scanner, { ...flags, ...embedded }).parse();
}

class Parser {
  readonly #scanner: PatternScanner;
  readonly #flags: RegexFlags;
  readonly #closedGroups = new Map<number, { body: RegexNode; height: number }>();
  #groupCount = 0;
  #depth = 0;
  /** The greatest depth within the open group. A backreference is as deep as its group, since it is compiled as one. */
  #deepest = 0;
  #lookDepth = 0;

  constructor(scanner: PatternScanner, flags: RegexFlags) {
    this.#scanner = scanner;
    this.#flags = flags;
  }

  parse(): RegexTree {
    const root = this.#flags.literal ? this.#literal() : this.#choice();
    if (!this.#scanner.done) throw invalidRegex('parentheses () not balanced');
    return { root, groupCount: this.#groupCount };
  }

  #literal(): RegexNode {
    const parts: RegexNode[] = [];
    while (!this.#scanner.done) parts.push(this.#char(this.#scanner.nextCode()));
    return { kind: 'sequence', parts };
  }

  #choice(): RegexNode {
    const parts = [this.#sequence()];
    while (this.#scanner.take('|')) parts.push(this.#sequence());
    return parts.length === 1 ? parts[0] : { kind: 'choice', parts };
  }

  #sequence(): RegexNode {
    const scanner = this.#scanner;
    const parts: RegexNode[] = [];
    for (this.#skipComments(); !scanner.done && !scanner.sees('|') && !scanner.sees(')'); this.#skipComments()) {
      parts.push(this.#constraint() ?? this.#quantified(this.#atom()));
    }
    return { kind: 'sequence', parts };
  }

  #skipComments(): void {
    const comment = this.#flags.expanded ? /\s+|#[^\n]*|\(\?#[^)]*\)?/y : /\(\?#[^)]*\)?/y;
    while (this.#scanner.match(comment));
  }

  /** What matches a place and no character, and so takes no quantifier. */
  #constraint(): RegexNode | undefined {
    const scanner = this.#scanner;
    const byLine = this.#flags.anchorsAtNewline;
    if (scanner.take('^')) return byLine ? { kind: 'place', test: atLineStart } : { kind: 'start' };
    if (scanner.take('$')) return { kind: 'place', test: byLine ? atLineEnd : atEnd };
    if (scanner.take('\\A')) return { kind: 'start' };
    if (scanner.take('\\Z')) return { kind: 'place', test: atEnd };
    const edge = scanner.match(/\\([mMyY])|\[\[:([<>]):]]/y);
    if (edge) return { kind: 'place', test: wordEdge(wordEdges[edge[1] ?? edge[2]]) };
    const look = scanner.match(/\(\?(<?)([=!])/y);
    if (!look) return undefined;
    this.#lookDepth++;
    const body = this.#parenthesized();
    this.#lookDepth--;
    return { kind: 'look', behind: look[1] === '<', wanted: look[2] === '=', body };
  }

  #atom(): RegexNode {
    const scanner = this.#scanner;
    if (scanner.match(/[*+?]|\{\d/y)) throw invalidRegex('quantifier operand invalid');
    if (scanner.take('(?:')) return this.#parenthesized();
    if (scanner.take('(')) return this.#lookDepth > 0 ? this.#parenthesized() : this.#group();
    if (scanner.take('[')) return { kind: 'set', test: scanner.bracket(this.#flags) };
    if (scanner.take('.'))
      return { kind: 'set', test: this.#flags.stopsAtNewline ? (code) => code !== newline : () => true };
    if (!scanner.take('\\')) return this.#char(scanner.nextCode());
    const backreference = this.#backreference();
    if (backreference) return backreference;
    const escaped = scanner.escaped();
    return typeof escaped === 'number' ? this.#char(escaped) : { kind: 'set', test: tabulate(escaped) };
  }

  #char(code: number): RegexNode {
    if (!this.#flags.ignoreCase) return { kind: 'char', code };
    return { kind: 'set', test: tabulate(inEitherCase((each) => each === code)) };
  }

  #group(): RegexNode {
    const index = ++this.#groupCount;
    const deepest = this.#deepest;
    this.#deepest = this.#depth;
    const body = this.#parenthesized();
    this.#closedGroups.set(index, { body, height: this.#deepest - this.#depth });
    this.#reach(deepest);
    return { kind: 'group', index, body };
  }

  #reach(depth: number): void {
    if (depth > limits.nestingDepth) throw invalidRegex('regular expression is too complex');
    this.#deepest = Math.max(this.#deepest, depth);
  }

  #parenthesized(): RegexNode {
    this.#reach(++this.#depth);
    const body = this.#choice();
    if (!this.#scanner.take(')')) throw invalidRegex('parentheses () not balanced');
    this.#depth--;
    return body;
  }

  /** Several digits are a group's number only if there is such a group, and otherwise an octal code. */
  #backreference(): RegexNode | undefined {
    const digits = this.#scanner.match(/[1-9]\d*/y)?.[0];
    if (digits === undefined) return undefined;
    const index = Number(digits);
    if (digits.length > 1 && index > this.#groupCount) {
      this.#scanner.at -= digits.length;
      return undefined;
    }
    const group = this.#closedGroups.get(index);
    if (!group || this.#lookDepth > 0) throw invalidRegex('invalid backreference number');
    this.#reach(this.#depth + group.height);
    return { kind: 'backreference', index, pattern: group.body, ignoreCase: this.#flags.ignoreCase ?? false };
  }

  #quantified(body: RegexNode): RegexNode {
    const scanner = this.#scanner;
    this.#skipComments();
    const symbol = scanner.match(/[*+?]|\{(?=\d)/y)?.[0];
    if (symbol === undefined) return body;
    if (symbol !== '{') {
      const greedy = !scanner.take('?');
      return { kind: 'repeat', body, min: symbol === '+' ? 1 : 0, max: symbol === '?' ? 1 : Infinity, greedy };
    }
    const bounds = scanner.match(/(\d+)(,(\d*))?}(\??)/y);
    if (!bounds) throw invalidRegex('braces {} not balanced');
    const [, low, comma, high = low, lazy] = bounds;
    const [min, max] = [Number(low), high === '' ? Infinity : Number(high)];
    if (min > max || min > maxBound || Number(high) > maxBound) throw invalidRegex('invalid repetition count(s)');
    return { kind: 'repeat', body, min, max, greedy: comma ? lazy === '' : undefined };
  }
}
