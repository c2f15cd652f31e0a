/**
 * A file that is made from a database. It is written under a temporary name, flushed, and then given its real name, so
 * a crash leaves all of it or none. Other users get no more access to it than they have to the database.
 */

import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { open } from 'node:fs/promises';
import { diskError, errorCode } from '../common/disk-error.ts';
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { nodeDisk } from '../level1/stores/node-disk.ts';
import type { Monitor } from './monitor.ts';

/** The errors of file systems that have no hard links. */
const cannotLink = new Set(['EPERM', 'ENOTSUP', 'ENOSYS', 'EMLINK']);

export class OutputFile {
  readonly name: string;
  readonly #input: string;
  readonly #monitor: Monitor;
  readonly #force: boolean;

  /** Checks the name now, so that a long operation does not fail on it at the end. */
  constructor(name: string, input: string, monitor: Monitor, force = false) {
    this.name = name;
    this.#input = input;
    this.#monitor = monitor;
    this.#force = force;
    this.#existing();
  }

  /** Gives the file's length. `approve` gets the temporary path of the finished file, and may throw to discard it. */
  async write(
    parts: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
    approve?: (path: string) => Promise<void>,
  ): Promise<number> {
    const signal = this.#monitor.interruption();
    const path = this.#existing() ?? this.name;
    const partial = `${path}.partial-${randomBytes(4).toString('hex')}`;
    let length = 0;
    try {
      const file = await open(partial, 'wx', (fs.statSync(this.#input).mode & 0o666) | 0o600);
      try {
        for await (const part of parts) {
          await file.writeFile(part);
          length += part.length;
          if (signal?.aborted)
            throw new VarveError(sqlState.query_canceled, `interrupted: "${this.name}" was not written`);
        }
        await file.sync();
        await approve?.(partial);
        await this.#publish(partial, path);
      } finally {
        await file.close();
        fs.rmSync(partial, { force: true });
      }
      nodeDisk.flushEntry(path);
      return length;
    } catch (cause) {
      throw errorCode(cause) === '' ? cause : diskError(cause, 'write', this.name);
    }
  }

  async #publish(partial: string, path: string): Promise<void> {
    if (this.#existing() === undefined) {
      try {
        // Unlike a rename, a link fails if someone has taken the name meanwhile.
        return fs.linkSync(partial, path);
      } catch (error) {
        const taken = errorCode(error) === 'EEXIST';
        if (taken && !this.#force) throw this.#taken();
        if (!taken && !cannotLink.has(errorCode(error))) throw error;
        return fs.renameSync(partial, path);
      }
    }
    // Lock the old file first. If a writer has it open, its commits would go to a file that no longer has a name.
    const old = nodeDisk.open(path, 'write');
    try {
      await old.lock();
      fs.renameSync(partial, path);
    } finally {
      old.close();
    }
  }

  /** The real path of the file that is to be replaced, if there is one. */
  #existing(): string | undefined {
    try {
      const stats = fs.statSync(this.name, { bigint: true, throwIfNoEntry: false });
      if (!stats) return undefined;
      const input = fs.statSync(this.#input, { bigint: true, throwIfNoEntry: false });
      if (stats.dev === input?.dev && stats.ino === input.ino) {
        throw new VarveError(sqlState.invalid_parameter_value, `"${this.name}" is the database that is being read`, {
          hint: 'Write to another name.',
        });
      }
      if (!stats.isFile())
        throw new VarveError(sqlState.wrong_object_type, `could not write "${this.name}": it is not a regular file`);
      if (!this.#force) throw this.#taken();
      return fs.realpathSync(this.name);
    } catch (cause) {
      throw diskError(cause, 'write', this.name);
    }
  }

  #taken(): VarveError {
    return new VarveError(sqlState.duplicate_file, `"${this.name}" already exists`, {
      hint: `Add ${this.#monitor.forceOption} to replace it.`,
    });
  }
}
