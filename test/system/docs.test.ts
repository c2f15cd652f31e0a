/**
 * The docs, as the packed package holds them: their links lead somewhere, and their code does what they show.
 *
 * A page is followed from top to bottom in one folder. A `js` or `sql` block is saved under the name in its first
 * comment. In a `console` block, each line that begins with `$ ` is run, and must succeed and print the lines below it.
 * A line `^C` interrupts the command once it has printed what stands above.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { mismatches, withVarve } from '../support/sql-script.ts';
import { anchors, codeBlocks, relativeLinks } from './markdown.ts';
import { installPackage } from './package.ts';

const project = fs.mkdtempSync(join(tmpdir(), 'varve-docs-'));
const programs = join(project, 'bin');
const PATH = [programs, dirname(process.execPath), process.env.PATH].join(delimiter);
const env = { PATH, HOME: project, NO_COLOR: '1', PORT: '0' };
let installed: string;
let pages: string[];

const read = (page: string) => fs.readFileSync(join(installed, page), 'utf8');

beforeAll(() => {
  installed = installPackage(project);
  pages = fs.readdirSync(installed, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.md'));
  const manifest = JSON.parse(read('package.json'));
  for (const name of [...Object.keys(manifest.dependencies), 'pg']) {
    const link = join(project, 'node_modules', name);
    fs.mkdirSync(dirname(link), { recursive: true });
    fs.symlinkSync(resolve('node_modules', name), link, 'junction');
  }
  // The real npx would ask the registry for a command that it did not find.
  const npx = `#!/bin/sh\n[ "$1" = varve ] && shift && exec node '${join(installed, manifest.bin.varve)}' "$@"\n`;
  fs.mkdirSync(programs);
  fs.writeFileSync(join(programs, 'npx'), npx, { mode: 0o755 });
}, 300_000);

afterAll(() => fs.rmSync(project, { recursive: true, force: true }));

/** Times differ from run to run, and a page does not keep the spaces that end a line. */
function comparable(output: string) {
  return output
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, 'TIME')
    .replace(/ +$/gm, '')
    .trimEnd();
}

/** Gives all that a command printed. It is interrupted once it has printed `interruptAfter`. */
async function run(cwd: string, command: string, interruptAfter?: string) {
  const child = spawn('sh', ['-c', `exec ${command} 2>&1`], { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  const closed = once(child, 'close');
  if (interruptAfter !== undefined) {
    await vi.waitFor(() => expect(comparable(output), command).toBe(comparable(interruptAfter)), { timeout: 60_000 });
    output += '^C\n';
    child.kill('SIGINT');
  }
  const [status] = await closed;
  expect(status, `${command}\n${output}`).toBe(0);
  return output;
}

async function follow(blocks: ReturnType<typeof codeBlocks>) {
  const cwd = fs.mkdtempSync(join(project, 'work-'));
  expect(blocks.at(-1)?.language).toBe('console');
  for (const { language, text } of blocks) {
    if (language !== 'console') {
      const name = /^(?:\/\/|--) ([\w.-]+)\n/.exec(text)?.[1];
      if (name === undefined) throw new Error(`This block is neither a file nor a console:\n${text}`);
      fs.writeFileSync(join(cwd, name), text);
      continue;
    }
    expect(text).toMatch(/^\$ /);
    for (const step of text.split(/^\$ /m).slice(1)) {
      const [command, ...lines] = step.split('\n');
      const interruptAfter = lines.includes('^C') ? lines.slice(0, lines.indexOf('^C')).join('\n') : undefined;
      const output = await run(cwd, command, interruptAfter);
      expect.soft(comparable(output), command).toBe(comparable(lines.join('\n')));
    }
  }
}

test('the tutorial', async () => {
  // The package is installed already. `npm run test:package` installs it as this block does.
  const [install, ...blocks] = codeBlocks(read('docs/tutorial.md'));
  expect(install.text).toContain(`varve-${JSON.parse(read('package.json')).version}.tgz`);
  await follow(blocks);
});

test('the recipes', () => follow(codeBlocks(read('docs/recipes.md'))));

test("the README's example can be run again and again", async () => {
  const cwd = fs.mkdtempSync(join(project, 'work-'));
  fs.writeFileSync(join(cwd, 'bank.mjs'), codeBlocks(read('README.md')).find(({ language }) => language === 'js').text);
  for (let runs = 1; runs <= 6; runs++) {
    expect(await run(cwd, 'node bank.mjs')).toContain(`{ id: 2, balance: '${30 * runs}' }`);
  }
});

test('the SQL script in CONTRIBUTING.md', async () => {
  const { text } = codeBlocks(read('CONTRIBUTING.md')).find(({ language }) => language === 'sql');
  expect(await withVarve((varve) => mismatches(text, varve))).toEqual([]);
});

test('every relative link leads to a file and a heading in the package', () => {
  expect(pages).toEqual(expect.arrayContaining(['README.md', 'CONTRIBUTING.md', 'docs/api.md']));
  const broken = pages.flatMap((page) =>
    relativeLinks(read(page))
      .filter((link) => {
        const [path, anchor] = link.split('#');
        const target = path === '' ? page : join(dirname(page), path);
        if (target.startsWith('..') || !fs.existsSync(join(installed, target))) return true;
        return anchor !== undefined && !anchors(read(target)).includes(anchor);
      })
      .map((link) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test('the README links to every page', () => {
  const linked = relativeLinks(read('README.md'));
  expect(pages.filter((page) => page !== 'README.md' && !linked.includes(page))).toEqual([]);
});

test('every npm script that a page names exists', () => {
  const named = pages.flatMap((page) => Array.from(read(page).matchAll(/npm run ([\w:]+)/g), ([, name]) => name));
  expect(named).toContain('lint');
  const { scripts } = JSON.parse(read('package.json'));
  expect(named.filter((name) => !(name in scripts))).toEqual([]);
});

test('every source file that the architecture names exists', () => {
  const paths = Array.from(read('docs/architecture.md').matchAll(/`([a-z\d]+(?:\/[\w.-]+)+)`/g), ([, path]) => path);
  const isSource = (path) => !/^(varve|test)\//.test(path);
  const exists = (path) => fs.existsSync(new URL(`../../src/${path}`, import.meta.url));
  expect(paths.length).toBeGreaterThan(40);
  expect(paths.filter((path) => isSource(path) && !exists(path))).toEqual([]);
});
