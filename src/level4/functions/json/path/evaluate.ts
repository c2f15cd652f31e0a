/**
 * Runs a `jsonpath` over the text of a `jsonb`. Items are handed to a sink one by one, which may say that it has had
 * enough, and those that came before a fault stay with it, as in PostgreSQL.
 */
import { VarveError } from '../../../../common/errors.ts';
import { append, spend } from '../../../../common/meter.ts';
import { sqlState } from '../../../../common/sql-state.ts';
import { compareText } from '../../../../common/values/code-points.ts';
import type { Decimal } from '../../../../common/values/decimal.ts';
import { jsonElements, jsonMember, jsonMembers, quoteJson } from '../../../../common/values/json-text.ts';
import { isPredicate, type JsonPath, type PathNode, type PathStep } from '../../../../common/values/path-syntax.ts';
import { programOf } from '../../regex/cache.ts';
import { Matcher } from '../../regex/matcher.ts';
import { fault, type Item, type PathContext, softly, unlessFault } from './item.ts';
import { applyMethod, numberOfItem, stringOfItem, typeOfItem } from './methods.ts';
import { compareMoments } from './moment.ts';

/** True stops the run. */
type Sink = (item: Item) => boolean;

/** Null for unknown. */
type Truth = boolean | null;

interface Focus {
  readonly current: Item;
  /** The last index of the array whose subscript this is. */
  readonly last: number;
  /** What is missing or of the wrong shape is passed over: in lax mode, and after `.**`. */
  readonly forgiving: boolean;
  /** A fault would not be reported. */
  readonly silent: boolean;
}

const arithmetic = { '+': 'add', '-': 'subtract', '*': 'multiply', '/': 'divide', '%': 'modulo' } as const;

function elementsOf(item: Item): string[] | undefined {
  return typeof item === 'string' && item[0] === '[' ? jsonElements(item) : undefined;
}

function objectOf(item: Item): string | undefined {
  return typeof item === 'string' && item[0] === '{' ? item : undefined;
}

function valuesOf(item: Item): string[] | undefined {
  const object = objectOf(item);
  return object ? jsonMembers(object).map(([, value]) => value) : undefined;
}

export class PathRun {
  readonly #path: JsonPath;
  readonly #root: string;
  readonly #context: PathContext;
  readonly #silent: boolean;
  #objectsMet = 0;

  constructor(path: JsonPath, root: string, context: PathContext, silent: boolean) {
    this.#silent = silent;
    this.#path = path;
    this.#root = root;
    this.#context = context;
  }

  /** Adds the items to a list. */
  collect(found: Item[]): void {
    this.#run(this.#path.root, this.#focus(), (item) => append(found, item) < 0);
  }

  exists(): boolean {
    return this.#exists(this.#path.root, this.#focus());
  }

  #focus(): Focus {
    return { current: this.#root, last: 0, forgiving: !this.#path.strict, silent: this.#silent };
  }

  /** In strict mode a fault counts even after an item. */
  #exists(node: PathNode, focus: Focus): boolean {
    if (this.#path.strict) return this.#items(node, focus).length > 0;
    const isSign = node.args.length === 1 && node.kind in arithmetic && node.steps.length === 0;
    return isSign ? this.#items(node.args[0], focus, true).some(numberOfItem) : this.#run(node, focus, () => true);
  }

  #items(node: PathNode, focus: Focus, unwrap = false): Item[] {
    const found: Item[] = [];
    this.#run(node, focus, (item) => {
      for (const each of (unwrap && !this.#path.strict && elementsOf(item)) || [item]) append(found, each);
      return false;
    });
    return found;
  }

  #run(node: PathNode, focus: Focus, sink: Sink): boolean {
    const { kind, args, steps, text } = node;
    const next: Sink = (item) => this.#follow(steps, 0, item, focus, sink);
    if (isPredicate(node)) return next(String(this.#test(node, focus)));
    if (kind === 'variable') {
      const value = this.#context.variable(text);
      if (value !== undefined) return next(value);
      throw new VarveError(sqlState.undefined_object, `could not find jsonpath variable "${text}"`);
    }
    if (args.length === 0)
      return next(kind === '$' ? this.#root : kind === '@' ? focus.current : kind === 'last' ? `${focus.last}` : text);
    const operands = args.map((arg) => this.#items(arg, focus, true));
    if (args.length === 1) {
      return operands[0].some((item) => {
        const message = `operand of unary jsonpath operator ${kind} is not a numeric value`;
        const value = numberOfItem(item) ?? fault(sqlState.sql_json_number_not_found, message);
        return next(String(kind === '-' ? value.negate() : value));
      });
    }
    const [left, right] = operands.map(([item, extra], i): Decimal => {
      const message = `${i ? 'right' : 'left'} operand of jsonpath operator ${kind} is not a single numeric value`;
      return (!extra && numberOfItem(item)) || fault(sqlState.singleton_sql_json_item_required, message);
    });
    return next(String(softly(() => left[arithmetic[kind as keyof typeof arithmetic]](right))));
  }

  /** In lax mode most steps go into an array, but only one level deep. */
  #follow(steps: readonly PathStep[], at: number, item: Item, focus: Focus, sink: Sink, unwrap = true): boolean {
    spend(64 + (typeof item === 'string' ? item.length : 0));
    const step = steps[at];
    if (!step) return sink(item);
    const { strict } = this.#path;
    const next: Sink = (each) => this.#follow(steps, at + 1, each, focus, sink);
    const lacks = (code: string, message: string): boolean => !focus.forgiving && fault(code, message);
    const takesArrays = step.kind === 'method' ? /^(type|size)$/.test(step.name) : /index|\[|\*\*/.test(step.kind);
    const unwrapped = unwrap && !strict && !takesArrays && elementsOf(item);
    if (unwrapped) return unwrapped.some((each) => this.#follow(steps, at, each, focus, sink, false));
    const asArray = (use: (elements: readonly Item[]) => boolean): boolean => {
      const elements = elementsOf(item) ?? (strict ? undefined : [item]);
      return elements ? use(elements) : lacks(sqlState.sql_json_array_not_found, 'jsonpath item is not an array');
    };
    const object = objectOf(item);
    const notObject = 'jsonpath item is not an object';
    switch (step.kind) {
      case 'key': {
        const member = object && jsonMember(object, step.name);
        if (member) return next(member);
        const message = object ? `JSON object does not contain key "${step.name}"` : notObject;
        return lacks(sqlState.sql_json_member_not_found, message);
      }
      case '.*':
        return valuesOf(item)?.some(next) ?? lacks(sqlState.sql_json_object_not_found, notObject);
      case '[*]':
        return asArray((elements) => elements.some(next));
      case 'index':
        return asArray((elements) =>
          step.ranges.some((ends) => {
            const last = elements.length - 1;
            const [from, to = from] = ends.map((end) => this.#subscript(end, { ...focus, last }));
            if (from < 0 || from > to || to > last)
              lacks(sqlState.invalid_sql_json_subscript, 'jsonpath array subscript is out of bounds');
            return elements.slice(Math.max(0, from), Math.max(0, to + 1)).some(next);
          }),
        );
      case '.**': {
        const descend = (each: Item, level: number): boolean => {
          spend(64 + (typeof each === 'string' ? each.length : 0));
          const parts = elementsOf(each) ?? valuesOf(each);
          const isWanted =
            level >= step.from || (step.from === Infinity && step.to === Infinity && !parts && level > 0);
          const visit = (): boolean => this.#follow(steps, at + 1, each, { ...focus, forgiving: true }, sink);
          // PostgreSQL goes on after a silent fault on the container itself, and so `$.**.double()` finds something.
          if (isWanted && (level === 0 && parts && focus.silent ? unlessFault(visit, () => false) : visit()))
            return true;
          return level < step.to && (parts ?? []).some((part) => descend(part, level + 1));
        };
        return descend(item, 0);
      }
      case 'filter':
        return this.#test(step.condition, { ...focus, current: item }) === true && next(item);
      case 'method': {
        if (step.name === 'size') return asArray(({ length }) => next(`${length}`));
        if (step.name !== 'keyvalue') return next(applyMethod(item, step.name, step.args, this.#context));
        const id = item === this.#root ? 0 : ++this.#objectsMet;
        return jsonMembers(object ?? fault(sqlState.sql_json_object_not_found, notObject)).some(([key, value]) =>
          next(`{"id": ${id}, "key": ${quoteJson(key)}, "value": ${value}}`),
        );
      }
    }
  }

  #subscript(node: PathNode, focus: Focus): number {
    const [item, extra] = this.#items(node, focus);
    const index = extra ? undefined : numberOfItem(item)?.truncate(0).toNumber();
    if (index !== undefined && index === (index | 0)) return index;
    fault(sqlState.invalid_sql_json_subscript, 'jsonpath array subscript is not a single integer');
  }

  #test(node: PathNode, outer: Focus): Truth {
    const focus = { ...outer, silent: true };
    const { kind, args } = node;
    if (kind === 'exists')
      return unlessFault(
        () => this.#exists(args[0], focus),
        () => null,
      );
    if (kind === '&&' || kind === '||' || kind === '!' || kind === 'unknown') {
      const first = this.#test(args[0], focus);
      if (args.length === 1) return kind === 'unknown' ? first === null : first === null ? null : !first;
      if (first === (kind === '||')) return first;
      const second = this.#test(args[1], focus);
      return second === (kind === '&&') ? first : second;
    }
    const operands = unlessFault(
      () => args.map((arg, i) => this.#items(arg, focus, i === 0 || kind !== 'starts')),
      () => null,
    );
    if (!operands) return null;
    // Lax mode stops at the first pair that holds, and strict mode at the first that is unknown.
    const decisive = this.#path.strict ? null : true;
    let answer: Truth = false;
    for (const left of operands[0]) {
      for (const right of operands[1] ?? [left]) {
        const holds = this.#holds(node, left, right);
        if (holds === decisive) return holds;
        if (holds !== false) answer = holds;
      }
    }
    return answer;
  }

  #holds({ kind, text: pattern, flags = '' }: PathNode, left: Item, right: Item): Truth {
    spend(64 + String(left).length + String(right).length);
    const [a, b] = [left, right].map(stringOfItem);
    if (kind === 'starts') return a === undefined || b === undefined ? null : a.startsWith(b);
    if (kind === 'like_regex') {
      if (a === undefined) return null;
      const lines = 'psnw'[Number(flags.includes('s')) + 2 * Number(flags.includes('m'))];
      const program = programOf(pattern, lines + flags.replace(/[smx]/g, ''), this.#context.locale);
      return new Matcher(program, a).find(0, true) !== undefined;
    }
    let order: number | undefined;
    if (typeof left !== 'string' && typeof right !== 'string') order = compareMoments(left, right, this.#context);
    else if (typeOfItem(left) !== typeOfItem(right)) return left === 'null' || right === 'null' ? kind === '!=' : null;
    else if (!/array|object/.test(typeOfItem(left))) {
      const [x, y] = [left, right].map(numberOfItem);
      order = x && y ? x.compare(y) : compareText(a ?? String(left), b ?? String(right));
    }
    if (order === undefined) return null;
    return kind === '!=' ? order !== 0 : kind.includes(order < 0 ? '<' : order > 0 ? '>' : '=');
  }
}
