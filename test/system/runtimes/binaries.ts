/** The runtimes that `npm run runtimes` installs into this folder. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { folder, nodeVersions } from './places.ts';

export interface Runtime {
  readonly name: string;
  /** The path of the program. */
  readonly command: string;
  /** What goes before the path of a script. */
  readonly args: readonly string[];
}

function installed(name: string, path: string, ...args: string[]): Runtime {
  const command = join(folder, path);
  if (!existsSync(command)) throw new Error(`${name} is not installed. Run: npm run runtimes`);
  return { name, command, args };
}

export const runtimes: readonly Runtime[] = [
  ...nodeVersions.map((version) => installed(`Node ${version}`, `nodes/${version}/bin/node`)),
  installed('Bun', 'node_modules/bun/bin/bun.exe', '--no-install'),
  installed('Deno', 'node_modules/deno/deno', 'run', '--allow-all', '--no-lock'),
];
