/** The runtimes that `npm run runtimes` installs into this folder. */
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export interface Runtime {
  readonly name: string;
  /** The path of the program. */
  readonly command: string;
  /** What goes before the path of a script. */
  readonly args: readonly string[];
}

function installed(name: string, path: string, ...args: string[]): Runtime {
  const command = fileURLToPath(new URL(`node_modules/${path}`, import.meta.url));
  if (!existsSync(command)) throw new Error(`${name} is not installed. Run: npm run runtimes`);
  return { name, command, args };
}

export const runtimes: readonly Runtime[] = [
  installed('Node 20', 'node20/bin/node'),
  installed('Node 22', 'node22/bin/node'),
  installed('Node 24', 'node24/bin/node'),
  installed('Bun', 'bun/bin/bun.exe', '--no-install'),
  installed('Deno', 'deno/deno', 'run', '--allow-all', '--no-lock'),
];
