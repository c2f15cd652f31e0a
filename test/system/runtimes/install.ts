/** Installs the runtimes into this folder: Bun and Deno from their makers' npm packages, and Node and PostgreSQL from conda-forge. */
import { join } from 'node:path';
import { fromCondaForge, run } from './conda-forge.ts';
import { nodeVersions, postgresVersions } from './places.ts';

if (!process.argv.includes('--only-postgres')) {
  run('npm', 'install', '--no-save', '--no-audit', '--no-fund');
  for (const version of nodeVersions) fromCondaForge(join('nodes', version), 'node', `nodejs=${version}`);
}
for (const version of postgresVersions) fromCondaForge(join('postgres', version), 'psql', `postgresql=${version}`);
