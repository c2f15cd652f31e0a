/** Runs the command in this process, on streams and files of its own. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { onTestFinished } from 'vitest';
import { run } from '../../src/cli/program.ts';

/** A path in a folder that goes when the test ends. */
export function scratchPath(name = 'test.db') {
  const folder = mkdtempSync(join(tmpdir(), 'varve-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}

interface Setting {
  stdin?: Readable | string | Uint8Array;
  terminal?: boolean;
  env?: Record<string, string>;
  /** Stands for reading the terminal from within a statement. */
  readTyped?: () => Buffer | undefined;
  /** Every write to standard output fails with this code. */
  outputFails?: string;
}

/** The command while it runs. `seen` grows as it prints. */
export function startVarve(
  args: string[],
  { stdin = '', terminal = false, env = {}, readTyped, outputFails }: Setting = {},
) {
  const seen = { out: '', err: '' };
  const sink = (name: 'out' | 'err') => {
    const stream = new Writable({
      write(chunk, _, done) {
        if (name === 'out' && outputFails) return done(Object.assign(new Error(outputFails), { code: outputFails }));
        seen[name] += chunk;
        done();
      },
    });
    return Object.assign(stream, { isTTY: terminal });
  };
  const input = stdin instanceof Readable ? stdin : Readable.from([Buffer.from(stdin)]);
  const controller = new AbortController();
  const streams = { stdin: Object.assign(input, { isTTY: terminal }), stdout: sink('out'), stderr: sink('err'), env };
  const ended = run(args, { ...streams, readTyped, interruption: () => controller.signal }).then((status) => ({
    status,
    ...seen,
  }));
  return { seen, ended, interrupt: () => controller.abort() };
}

export function varve(args: string[], setting?: Setting) {
  return startVarve(args, setting).ended;
}

export function jsonLines(text: string) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
