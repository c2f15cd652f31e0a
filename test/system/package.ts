/** The package as `npm pack` makes it. */
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const sources = ['package.json', 'tsconfig.json', 'src', 'scripts', 'docs', 'README.md', 'CONTRIBUTING.md', 'LICENSE'];

/** Unpacks it into a project's `node_modules`, without its dependencies, and gives its folder. */
export function installPackage(project: string) {
  // Packing builds dist/ anew, so it is done in a copy, out of the way of other tests.
  const copy = mkdtempSync(join(tmpdir(), 'varve-pack-'));
  try {
    for (const name of sources) {
      cpSync(name, join(copy, name), { recursive: true });
    }
    symlinkSync(resolve('node_modules'), join(copy, 'node_modules'), 'junction');
    const tarball = execFileSync('npm', ['pack', '--silent'], { cwd: copy, encoding: 'utf8' }).trim();
    const installed = join(project, 'node_modules/varve');
    mkdirSync(installed, { recursive: true });
    execFileSync('tar', ['-xzf', join(copy, tarball), '--strip-components=1', '-C', installed]);
    return installed;
  } finally {
    rmSync(copy, { recursive: true });
  }
}
