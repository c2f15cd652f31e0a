/** What a server serves: one store under any name, or the `NAME.varve` and `NAME.db` files of a folder. */
import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { type OpenOptions, open } from '../api/open.ts';
import type { Store } from '../api/store.ts';
import { diskError } from '../common/disk-error.ts';

export interface Databases {
  /** Empty where any name will do. */
  names(): string[];
  find(name: string): Promise<Store | undefined>;
  /** Closes the stores that it opened. */
  close(): Promise<void>;
}

export function oneDatabase(store: Store): Databases {
  return { names: () => [], find: async () => store, close: async () => undefined };
}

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

/** A client's name is only ever looked up in the folder's own list, so it cannot lead out of it. */
export function folderOfDatabases(folder: string, options: OpenOptions | undefined): Databases {
  const opened = new Map<string, Promise<Store>>();
  return {
    names: () => [...filesIn(folder).keys()],
    async find(name): Promise<Store | undefined> {
      const file = opened.has(name) ? undefined : filesIn(folder).get(name);
      if (file !== undefined) {
        const opening = open(join(folder, file), options);
        opened.set(name, opening);
        // The next client tries again: the file may only have been locked.
        opening.catch(() => opened.delete(name));
      }
      return opened.get(name);
    },
    async close(): Promise<void> {
      const outcomes = await Promise.allSettled(opened.values());
      await Promise.all(
        outcomes.map((outcome) => (outcome.status === 'fulfilled' ? outcome.value.close() : undefined)),
      );
    },
  };
}
