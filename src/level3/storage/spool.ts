/** Lists of rows in a temporary file, for work that does not fit in memory. Several may be written at once. */
import type { Value } from '../../common/values/value.ts';
import { ByteReader } from '../../level1/reader.ts';
import { type Extent, Segment, SegmentWriter } from '../../level1/side/segment.ts';
import type { TemporaryFiles } from '../../level1/side/side-folder.ts';
import { ByteWriter } from '../../level1/writer.ts';
import type { Row } from '../../level2/row.ts';
import { readValues } from './entry.ts';

const chunkBytes = 2 ** 14;

export class SpoolFile {
  readonly #to: SegmentWriter;

  constructor(files: TemporaryFiles) {
    this.#to = new SegmentWriter(Segment.temporary(files));
  }

  newSpool(): Spool {
    return new Spool(this.#to);
  }

  close(): void {
    this.#to.segment.file.close();
  }
}

export class Spool {
  /** For each chunk, how many rows there are up to its end. */
  readonly ends: number[] = [];
  readonly #to: SegmentWriter;
  #count = 0;
  #pending: ByteWriter | undefined;
  readonly #chunks: Extent[] = [];

  constructor(to: SegmentWriter) {
    this.#to = to;
  }

  add(row: readonly Value[]): void {
    this.#pending ??= new ByteWriter();
    const out = this.#pending;
    this.#count++;
    out.uint(row.length);
    for (let i = 0; i < row.length; i++) out.value(row[i] ?? null);
    if (out.length >= chunkBytes) this.#endChunk(out);
  }

  /** Lets go of the buffer. More rows may still be added. */
  rest(): void {
    if (this.#pending?.length) this.#endChunk(this.#pending);
    this.#pending = undefined;
  }

  /** The rows in the order in which they were added. No batch is empty. */
  *batches(): Generator<Row[], void> {
    this.rest();
    for (let i = 0; i < this.#chunks.length; i++) yield this.chunk(i);
  }

  chunk(index: number): Row[] {
    this.#to.drain();
    const reader = new ByteReader(this.#to.segment.chunk(this.#chunks[index]));
    const rows: Row[] = [];
    while (!reader.done) rows.push(readValues(reader, reader.uint()));
    return rows;
  }

  #endChunk(out: ByteWriter): void {
    this.#to.out.raw(out.view());
    this.#chunks.push(this.#to.endChunk());
    this.ends.push(this.#count);
    out.truncate(0);
  }
}
