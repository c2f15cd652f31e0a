/** What a server serves: one store under any name, or the `NAME.varve` files of a folder. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type OpenOptions, open } from '../api/open.ts';
import type { Store } from '../api/store.ts';
import { diskError } from '../level1/stores/disk.ts';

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

const extension = '.varve';

/** A client's name is only ever compared with the folder's own list, which leaves out links. So it cannot lead out. */
export function folderOfDatabases(folder: string, options: OpenOptions | undefined): Databases {
  const opened = new Map<string, Promise<Store>>();
  const names = (): string[] => {
    try {
      const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
      return files.flatMap(({ name }) => (name.endsWith(extension) ? [name.slice(0, -extension.length)] : [])).sort();
    } catch (error) {
      throw diskError(error, 'list', folder);
    }
  };
  return {
    names,
    async find(name): Promise<Store | undefined> {
      if (!opened.has(name) && names().includes(name)) {
        const opening = open(join(folder, name + extension), options);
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
