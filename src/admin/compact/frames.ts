/** Writes records as the bytes of a new log, in frames of a bounded size that all have one time. */
import { FrameBatch } from '../../level1/batch.ts';
import { encodeHeader, type Lineage, readHeader } from '../../level1/header.ts';
import { MemoryStore } from '../../level1/stores/memory-store.ts';
import { type PhysicalRecord, writeRecord } from '../../level2/records.ts';

const frameBytes = 2 ** 22;

export interface Author {
  readonly time: number;
  readonly user: string;
}

/**
 * Each frame records that all earlier ones are on disk, which is true by the time the file is published. The last frame
 * is empty: without it, damage to the rows would pass for a torn tail, and the database would open without them.
 */
export function* logOf(
  lineage: Lineage,
  records: Iterable<PhysicalRecord>,
  author: Author,
): Generator<Uint8Array, void> {
  const header = encodeHeader(lineage);
  const { length, checksum } = readHeader(MemoryStore.from(header));
  const batch = new FrameBatch(checksum, { position: length, time: 0, checksum }, length);
  const begin = (): number => batch.begin(author.time, author.user, '');
  const seal = (): Uint8Array => {
    const position = batch.finish();
    const bytes = batch.bytes().slice();
    batch.reset(batch.tip, position);
    begin();
    return bytes;
  };
  yield header;
  begin();
  for (const record of records) {
    if (batch.body.length >= frameBytes) yield seal();
    writeRecord(batch.body, record);
  }
  yield seal();
  yield seal();
}
