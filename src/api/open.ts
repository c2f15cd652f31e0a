import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { checkText } from '../common/types/text.ts';
import { MemoryStore } from '../level1/stores/memory-store.ts';
import { Ledger } from '../txn/ledger.ts';
import { Store } from './store.ts';

export interface OpenOptions {
  /** `full`, the default: a commit is on disk before it is answered. `relaxed`: it has been handed to the system. */
  durability?: 'full' | 'relaxed';
  /** Takes no lock, and follows a live writer. */
  readOnly?: boolean;
  /** Several processes write this file. */
  shared?: boolean;
  /** `nats://host:port,…/stream`. The location is then the local copy. */
  cluster?: string;
  /** Recorded with each commit. The default is the operating system's user. */
  user?: string;
  /** Memory for stored data. The default is half the heap's limit, shared by all the stores that do not say. */
  cacheMB?: number;
}

const optionTypes = new Map(
  Object.entries({
    durability: 'string',
    readOnly: 'boolean',
    shared: 'boolean',
    cluster: 'string',
    user: 'string',
    cacheMB: 'number',
  }),
);

/** A misspelt option is refused: ignoring `readonly` would open the file for writing. */
function checkOptions(options: OpenOptions): void {
  if (typeof options !== 'object' || options === null)
    throw new VarveError(sqlState.invalid_parameter_value, 'the options must be an object');
  for (const [name, value] of Object.entries(options)) {
    const type = optionTypes.get(name);
    if (!type) {
      const hint = `The options are ${[...optionTypes.keys()].join(', ')}.`;
      throw new VarveError(sqlState.invalid_parameter_value, `open has no option "${name}"`, { hint });
    }
    if (value !== undefined && typeof value !== type)
      throw new VarveError(sqlState.invalid_parameter_value, `option ${name} must be a ${type}`);
  }
  const { durability = 'full', user = '' } = options;
  if (durability !== 'full' && durability !== 'relaxed') {
    throw new VarveError(
      sqlState.invalid_parameter_value,
      `durability must be "full" or "relaxed", not "${durability}"`,
    );
  }
  checkText(user);
  if (options.cacheMB !== undefined && !(options.cacheMB > 0 && Number.isFinite(options.cacheMB))) {
    throw new VarveError(sqlState.invalid_parameter_value, `cacheMB must be a number above 0, not ${options.cacheMB}`);
  }
  if (options.shared && options.cluster !== undefined) {
    throw new VarveError(sqlState.invalid_parameter_value, 'the options shared and cluster exclude each other', {
      hint: 'In a cluster, each process has a file of its own.',
    });
  }
}

/** Opens the database in a file, creating it unless `readOnly`. With no location, or `:memory:`, makes one in memory. */
export function open(location?: string, options: OpenOptions = {}): Promise<Store> {
  return openStore(location, options);
}

/** @internal `onReplay` is told where each commit begins that opening has to read. */
export async function openStore(
  location: string | undefined,
  options: OpenOptions,
  onReplay?: (position: number) => void,
): Promise<Store> {
  if (location !== undefined && (typeof location !== 'string' || location === '')) {
    throw new VarveError(sqlState.invalid_parameter_value, 'the location must be the path of a file', {
      hint: 'For a database in memory, call open() or open(undefined, options).',
    });
  }
  checkOptions(options);
  const platform = await import('../platform/node.ts');
  const path = location === ':memory:' && !platform.fileExists(location) ? undefined : location;
  const { cluster } = options;
  const shared = options.shared === true || cluster !== undefined;
  if (shared && path === undefined) {
    throw new VarveError(
      sqlState.invalid_parameter_value,
      `the option ${options.shared ? 'shared' : 'cluster'} needs the path of a file`,
    );
  }
  const { durability = 'full', readOnly = false, user = platform.defaultUser() } = options;
  const bytes =
    path === undefined
      ? MemoryStore.create()
      : await platform.openFile(path, { durability, readOnly, shared, cluster });
  const flushes = path !== undefined && (durability === 'full' || shared) && !readOnly;
  // A member of a cluster has its copy to itself, and writes to that even if it is read-only.
  const access = cluster !== undefined ? 'writer' : readOnly ? 'reader' : shared ? 'sharer' : 'writer';
  const storage = path === undefined ? undefined : await platform.storageFor(path, access, options.cacheMB);
  return Store.on(
    await Ledger.load(
      bytes,
      { host: platform.host, user, readOnly, flushes, shared },
      storage && { ...storage, onReplay },
    ),
  );
}
