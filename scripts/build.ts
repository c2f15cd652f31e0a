/**
 * Builds dist/. Every file that package.json names under `exports`, `bin` or `browser` is an entry: dist/x/y.js is
 * made from src/x/y.ts, so a new entry needs only its line there. Entries share their code through chunks, which
 * keeps one copy of the engine in a process, and Node loads a few bundles far faster than hundreds of modules.
 */
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { exports, bin, browser, dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** What the engine itself imports is bundled with it: loading these on their own nearly doubles the time to start. */
const bundled = ['immutable', '@noble/hashes'];

/** The names, such as `cli/bin`, of the scripts that some fields of package.json refer to. */
function entriesIn(fields: unknown): string[] {
  return [...new Set(Array.from(JSON.stringify(fields).matchAll(/dist\/([^"]+)\.js"/g), ([, name]) => name))];
}

/** Ships only the declarations that the exports reach. */
function declare(entries: readonly string[]): void {
  const all = mkdtempSync(join(tmpdir(), 'varve-types-'));
  try {
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, '--emitDeclarationOnly', '--noCheck', '--outDir', all], { stdio: 'inherit' });
    const reached = new Set(entries);
    for (const name of reached) {
      const text = readFileSync(join(all, `${name}.d.ts`), 'utf8');
      // A user's `lib` may be older than `await using`.
      const lib = text.includes('Symbol.asyncDispose') ? '/// <reference lib="esnext.disposable" />\n' : '';
      mkdirSync(join('dist', dirname(name)), { recursive: true });
      writeFileSync(join('dist', `${name}.d.ts`), lib + text);
      for (const [, path] of text.matchAll(/(?:from |import\()['"](\.[^'"]*)\.ts['"]/g)) {
        reached.add(join(dirname(name), path));
      }
    }
  } finally {
    rmSync(all, { recursive: true });
  }
}

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: entriesIn([exports, bin, browser]).map((name) => `src/${name}.ts`),
  outbase: 'src',
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.20',
  mainFields: ['module', 'main'],
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !bundled.includes(name)),
  // Parsing is most of the time to start. `node --enable-source-maps` gives stack traces their names back.
  minify: true,
  sourcemap: true,
  sourcesContent: false,
  lineLimit: 200,
  logLevel: 'warning',
});
const licences = bundled.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`);
writeFileSync('dist/BUNDLED-LICENSES.txt', licences.join('\n\n'));
if (!process.argv.includes('--no-types')) declare(entriesIn(exports));
