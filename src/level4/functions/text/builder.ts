import { checkValueLength } from '../../../common/types/text.ts';

const piecesPerChunk = 4096;

/** Gathers a text from any number of pieces, in little more memory than the text, and refuses one that is too long. */
export class TextBuilder {
  #done = '';
  #pieces: string[] = [];
  #length = 0;

  add(piece: string): this {
    this.#length += piece.length;
    checkValueLength(this.#length);
    if (this.#pieces.push(piece) === piecesPerChunk) {
      this.#done = this.toString();
      this.#pieces = [];
    }
    return this;
  }

  toString(): string {
    return this.#done + this.#pieces.join('');
  }
}
