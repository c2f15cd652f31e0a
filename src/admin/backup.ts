import { checkArguments } from './arguments.ts';
import { positionAt } from './log/commit-index.ts';
import { LogView } from './log/log-view.ts';
import { type Monitor, silentMonitor } from './monitor.ts';
import { OutputFile } from './output-file.ts';

export interface BackupOptions {
  /** Copy the log up to this position or time. The default is the last commit. */
  at?: number | Date | string;
  /** Replace `out` if it exists. */
  force?: boolean;
}

export interface BackupResult {
  /** The position of the last commit in the copy, which is also its length in bytes. */
  position: number;
}

/** Checks the log's checksums and copies it, with its history, to `out`. */
export function backup(file: string, out: string, options?: BackupOptions): Promise<BackupResult>;
/** @internal */
export function backup(file: string, out: string, options: BackupOptions, monitor: Monitor): Promise<BackupResult>;
export async function backup(
  file: string,
  out: string,
  options: BackupOptions = {},
  monitor: Monitor = silentMonitor,
): Promise<BackupResult> {
  checkArguments('backup', { file, out }, options, { at: 'point', force: 'boolean' });
  return LogView.with(file, monitor, async (view) => {
    const output = new OutputFile(out, file, monitor, options.force);
    const position = await positionAt(view, options.at);
    await view.reading('Copying', () => output.write(view.chunks(0, position)), position);
    return { position };
  });
}
