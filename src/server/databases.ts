/** What a server serves: one store under any name, or the databases of a folder. */
import type { Store } from '../api/store.ts';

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
