/** The lines typed into the shell, kept between runs. It is a convenience, so a file that cannot be used is no error. */
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Streams } from '../io.ts';

export const historySize = 1000;

export class ShellHistory {
  readonly #path: string | undefined;
  #afterPassword = false;

  constructor({ VARVE_HISTORY, HOME, USERPROFILE }: Streams['env']) {
    const home = HOME ?? USERPROFILE;
    this.#path = VARVE_HISTORY ?? (home && join(home, '.varve_history'));
  }

  /** Newest first. */
  load(): string[] {
    let lines: string[] = [];
    this.#withFile((path) => {
      const all = readFileSync(path, 'utf8').split('\n').filter(Boolean);
      lines = all.slice(-historySize);
      if (all.length > 2 * historySize) writeFileSync(path, `${lines.join('\n')}\n`);
    });
    return lines.reverse();
  }

  /** Leaves out a line that may hold a password. */
  add(line: string): void {
    if (line.trim() === '') return;
    const secret = this.#afterPassword || /\bpassword\b/i.test(line);
    this.#afterPassword = /\bpassword\s*$/i.test(line);
    if (!secret) this.#withFile((path) => appendFileSync(path, `${line}\n`, { mode: 0o600 }));
  }

  #withFile(use: (path: string) => void): void {
    try {
      if (this.#path) use(this.#path);
    } catch {
      // It is missing, or not ours to write.
    }
  }
}
