/** Runs the programs of this folder in processes with a small heap. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

/** Gives the path of a bundle that any runtime can run. It is under node_modules, to find the dependencies there. */
export function bundled(name: string): string {
  const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
  const outfile = path(`../../../node_modules/.cache/limits-${name}.mjs`);
  buildSync({
    entryPoints: [path(`${name}.ts`)],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
  });
  return outfile;
}

/** Far more than any statement here needs on a busy machine. */
const silenceMs = 90_000;

/** The lines of JSON that it wrote, and why it died if it did. One that falls silent is killed. */
export async function runChild(command: string, args: readonly string[], input = '') {
  const child = spawn('sh', ['-c', 'ulimit -c 0; exec "$@"', 'sh', command, ...args]);
  const closed = once(child, 'close');
  let errors = '';
  child.stderr.on('data', (text) => {
    errors += text;
  });
  child.stdin.end(input);
  const watchdog = setTimeout(() => child.kill('SIGKILL'), silenceMs);
  const lines = [];
  for await (const line of createInterface({ input: child.stdout })) {
    watchdog.refresh();
    lines.push(JSON.parse(line));
  }
  const [status, signal] = await closed;
  clearTimeout(watchdog);
  const death = status === 0 ? undefined : `${signal ?? status}: ${/FATAL.*/.exec(errors) ?? errors.slice(0, 500)}`;
  return { lines, death };
}
