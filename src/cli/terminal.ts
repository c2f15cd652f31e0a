/** Reads the keyboard without the event loop, which gets no turn while one long call runs. */
import { constants, openSync, readSync } from 'node:fs';

let terminal: number | undefined;

/** What has been typed and not yet read. It never waits, and gives nothing where the terminal cannot be read so. */
export function readTyped(): Buffer | undefined {
  // Windows has no such flag, and a read would wait.
  if (!constants.O_NONBLOCK) return undefined;
  try {
    terminal ??= openSync('/dev/tty', constants.O_RDONLY | constants.O_NONBLOCK);
    const bytes = Buffer.alloc(256);
    const count = readSync(terminal, bytes);
    return count > 0 ? bytes.subarray(0, count) : undefined;
  } catch {
    // Nothing was typed, or the process has no terminal.
    return undefined;
  }
}
