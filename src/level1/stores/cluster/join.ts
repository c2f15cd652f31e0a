/** Brings a file and a stream together: seeds an empty stream, fetches a missing copy, or finds where a copy left off. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { encodeHeader, type Header, isBlank, type LogBytes, newLineage, readHeader } from '../../header.ts';
import { type CheckedUpTo, Log } from '../../log.ts';
import type { Disk } from '../disk.ts';
import { FileStore, type FileStoreOptions } from '../file-store.ts';
import { LogFile } from '../log-file.ts';
import { MemoryStore } from '../memory-store.ts';
import type { Channel } from './channel.ts';
import { checkOverlap, divergedCopy, Replica, refusedCopy } from './replica.ts';
import { isLastPart } from './stream.ts';

export interface JoinOptions extends FileStoreOptions {
  /** Leaves the stream as it is. */
  readonly readOnly?: boolean;
  /** Finds a commit up to which the copy need not be checked. */
  readonly checkedUpTo?: CheckedUpTo;
}

/** How long an unfinished seed must lie still before its writer is taken for dead. */
const seedPauseMs = 2000;

function holdsNothing(disk: Disk, path: string): boolean {
  const file = new LogFile(disk, path, 'write');
  try {
    return isBlank(file);
  } finally {
    file.close(0);
  }
}

/** The whole log goes as one append, so nobody can build on a part of it. */
async function seed(channel: Channel, after: number, log: LogBytes, length: number): Promise<void> {
  const read = (from: number, to: number): Uint8Array => {
    const bytes = new Uint8Array(to - from);
    log.read(from, bytes);
    return bytes;
  };
  for (const part of channel.partsOf(0, length, read)) {
    if ((await channel.put(after + 1 + part.index, part)) !== 'stored') return;
  }
}

/** The header of the stream's log. While there is none, `sow` is called with the number of the last message. */
async function headerOf(channel: Channel, disk: Disk, sow: (after: number) => Promise<void>): Promise<Header> {
  for (let before = 0; ; ) {
    const last = await channel.last();
    const found = await channel.lastBefore(1, last);
    if (found && isLastPart(found.part)) {
      const { sequence, part } = found;
      const first = part.index === 0 ? part : await channel.get(sequence - part.index);
      if (!first) throw new VarveError(sqlState.data_corrupted, `${channel.stream.name} has lost the start of its log`);
      return readHeader(MemoryStore.from(first.bytes));
    }
    if (last === before) await sow(last);
    else await new Promise<void>((resolve) => disk.after(seedPauseMs, resolve, true));
    before = last;
  }
}

/** The checksums form a chain, so a copy that agrees with the stream at its end agrees all the way. */
async function resume(channel: Channel, copy: FileStore, length: number): Promise<Replica> {
  const { name } = channel.stream;
  const last = await channel.last();
  const found = await channel.lastBefore(length, last);
  if (!found || !isLastPart(found.part) || found.part.end < length) throw divergedCopy(copy.name, name);
  const { sequence, part } = found;
  checkOverlap(copy, length, part, name);
  const from =
    part.end === length ? { sequence, end: length } : { sequence: sequence - part.index - 1, end: part.start };
  const replica = new Replica(channel, copy, { ...from, length, held: found });
  await replica.reach(last);
  return replica;
}

export async function join(channel: Channel, disk: Disk, path: string, options: JoinOptions): Promise<Replica> {
  const { name } = channel.stream;
  const headerWith = (log: LogBytes, length: number): Promise<Header> =>
    headerOf(channel, disk, (after) => {
      if (!options.readOnly) return seed(channel, after, log, length);
      throw new VarveError(sqlState.object_not_in_prerequisite_state, `${name} holds no database yet`, {
        hint: 'Open it for writing once.',
      });
    });
  // A new copy takes its header from the stream, so that of several that start together none has an id of its own.
  const blank = encodeHeader(newLineage());
  const given = holdsNothing(disk, path) ? await headerWith(MemoryStore.from(blank), blank.length) : undefined;
  const copy = await FileStore.open(disk, path, given ? { ...options, lineage: given } : options);
  const { header, position: length } = await Log.open(copy, () => undefined, options.checkedUpTo);
  try {
    const { id, generation } = given ?? (await headerWith(copy, length));
    if (id.join() !== header.id.join()) throw refusedCopy(path, `is a copy of another database than ${name}`);
    if (generation !== header.generation) throw refusedCopy(path, `and ${name} differ by a compaction`);
    return await resume(channel, copy, length);
  } catch (error) {
    await copy.close();
    throw error;
  }
}
