/**
 * A segment is a file of chunks, written once from front to back. Each chunk ends in a checksum that is keyed by the
 * segment's name and the chunk's offset, so a chunk from another file or another place fails like a damaged one.
 */
import { diskError } from '../../common/disk-error.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { checksumBytes } from '../frame.ts';
import { getUint32, setUint32 } from '../uint32.ts';
import { ByteWriter } from '../writer.ts';
import type { SideFile, TemporaryFiles } from './side-folder.ts';

/** Where a chunk is. The length includes the checksum. */
export interface Extent {
  readonly offset: number;
  readonly length: number;
}

/** A segment could not be read as it was written. Whoever can make its contents again catches this. */
export class SegmentDamage extends VarveError {
  readonly segment: Segment;

  constructor(segment: Segment, reason: string) {
    super(sqlState.io_error, `${segment.isTemporary ? 'a temporary file' : `segment ${segment.name}`} ${reason}`);
    this.segment = segment;
  }
}

const bufferBytes = 2 ** 18;

export function newSegmentName(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export class Segment {
  /** Sixteen random hexadecimal digits. */
  readonly name: string;
  /** A copy may take its place. */
  file: SideFile;
  isTemporary: boolean;
  readonly #files: TemporaryFiles;
  readonly #salt: number;

  constructor(files: TemporaryFiles, name: string, file: SideFile, isTemporary: boolean) {
    this.name = name;
    this.file = file;
    this.isTemporary = isTemporary;
    this.#files = files;
    this.#salt = Number.parseInt(name.slice(0, 8), 16);
  }

  static temporary(files: TemporaryFiles): Segment {
    try {
      return new Segment(files, newSegmentName(), files.temporary(), true);
    } catch (cause) {
      throw diskError(cause, 'create', 'a temporary file');
    }
  }

  /** A chunk in a buffer of its own, without its checksum. */
  chunk({ offset, length }: Extent): Uint8Array {
    const bytes = new Uint8Array(length);
    this.readUnchecked(offset, bytes);
    this.check(offset, bytes, 0, length);
    return bytes.subarray(0, length - checksumBytes);
  }

  /** For reading several chunks at once. Each must pass `check` before it is used. */
  readUnchecked(offset: number, target: Uint8Array): void {
    let count: number;
    try {
      count = this.file.read(offset, target);
    } catch (cause) {
      throw new SegmentDamage(this, `could not be read: ${cause instanceof Error ? cause.message : cause}`);
    }
    if (count < target.length) throw new SegmentDamage(this, 'has been cut short');
  }

  /** `start` and `end` bound, in `bytes`, the chunk that the file has at `offset`. */
  check(offset: number, bytes: Uint8Array, start: number, end: number): void {
    const last = end - checksumBytes;
    if (this.checksumOf(offset, bytes.subarray(start, last)) === getUint32(bytes, last)) return;
    throw new SegmentDamage(this, `is damaged at offset ${offset}`);
  }

  checksumOf(offset: number, bytes: Uint8Array): number {
    return this.#files.checksum((this.#salt ^ offset) >>> 0, bytes);
  }
}

export class SegmentWriter {
  readonly segment: Segment;
  /** Write a chunk's bytes here, and then call `endChunk`. */
  readonly out = new ByteWriter();
  #written = 0;
  #chunkStart = 0;

  constructor(segment: Segment) {
    this.segment = segment;
  }

  /** The bytes so far, in the file and on their way to it. */
  get length(): number {
    return this.#written + this.out.length;
  }

  /** The bytes of the chunk under way. */
  get chunkLength(): number {
    return this.out.length - this.#chunkStart;
  }

  endChunk(): Extent {
    const { out } = this;
    const offset = this.#written + this.#chunkStart;
    const checksum = this.segment.checksumOf(offset, out.buffer.subarray(this.#chunkStart, out.length));
    out.zeros(checksumBytes);
    setUint32(out.buffer, out.length - checksumBytes, checksum);
    const length = this.chunkLength;
    this.#chunkStart = out.length;
    if (out.length >= bufferBytes) this.drain();
    return { offset, length };
  }

  /** Call it between chunks, before any is read. */
  drain(): void {
    const { segment, out } = this;
    try {
      if (out.length > 0) segment.file.append(out.view());
    } catch (cause) {
      throw diskError(cause, 'write to', segment.isTemporary ? 'a temporary file' : segment.name);
    }
    this.#written += out.length;
    this.#chunkStart = 0;
    out.truncate(0);
  }
}
