/** COPY's binary format: a signature, flags and an extension; each row as a count and its values; and a count of -1. */

import { ByteCursor, int16s, int32s, joined, sized } from '../../common/bytes.ts';
import { limits } from '../../common/limits.ts';
import { reserve } from '../../common/meter.ts';
import { fromBinary, toBinary } from '../../common/types/binary.ts';
import type { Field, Locale } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import type { ResultColumn } from '../../level4/prepared.ts';
import { badData } from './options.ts';
import type { Piece, RowReader } from './row-reader.ts';

const signature = Uint8Array.from('PGCOPY\n\xff\r\n\0', (character) => character.charCodeAt(0));

export const binaryHeader = joined([signature, int32s(0, 0)]);
export const binaryTrailer = int16s(-1);

export function binaryRow(row: Row, columns: readonly ResultColumn[], locale: Locale): Uint8Array {
  const values = columns.flatMap(({ type, position }) => sized(toBinary(type, row[position], locale)));
  return joined([int16s(columns.length), ...values]);
}

export class BinaryReader implements RowReader {
  line = 0;
  column: string | undefined;
  readonly #columns: readonly Field[];
  #input = new ByteCursor(new Uint8Array());
  /** What has come since, kept apart until there is enough: a long value would else be copied over and over. */
  #arrived: Uint8Array[] = [];
  #arrivedLength = 0;
  #reading: Generator<Row | undefined> | undefined;
  #ended = false;

  constructor(columns: readonly Field[]) {
    this.#columns = columns;
  }

  *rows(piece: Piece, last: boolean, locale: Locale): Generator<Row> {
    this.#arrived.push(typeof piece === 'string' ? new TextEncoder().encode(piece) : new Uint8Array(piece));
    this.#arrivedLength += this.#arrived[this.#arrived.length - 1].length;
    this.#ended = last;
    this.#reading ??= this.#read(locale);
    for (let step = this.#reading.next(); step.value; step = this.#reading.next()) yield step.value;
  }

  /** Yields until so many bytes are there, and tells whether they are. */
  *#has(length: number): Generator<undefined, boolean> {
    if (this.#input.remaining >= length) return true;
    while (this.#input.remaining + this.#arrivedLength < length && !this.#ended) yield;
    this.#input = new ByteCursor(joined([this.#input.take(this.#input.remaining), ...this.#arrived.splice(0)]));
    this.#arrivedLength = 0;
    return this.#input.remaining >= length;
  }

  *#sized(): Generator<undefined, Uint8Array | null> {
    if (!(yield* this.#has(4))) throw badData('unexpected EOF in COPY data');
    const length = this.#input.int32();
    if (length === -1) return null;
    if (length < 0 || length > limits.valueLength) throw badData('invalid field size');
    if (!(yield* this.#has(length))) throw badData('unexpected EOF in COPY data');
    reserve(2 * length);
    return this.#input.take(length);
  }

  *#read(locale: Locale): Generator<Row | undefined> {
    const known =
      (yield* this.#has(signature.length + 4)) && `${this.#input.take(signature.length)}` === `${signature}`;
    if (!known) throw badData('COPY file signature not recognized');
    if (this.#input.int32() >>> 16 !== 0) throw badData('unrecognized critical flags in COPY file header');
    yield* this.#sized();
    while (yield* this.#has(2)) {
      const count = this.#input.int16();
      if (count === -1) break;
      this.line++;
      if (count !== this.#columns.length)
        throw badData(`row field count is ${count}, expected ${this.#columns.length}`);
      const row: Value[] = [];
      for (const { name, type } of this.#columns) {
        this.column = name;
        row.push(fromBinary(type, yield* this.#sized(), locale));
      }
      this.column = undefined;
      yield row;
    }
    if (yield* this.#has(1)) throw badData('received copy data after EOF marker');
  }
}
