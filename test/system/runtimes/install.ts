/** Installs the runtimes into this folder: Bun and Deno from their makers' npm packages, and Node and PostgreSQL from conda-forge. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { folder, nodeVersions, postgresVersions } from './places.ts';

function run(program: string, ...args: string[]): void {
  const { error, status } = spawnSync(program, args, { cwd: folder, stdio: 'inherit' });
  if (error) throw new Error(`The tests of runtimes need ${program}, which could not be run: ${error.message}`);
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed`);
}

function fromCondaForge(place: string, program: string, wanted: string): void {
  const prefix = join(folder, place);
  if (existsSync(join(prefix, 'bin', program))) return;
  run('micromamba', 'create', '-qy', '-p', prefix, '-c', 'conda-forge', '--override-channels', wanted);
}

if (!process.argv.includes('--only-postgres')) {
  run('npm', 'install', '--no-save', '--no-audit', '--no-fund');
  for (const version of nodeVersions) fromCondaForge(join('nodes', version), 'node', `nodejs=${version}`);
}
for (const version of postgresVersions) fromCondaForge(join('postgres', version), 'psql', `postgresql=${version}`);
