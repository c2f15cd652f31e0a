/**
 * Reads an array of objects, or objects one after another as in JSON Lines, an object at a time. Each value stays the
 * text that the file has, so no number passes through a float.
 */
import { VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { longInput } from '../../common/long-input.ts';
import { append, spend } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { checkJson } from '../../common/values/json-syntax.ts';
import { jsonMembers, type Member } from '../../common/values/json-text.ts';
import { gathered, LineError, lineEndsIn, shown } from '../input/lines.ts';
import { pathToRows } from './json-wrapper.ts';
import type { Cell, Expectation, RecordBatch, Records } from './records.ts';

/** `arrays` are one or more arrays of rows. If it is `unknown`, a lone object may be a row or a wrapper of rows. */
type Layout = 'lines' | 'arrays' | 'unknown';

/** What may come next outside an object. */
type Expecting = 'start' | 'first item' | 'item' | 'comma' | 'line' | 'end';

const expectations: Record<Expecting, string> = {
  start: 'an array of objects, or an object on each line',
  'first item': 'an object',
  item: 'an object',
  comma: '"," or "]"',
  line: 'an object',
  end: 'the end of the file',
};

const moves: Record<Expecting, Partial<Record<string, Expecting>>> = {
  start: { '[': 'first item', '{': 'line' },
  'first item': { '{': 'comma', ']': 'end' },
  item: { '{': 'comma' },
  comma: { ',': 'item', ']': 'end' },
  line: { '{': 'line' },
  end: {},
};

const ifWrapper = 'If it only wraps an array of rows, --rows reads those one at a time.';

const visible = /[^ \t\r\n]/g;
const structure = /["{}]/g;
const stringStop = /["\\\n\r]/g;

/** Just past the brace that closes the one at `start`, or -1 if the text ends first. */
function objectEnd(text: string, start: number): number {
  let depth = 0;
  for (structure.lastIndex = start; structure.test(text); ) {
    const at = structure.lastIndex;
    if (text[at - 1] === '{') depth++;
    else if (text[at - 1] === '}') {
      if (--depth === 0) return at;
    } else {
      for (stringStop.lastIndex = at; ; stringStop.lastIndex++) {
        if (!stringStop.test(text)) return -1;
        if (text[stringStop.lastIndex - 1] !== '\\') break;
      }
      // A JSON string cannot hold a line end, so the object is invalid. The text so far is enough to report why.
      if (text[stringStop.lastIndex - 1] !== '"') return stringStop.lastIndex;
      structure.lastIndex = stringStop.lastIndex;
    }
  }
  return -1;
}

class Scanner {
  readonly names: string[] = [];
  readonly #positions = new Map<string, number>();
  #expecting: Expecting = 'start';
  #line = 1;
  readonly #layout: Layout;
  /** The first row, for as long as it is the only one and stands in no array. */
  lone: Cell[] | undefined;

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  /** The line on which the text that is left begins. */
  get line(): number {
    return this.#line;
  }

  /** Adds the objects that are whole to the batch, and gives the text that is left. */
  scan(text: string, batch: RecordBatch): string {
    for (let at = 0; ; ) {
      visible.lastIndex = at;
      const start = visible.test(text) ? visible.lastIndex - 1 : text.length;
      this.#line += lineEndsIn(text.slice(at, start));
      if (start === text.length) return '';
      const from = this.#expecting === 'end' && this.#layout === 'arrays' ? 'start' : this.#expecting;
      const next = moves[from][text[start]];
      if (!next) throw this.#unexpected(shown(text.slice(start, start + 80).split(/[\r\n]/)[0]));
      at = text[start] === '{' ? objectEnd(text, start) : start + 1;
      if (at < 0) return text.slice(start);
      this.#expecting = next;
      if (text[start] !== '{') continue;
      const object = text.slice(start, at);
      const row = this.#rowOf(object);
      this.lone = from === 'start' ? row : undefined;
      spend(8 * row.length);
      append(batch.rows, row);
      append(batch.lines, this.#line);
      this.#line += lineEndsIn(object);
    }
  }

  finish(rest: string): void {
    if (rest) throw this.fault(sqlState.invalid_text_representation, 'the object is never closed');
    if (this.#expecting !== 'line' && this.#expecting !== 'end') throw this.#unexpected('the end of the file');
  }

  fault(code: string, message: string): LineError {
    return new LineError(code, this.#line, message);
  }

  #unexpected(found: string): LineError {
    return this.fault(
      sqlState.invalid_text_representation,
      `invalid JSON: expected ${expectations[this.#expecting]}, but found ${found}`,
    );
  }

  #rowOf(object: string): Cell[] {
    const row: Cell[] = [];
    for (const [key, value] of this.#membersOf(object)) {
      let position = this.#positions.get(key);
      if (position === undefined) {
        position = this.names.push(key.trim()) - 1;
        this.#positions.set(key, position);
        if (position >= limits.tableColumns)
          throw this.fault(sqlState.too_many_columns, 'the objects have too many different keys');
      }
      if (row[position] !== undefined)
        throw this.fault(sqlState.duplicate_json_object_key_value, `the object has the key ${shown(key)} twice`);
      row[position] = value === 'null' ? null : value;
    }
    return row;
  }

  #membersOf(object: string): ReturnType<typeof jsonMembers> {
    try {
      return jsonMembers(checkJson(object));
    } catch (error) {
      if (!(error instanceof VarveError)) throw error;
      const offset = Number(/at position (\d+)/.exec(error.detail ?? '')?.[1] ?? 0);
      const line = this.#line + lineEndsIn(object.slice(0, offset));
      const detail = error.code === sqlState.out_of_memory && object.length > longInput ? ifWrapper : error.detail;
      throw new LineError(error.code, line, error.message, { detail, hint: error.hint });
    }
  }
}

/** One object that holds an array of objects may be a row, or only their wrapper. An existing table may say which. */
function refuseWrapper(names: readonly string[], row: readonly Cell[], { isColumn }: Expectation): void {
  const path = pathToRows(names.flatMap((name, i): Member[] => (isColumn?.(name) ? [] : [[name, row[i] ?? 'null']])));
  if (path === undefined) return;
  throw new VarveError(
    sqlState.invalid_parameter_value,
    `the file is one object, with an array of objects under ${shown(path)}`,
    {
      hint: `Give --rows ${/^[\w.]+$/.test(path) ? path : 'and that key'} to import each of those as a row, or --format jsonl to import the one object.`,
    },
  );
}

export function readJson(texts: AsyncIterable<string>, layout: Layout, expectation: Expectation = {}): Records {
  const scanner = new Scanner(layout);
  async function* batches(): AsyncGenerator<RecordBatch> {
    let pending = '';
    // Scan again only when the unread text has doubled, so that a long object does not take quadratic time.
    let wanted = 0;
    const scan = (): RecordBatch => {
      const batch = { rows: [], lines: [] };
      pending = scanner.scan(pending, batch);
      wanted = pending.length * 2;
      return batch;
    };
    for await (const text of texts) {
      pending = gathered(pending, text, 'object', scanner.line, ifWrapper);
      if (pending.length >= wanted) yield scan();
    }
    yield scan();
    scanner.finish(pending);
    if (scanner.lone && layout === 'unknown') refuseWrapper(scanner.names, scanner.lone, expectation);
  }
  return { names: scanner.names, json: true, batches: batches() };
}
