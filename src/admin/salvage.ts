import { checkArguments } from './arguments.ts';
import { LogView } from './log/log-view.ts';
import { type Monitor, silentMonitor } from './monitor.ts';
import { OutputFile } from './output-file.ts';
import { findSoundPrefix } from './salvage/sound-prefix.ts';

export interface SalvageOptions {
  /** Replace `out` if it exists. */
  force?: boolean;
}

export interface SalvageResult {
  /** The position of the last commit that was copied. */
  position: number;
  /** The number of commits that were copied. */
  commits: number;
  omitted: {
    bytes: number;
    /** Commits after the damage, which `varve log` can still show. */
    intactCommits: number;
    /** A description of each stretch of those bytes, in order. */
    descriptions: string[];
  };
}

/** Copies to `out` the commits before the first one that is damaged or cannot be replayed. */
export function salvage(file: string, out: string, options?: SalvageOptions): Promise<SalvageResult>;
/** @internal */
export function salvage(file: string, out: string, options: SalvageOptions, monitor: Monitor): Promise<SalvageResult>;
export async function salvage(
  file: string,
  out: string,
  options: SalvageOptions = {},
  monitor: Monitor = silentMonitor,
): Promise<SalvageResult> {
  checkArguments('salvage', { file, out }, options, { force: 'boolean' });
  return LogView.with(file, monitor, async (view) => {
    const output = new OutputFile(out, file, monitor, options.force);
    const { position, commits, ...rest } = await view.reading('Replaying', () => findSoundPrefix(view));
    await view.reading('Copying', () => output.write(view.chunks(0, position)), position);
    return { position, commits, omitted: { bytes: view.length - position, ...rest } };
  });
}
