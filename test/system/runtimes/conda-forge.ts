/** Installs programs into this folder. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { folder } from './places.ts';

export function run(program: string, ...args: string[]): void {
  const { error, status } = spawnSync(program, args, { cwd: folder, stdio: 'inherit' });
  if (error) throw new Error(`The tests of runtimes need ${program}, which could not be run: ${error.message}`);
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed`);
}

export function fromCondaForge(place: string, program: string, ...wanted: string[]): void {
  const prefix = join(folder, place);
  if (existsSync(join(prefix, 'bin', program))) return;
  run('micromamba', 'create', '-qy', '-p', prefix, '-c', 'conda-forge', '--override-channels', ...wanted);
}
