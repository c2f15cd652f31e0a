/**
 * The start of a log: magic, format version, database id, generation, the ancestors' length, padding and a CRC.
 *
 * Frames are multiples of 8 bytes and the header is 48 + generation mod 8, so a commit position of a log is never a
 * commit position of the log that was compacted from it.
 */
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { crc32 } from './crc32.ts';
import { alignment, checksumBytes } from './frame.ts';
import { getUint32, setUint32 } from './uint32.ts';

const formatVersion = 1;
/** `\x89Varve\r\n`: a transfer that strips the high bit or rewrites line ends spoils it. */
const magic = [0x89, 0x56, 0x61, 0x72, 0x76, 0x65, 0x0d, 0x0a];
const signature = Uint8Array.of(...magic, formatVersion, 0, 0, 0);
const offsets = { version: 8, id: 12, generation: 28, ancestorLength: 32 } as const;
const idBytes = 16;
const baseLength = 48;

const maxHeaderLength = baseLength + alignment - 1;

/** What tells one log from another. */
export interface Lineage {
  readonly id: Uint8Array;
  /** How many compactions lie behind this log. */
  readonly generation: number;
  /** The greatest length that a log from which this one descends had reached. */
  readonly ancestorLength: number;
}

export interface Header extends Lineage {
  /** Its length, which is the position of the empty database. */
  readonly length: number;
  readonly checksum: number;
}

/** Anything that holds the bytes of a log. */
export interface LogBytes {
  /** For messages: the path of a file. */
  readonly name: string;
  /** Fills `target` from `position` and returns the count of bytes, which falls short only at the end of the log. */
  read(position: number, target: Uint8Array): number;
}

export function newLineage(): Lineage {
  return { id: crypto.getRandomValues(new Uint8Array(idBytes)), generation: 0, ancestorLength: 0 };
}

/** The lineage of a compacted copy of a log that has reached `length`. */
export function nextLineage({ id, generation, ancestorLength }: Lineage, length: number): Lineage {
  return { id, generation: generation + 1, ancestorLength: Math.max(ancestorLength, length) };
}

export function encodeHeader({ id, generation, ancestorLength }: Lineage): Uint8Array {
  const bytes = new Uint8Array(baseLength + (generation % alignment));
  bytes.set(signature);
  bytes.set(id, offsets.id);
  setUint32(bytes, offsets.generation, generation);
  setUint32(bytes, offsets.ancestorLength, ancestorLength);
  setUint32(bytes, offsets.ancestorLength + 4, ancestorLength / 2 ** 32);
  const end = bytes.length - checksumBytes;
  setUint32(bytes, end, crc32(0, bytes, 0, end));
  return bytes;
}

/** Reads the header, and refuses by name whatever is not a log that this version can read. */
export function readHeader(source: LogBytes): Header {
  const bytes = firstBytes(source);
  // The checksum is taken over the expected signature, to tell a damaged signature from a foreign or newer one.
  const header = decode(bytes);
  const signed = signature.every((byte, i) => bytes[i] === byte);
  if (header && signed) return header;
  if (!header && !magic.every((byte, i) => bytes[i] === byte)) {
    throw new VarveError(sqlState.data_corrupted, `"${source.name}" is not a Varve database`);
  }
  const version = getUint32(bytes, offsets.version);
  if (!header && version > formatVersion) {
    const message = `"${source.name}" has format version ${version}, and this Varve reads version ${formatVersion}`;
    throw new VarveError(sqlState.feature_not_supported, message, { hint: 'Open it with a newer release of Varve.' });
  }
  throw new VarveError(sqlState.data_corrupted, `"${source.name}" is corrupt at position 0: its header is damaged`);
}

/** Whether this is nothing, or what a crash leaves of a new log's header: a part of it, perhaps ending in zeros. */
export function isBlank(source: LogBytes): boolean {
  const bytes = firstBytes(source);
  if (bytes.length > baseLength || decode(bytes)) return false;
  const written = Math.min(bytes.findLastIndex((byte) => byte !== 0) + 1, signature.length);
  return bytes.subarray(0, written).every((byte, i) => byte === signature[i]);
}

function firstBytes(source: LogBytes): Uint8Array {
  const bytes = new Uint8Array(maxHeaderLength);
  return bytes.subarray(0, source.read(0, bytes));
}

function decode(bytes: Uint8Array): Header | undefined {
  if (bytes.length < baseLength) return undefined;
  const generation = getUint32(bytes, offsets.generation);
  const length = baseLength + (generation % alignment);
  if (bytes.length < length) return undefined;
  const end = length - checksumBytes;
  const checksum = crc32(crc32(0, signature, 0, signature.length), bytes, signature.length, end);
  if (checksum !== getUint32(bytes, end)) return undefined;
  const ancestorLength =
    getUint32(bytes, offsets.ancestorLength) + getUint32(bytes, offsets.ancestorLength + 4) * 2 ** 32;
  return { id: bytes.slice(offsets.id, offsets.id + idBytes), generation, ancestorLength, length, checksum };
}
