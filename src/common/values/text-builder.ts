/** Ways to make a text of any length that tell the meter, and take little more memory than the text. */
import { VarveError } from '../errors.ts';
import { limits } from '../limits.ts';
import { reserve, spend } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import { readText } from './weight.ts';

const piecesPerChunk = 4096;
const bytesPerPiece = 64;
/** JavaScript's own `replace` and `split` may take 50 times a text's length, so they get no more than this at once. */
export const chunkLength = 2 ** 15;

/** Refuses a text or bytea of this length. Call it before building the value. */
export function checkValueLength(length: number): void {
  if (length > limits.valueLength) {
    throw new VarveError(
      sqlState.program_limit_exceeded,
      `a value of length ${length} is too long (the limit is ${limits.valueLength})`,
    );
  }
}

/** Gathers a text from any number of pieces, and refuses one that is too long. */
export class TextBuilder {
  #done = '';
  #pieces: string[] = [];
  #length = 0;

  add(piece: string): this {
    this.#length += piece.length;
    checkValueLength(this.#length);
    spend(bytesPerPiece);
    if (this.#pieces.push(piece) === piecesPerChunk || this.#length - this.#done.length >= chunkLength) {
      this.#done = this.toString();
      this.#pieces = [];
    }
    return this;
  }

  toString(): string {
    reserve(2 * (this.#length - this.#done.length));
    return this.#done + this.#pieces.join('');
  }
}

export function joinText(parts: readonly string[], separator: string): string {
  let length = -separator.length;
  for (let i = 0; i < parts.length; i++) length += parts[i].length + separator.length;
  checkValueLength(length);
  // Joining keeps a list of the parts too.
  reserve(2 * Math.max(length, 0) + 16 * parts.length);
  return parts.join(separator);
}

/**
 * Converts a text a chunk at a time, never parting a character. `convert` is given the chunk and where it starts, and
 * must not need to know what follows.
 */
export function inChunks(text: string, convert: (chunk: string, start: number) => string): string {
  if (text.length <= chunkLength) return convert(text, 0);
  readText(text);
  const result = new TextBuilder();
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + chunkLength;
    if ((text.charCodeAt(end) & 0xfc00) === 0xdc00) end++;
    spend(16 * chunkLength);
    result.add(convert(text.slice(start, end), start));
  }
  return result.toString();
}

/** Replaces single characters. `pattern` has the flag `g`. */
export function replaceCharacters(text: string, pattern: RegExp, replacement: string): string {
  return inChunks(text, (chunk) => chunk.replace(pattern, replacement));
}

/** The runtime's search is quick for a part of up to this length, and may take the product of the lengths beyond it. */
const quickSearchLength = 250;

/** `text.indexOf(part, from)`. */
export function findText(text: string, part: string, from = 0): number {
  if (part.length <= quickSearchLength) return text.indexOf(part, from);
  const [head, tail] = [part.slice(0, quickSearchLength), part.slice(-quickSearchLength)];
  for (let at = text.indexOf(head, from); at >= 0; at = text.indexOf(head, at + 1)) {
    // The tail may be the rarer, so the search goes on from the first place that it allows.
    const allowed = text.indexOf(tail, at + part.length - tail.length);
    if (allowed < 0) break;
    at = allowed + tail.length - part.length;
    spend(part.length);
    if (text.slice(at, at + part.length) === part) return at;
  }
  return -1;
}

/** The parts between delimiters. An empty delimiter parts nothing. */
export function* fieldsOf(text: string, delimiter: string): Generator<string> {
  let from = 0;
  for (let at = delimiter === '' ? -1 : findText(text, delimiter); at >= 0; at = findText(text, delimiter, from)) {
    spend(bytesPerPiece);
    yield text.slice(from, at);
    from = at + delimiter.length;
  }
  yield text.slice(from);
}

/** Replaces each occurrence. Nothing in `replacement` has a special meaning. */
export function replaceText(text: string, target: string, replacement: string): string {
  let at = target === '' ? -1 : findText(readText(text), target);
  if (at < 0) return text;
  const result = new TextBuilder();
  let from = 0;
  for (; at >= 0; at = findText(text, target, from)) {
    result.add(text.slice(from, at)).add(replacement);
    from = at + target.length;
  }
  return result.add(text.slice(from)).toString();
}
