/** The `NAME.varve` and `NAME.db` files of a folder, as databases that can be opened, added and removed. */
import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { silentMonitor } from '../admin/monitor.ts';
import { OutputFile } from '../admin/output-file.ts';
import { type OpenOptions, open } from '../api/open.ts';
import type { Store } from '../api/store.ts';
import { diskError } from '../common/disk-error.ts';
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { nodeDisk } from '../level1/stores/node-disk.ts';
import { removeSideFiles } from '../level1/stores/node-side-folder.ts';
import type { Databases } from './databases.ts';
import { loginRolesOf } from './login.ts';

/** The files by their databases' names. Links are left out. Sorting lets `a.varve` take the place of `a.db`. */
function filesIn(folder: string): Map<string, string> {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
    const files = entries.map(({ name }) => name).filter((name) => /.\.(varve|db)$/.test(name));
    return new Map(files.sort().map((file) => [parse(file).name, file]));
  } catch (error) {
    throw diskError(error, 'list', folder);
  }
}

/** What some system would take for a path, a hidden file or a device. Every system refuses it, so that folders can move. */
const unfitName = /[/\\:*?"<>|\p{Cc}]|^\.|^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/iu;

export function checkNewName(name: string): void {
  if (!unfitName.test(name)) return;
  throw new VarveError(sqlState.invalid_name, `"${name}" cannot be the name of a database`, {
    detail: 'It must serve as the name of a file, so it cannot begin with a dot or hold any of / \\ : * ? " < > |.',
  });
}

/** The name of an existing database is only ever looked up in the folder's own list, so it cannot lead out of it. */
export class Folder implements Databases {
  readonly readOnly: boolean;
  readonly #path: string;
  readonly #options: OpenOptions | undefined;
  readonly #opened = new Map<string, Promise<Store>>();
  /** Each is in progress, and never rejects. */
  readonly #removals = new Map<string, Promise<unknown>>();
  #lobby: Promise<Store> | undefined;

  constructor(path: string, options: OpenOptions | undefined) {
    this.readOnly = options?.readOnly === true;
    this.#path = path;
    this.#options = options;
  }

  names(): string[] {
    return [...filesIn(this.#path).keys()];
  }

  async find(name: string): Promise<Store | undefined> {
    while (this.#removals.has(name)) await this.#removals.get(name);
    const path = this.#opened.has(name) ? undefined : this.#pathOf(name);
    if (path !== undefined) {
      const opening = open(path, this.#options);
      this.#opened.set(name, opening);
      // The next client tries again: the file may only have been locked.
      opening.catch(() => this.#opened.delete(name));
    }
    return this.#opened.get(name);
  }

  /**
   * An empty, read-only database for the clients that connect to `postgres` in order to create their own. It asks for no
   * password, so there is none where every database does.
   */
  async lobby(): Promise<Store | undefined> {
    const names = new Set([...this.#opened.keys(), ...this.names()]);
    let isOpen = names.size === 0;
    for (const name of names) {
      const store = isOpen ? undefined : await this.find(name).catch(() => undefined);
      isOpen ||= store !== undefined && loginRolesOf(store).length === 0;
    }
    if (!isOpen) return undefined;
    this.#lobby ??= open(undefined, { readOnly: true });
    return this.#lobby;
  }

  /** The file appears whole or not at all, and others get no more access to it than to that of the database `like`. */
  async add(name: string, log: Iterable<Uint8Array>, like: string): Promise<void> {
    checkNewName(name);
    await new OutputFile(join(this.#path, `${name}.varve`), this.#pathOf(like) ?? this.#path, silentMonitor).write(log);
  }

  /** From this call on, nobody is given the store. It fails, and leaves the file, if another process is writing that. */
  remove(name: string, store: Store): Promise<void> {
    const removal = this.#remove(name, store).finally(() => this.#removals.delete(name));
    this.#removals.set(name, Promise.allSettled([removal]));
    return removal;
  }

  async close(): Promise<void> {
    const outcomes = await Promise.allSettled([...this.#opened.values(), this.#lobby]);
    await Promise.all(outcomes.map((outcome) => (outcome.status === 'fulfilled' ? outcome.value?.close() : undefined)));
  }

  #pathOf(name: string): string | undefined {
    const file = filesIn(this.#path).get(name);
    return file && join(this.#path, file);
  }

  async #remove(name: string, store: Store): Promise<void> {
    this.#opened.delete(name);
    await store.close();
    const path = this.#pathOf(name);
    if (path === undefined) return;
    try {
      const file = nodeDisk.open(path, 'write');
      try {
        await file.lock();
        removeSideFiles(path);
        nodeDisk.remove(path);
      } finally {
        file.close();
      }
      nodeDisk.flushEntry(path);
    } catch (error) {
      throw diskError(error, 'remove', path);
    }
  }
}
