import { checkArguments } from './arguments.ts';
import { positionAt } from './log/commit-index.ts';
import { digestOf, formatDigest } from './log/digest.ts';
import { LogView } from './log/log-view.ts';
import { type Monitor, silentMonitor } from './monitor.ts';

export interface DigestOptions {
  /** Digest the log up to this position or time. The default is the last commit. */
  at?: number | Date | string;
}

/** Gives `POSITION:SHA256`, with which `verify` can show later that the log before that position has not changed. */
export function digest(file: string, options?: DigestOptions): Promise<string>;
/** @internal */
export function digest(file: string, options: DigestOptions, monitor: Monitor): Promise<string>;
export async function digest(
  file: string,
  options: DigestOptions = {},
  monitor: Monitor = silentMonitor,
): Promise<string> {
  checkArguments('digest', { file }, options, { at: 'point' });
  return LogView.with(file, monitor, async (view) =>
    formatDigest(await digestOf(view, await positionAt(view, options.at))),
  );
}
