import { checkArguments } from './arguments.ts';
import { dumpScript } from './dump/script.ts';
import { nextTurn } from './event-loop.ts';
import { openForReading } from './log/load.ts';
import { type Monitor, silentMonitor } from './monitor.ts';
import { AdminSession } from './sql/admin-session.ts';

export interface DumpOptions {
  /** Dump the database as it was at this position or time. The default is the last commit. */
  at?: number | Date | string;
  /** Write rows as COPY, which `varve sql` and psql load faster than INSERT. */
  copy?: boolean;
  /** Leave out the rows and the values of sequences. */
  schemaOnly?: boolean;
  /** Write roles, owners and grants. The default is true. */
  roles?: boolean;
}

/** The length, in UTF-16 units, at which text is handed on and the event loop gets a turn. */
const chunkLength = 2 ** 16;

/** Gives SQL that Varve and PostgreSQL both load, in chunks of whole lines. The file is opened at the first chunk. */
export function dump(file: string, options?: DumpOptions): AsyncIterable<string>;
/** @internal */
export function dump(file: string, options: DumpOptions, monitor: Monitor): AsyncGenerator<string, void>;
export async function* dump(
  file: string,
  options: DumpOptions = {},
  monitor: Monitor = silentMonitor,
): AsyncGenerator<string, void> {
  checkArguments('dump', { file }, options, { at: 'point', copy: 'boolean', schemaOnly: 'boolean', roles: 'boolean' });
  const { at, copy = false, schemaOnly = false, roles = true } = options;
  const notices: string[] = [];
  const store = await openForReading(file, at, monitor);
  try {
    let chunk = '';
    for (const text of dumpScript(new AdminSession(store), { copy, schemaOnly, roles }, notices)) {
      if (chunk.length >= chunkLength) {
        yield chunk;
        chunk = '';
        await nextTurn();
      }
      chunk += text;
    }
    yield chunk;
  } finally {
    await store.close();
  }
  for (const message of notices) await monitor.notify({ severity: 'NOTICE', message });
}
