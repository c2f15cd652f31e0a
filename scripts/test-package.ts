/**
 * Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it as a user would. The git
 * URL gives what is committed. It needs git, and the registry or a warm npm cache.
 */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const scratch = mkdtempSync(join(tmpdir(), 'varve-package-'));

function run(cwd: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

/** Runs a development tool of the checkout, and lets it speak. */
function tool(cwd: string, name: string, ...args: string[]): void {
  execFileSync(join(root, 'node_modules/.bin', name), args, { cwd, stdio: 'inherit' });
}

function installAndUse(name: string, specifier: string): void {
  const project = join(scratch, name);
  mkdirSync(project);
  cpSync(join(root, 'scripts/consumer'), project, { recursive: true });
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  const install = (...specifiers: string[]): string =>
    run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error', ...specifiers);
  const compile = (...args: string[]): void =>
    tool(project, 'tsc', '--strict', '--module', 'nodenext', '--target', 'es2022', '--outDir', 'out', ...args);
  install(specifier);

  compile('use.ts');
  assert.equal(run(project, process.execPath, 'out/use.js'), '40001 90\n');
  assert.equal(run(project, process.execPath, 'require.cjs'), '42 42 function true\n');
  compile('use-admin.ts');
  assert.equal(run(project, process.execPath, 'out/use-admin.js'), 'true 1 0 true 58P02\n');

  const varve = (...args: string[]): string => run(project, join(project, 'node_modules/.bin/varve'), ...args);
  assert.equal(varve('sql', 'bank.db', '--format', 'json', '-c', 'TABLE account'), '[{"id":1,"balance":90}]\n');
  assert.match(varve('log', 'bank.db'), /update account where id = 1: balance 100 → 90/);
  assert.match(varve('--version'), /^\d+\.\d+\.\d+/);

  // The library has needed no other package's types so far. A user of node-postgres has these.
  install(...['@types/pg', '@types/node'].map((types) => `${types}@${devDependencies[types]}`));
  writeFileSync(join(project, 'schema.ts'), varve('types', 'bank.db', '--driver', 'pg'));
  compile('--types', 'node', 'use-pg.ts');
  assert.equal(run(project, process.execPath, 'out/use-pg.js'), '90 90\n');
  console.log(`The package installs and runs from ${name}.`);
}

try {
  run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  tool(root, 'publint', 'run', tarball, '--strict');
  tool(root, 'attw', tarball, '--profile', 'esm-only');
  installAndUse('tarball', tarball);
  installAndUse('git', `git+${pathToFileURL(root)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
