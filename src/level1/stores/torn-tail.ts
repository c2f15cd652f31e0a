/** Sets aside what a crash left after the last sound commit. No byte is dropped before its copy is on disk. */
import { diskError, errorCode } from '../../common/disk-error.ts';
import { copyRange, type Disk, type DiskFile } from './disk.ts';
import type { LogFile } from './log-file.ts';

export interface TornTail {
  /** Where the log now ends. */
  readonly position: number;
  readonly length: number;
  /** The file that holds the bytes. */
  readonly savedTo: string;
  /** All of that as a sentence, for a warning. */
  readonly message: string;
}

export function setAside(disk: Disk, log: LogFile, position: number, end: number): TornTail {
  try {
    const savedTo = save(disk, log.handle, position, end);
    // A tail that has grown meanwhile was a write under way, by a writer that knows the file by another name.
    if (log.verify() !== end) throw log.extended();
    log.handle.truncate(position);
    // Or a second crash could bring the old bytes back among new frames.
    log.handle.flush();
    const length = end - position;
    const message = `"${log.name}" ended in an unfinished write: ${length} bytes from position ${position} were moved to "${savedTo}"`;
    return { position, length, savedTo, message };
  } catch (cause) {
    throw diskError(cause, 'set aside the unfinished write at the end of', log.name);
  }
}

function save(disk: Disk, log: DiskFile, position: number, end: number): string {
  const copy = createUnique(disk, `${log.path}.torn-${position}`);
  try {
    copyRange(log, position, end, copy, 0);
    copy.flush();
  } catch (error) {
    copy.close();
    disk.remove(copy.path);
    throw error;
  }
  copy.close();
  disk.flushEntry(copy.path);
  return copy.path;
}

function createUnique(disk: Disk, path: string): DiskFile {
  for (let attempt = 1; ; attempt++) {
    try {
      return disk.open(attempt === 1 ? path : `${path}-${attempt}`, 'create');
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
  }
}
