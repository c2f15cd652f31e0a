/** The text form of an array: `{1,2}`, `{{"a b",NULL}}`, `[0:1]={x,y}`. */
import { VarveError } from '../errors.ts';
import { append, spendStep } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import {
  checkDimensionCount,
  checkedSize,
  type Dimension,
  flattenArray,
  foldArray,
  printDimensions,
  SqlArray,
} from '../values/sql-array.ts';
import { joinText, replaceCharacters } from '../values/text-builder.ts';
import type { Datum, Value } from '../values/value.ts';
import { readText } from '../values/weight.ts';

const needsQuotes = /^$|^null$|[{}",\\ \t\n\r\v\f]/i;
const space = /[ \t\n\r\v\f]/;
const bounds = /\[([+-]?\d+)(?::([+-]?\d+))?\]/y;

export function printArray(array: SqlArray, print: (element: Datum) => string): string {
  const printElement = (element: Value): string => {
    if (element === null) return 'NULL';
    const text = print(element);
    return needsQuotes.test(readText(text)) ? `"${replaceCharacters(text, /["\\]/g, '\\$&')}"` : text;
  };
  const body = foldArray(array, printElement, (items) => `{${joinText(items, ',')}}`);
  return array.dimensions.every(({ lower }) => lower === 1) ? body : `${printDimensions(array.dimensions)}=${body}`;
}

export function parseArray(text: string, parse: (element: string) => Datum): SqlArray {
  return new ArrayReader(text, parse).read();
}

class ArrayReader {
  readonly #text: string;
  readonly #parse: (element: string) => Datum;
  readonly #elements: Value[] = [];
  #at = 0;

  constructor(text: string, parse: (element: string) => Datum) {
    this.#text = text;
    this.#parse = parse;
  }

  read(): SqlArray {
    const declared: Dimension[] = [];
    while (this.#peek() === '[') checkDimensionCount(declared.push(this.#dimension()));
    checkedSize(declared);
    if (declared.length > 0 && !this.#take('=')) this.#fail('Missing "=" after array dimensions.');
    if (!this.#take('{')) this.#fail('Array value must start with "{" or dimension information.');
    const shape = this.#row(1);
    if (this.#peek() !== undefined) this.#fail('Junk after closing right brace.');
    const dimensions = flattenArray(shape, () => null)?.dimensions;
    if (!dimensions) this.#fail('Multidimensional arrays must have sub-arrays with matching dimensions.');
    if (declared.length === 0) return new SqlArray(this.#elements, dimensions);
    if (declared.length !== dimensions.length || declared.some(({ length }, i) => length !== dimensions[i].length)) {
      this.#fail('Specified array dimensions do not match array contents.');
    }
    return new SqlArray(this.#elements, declared);
  }

  #dimension(): Dimension {
    bounds.lastIndex = this.#at;
    const match = bounds.exec(this.#text) ?? this.#fail('Array dimensions must be written as [lower:upper].');
    this.#at = bounds.lastIndex;
    const lower = match[2] === undefined ? 1 : Number(match[1]);
    const upper = Number(match[2] ?? match[1]);
    if ((lower | 0) !== lower || (upper | 0) !== upper) {
      throw new VarveError(sqlState.program_limit_exceeded, 'array bound is out of integer range');
    }
    if (upper < lower)
      throw new VarveError(sqlState.array_subscript_error, 'upper bound cannot be less than lower bound');
    return { lower, length: upper - lower + 1 };
  }

  /** Reads up to a closing brace, and gives the shape of what it read: a tree with null for each element. */
  #row(depth: number): unknown[] {
    checkDimensionCount(depth);
    const shape: unknown[] = [];
    if (this.#take('}')) return shape;
    do {
      if (this.#take('{')) {
        append(shape, this.#row(depth + 1));
      } else {
        append(this.#elements, this.#take('"') ? this.#quoted() : this.#bare());
        append(shape, null);
      }
    } while (this.#take(','));
    if (!this.#take('}')) this.#unexpected();
    return shape;
  }

  #quoted(): Value {
    let element = '';
    for (let char = this.#next(); char !== '"'; char = this.#next()) element += char === '\\' ? this.#next() : char;
    if (this.#peek() !== ',' && this.#peek() !== '}') this.#fail('Incorrectly quoted array element.');
    return this.#parse(element);
  }

  #bare(): Value {
    let element = '';
    let lengthWithoutSpace = 0;
    let escaped = false;
    for (let char = this.#text[this.#at]; char !== ',' && char !== '}'; char = this.#text[this.#at]) {
      if (char === '{' || char === '"') this.#unexpected();
      this.#next();
      escaped ||= char === '\\';
      element += char === '\\' ? this.#next() : char;
      if (!space.test(char)) lengthWithoutSpace = element.length;
    }
    if (element === '') this.#unexpected();
    element = element.slice(0, lengthWithoutSpace);
    return !escaped && element.toLowerCase() === 'null' ? null : this.#parse(element);
  }

  #next(): string {
    spendStep();
    return this.#text[this.#at++] ?? this.#unexpected();
  }

  #peek(): string | undefined {
    for (; space.test(this.#text.charAt(this.#at)); this.#at++) spendStep();
    return this.#text[this.#at];
  }

  #take(char: string): boolean {
    if (this.#peek() !== char) return false;
    this.#at++;
    return true;
  }

  #unexpected(): never {
    const char = this.#text[this.#at];
    this.#fail(char === undefined ? 'Unexpected end of input.' : `Unexpected "${char}" character.`);
  }

  #fail(detail: string): never {
    throw new VarveError(sqlState.invalid_text_representation, `malformed array literal: "${this.#text}"`, { detail });
  }
}
