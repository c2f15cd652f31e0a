/** The packed package, in an application that has no other package, no plugin and no polyfill. */
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, createLogger, createServer, preview } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.ts';
import { installPackage } from './package.ts';

const program = `
  import { open, sql } from 'varve';

  const store = await open();
  await store.execute(\`create table note (
    id uuid primary key default gen_random_uuid(), body text, n numeric, data jsonb, at timestamptz default now())\`);
  await store.execute(sql\`insert into note (body, n, data) values (\${'é'}, 0.10, \${{ a: [1] }})\`);
  const first = store.snapshot();
  const add = () => store.transact(async (tx) => {
    const [{ n }] = tx.query('select n from note');
    await null;
    tx.execute('update note set n = $1::numeric + 1', [n]);
  });
  await Promise.all([add(), add(), add()]);
  const fork = store.snapshot().fork();
  await fork.execute('delete from note');
  document.body.textContent = JSON.stringify({
    rows: store.snapshot().query(\`select body, n, data, md5('a') hash,
      (timestamptz '2026-07-01 12:00Z' at time zone 'Europe/Oslo') oslo from note\`),
    past: (await store.at(first.position)).query('select n from note'),
    forked: fork.snapshot().query('table note'),
    file: await open('shop.db').catch((error) => error.code),
    node: [typeof process, typeof Buffer, typeof global],
  });
  document.body.id = 'done';`;

const expected = {
  rows: [
    { body: 'é', n: '3.10', data: { a: [1] }, hash: '0cc175b9c0f1b6a831c399e269772661', oslo: '2026-07-01 14:00:00' },
  ],
  past: [{ n: '0.10' }],
  forked: [],
  file: '0A000',
  node: ['undefined', 'undefined', 'undefined'],
};

const scratch = mkdtempSync(join(tmpdir(), 'varve-vite-'));
const root = join(scratch, 'app');
const loopback = { host: '127.0.0.1', port: 0 };
let browser: Awaited<ReturnType<typeof launchChromium>>;

beforeAll(async () => {
  installPackage(root);
  writeFileSync(join(root, 'package.json'), '{"type": "module"}');
  writeFileSync(join(root, 'main.js'), program);
  const head = '<meta charset="utf-8"><link rel="icon" href="data:,">';
  writeFileSync(join(root, 'index.html'), `<!doctype html>${head}<script type="module" src="/main.js"></script>`);
  browser = await launchChromium();
}, 300_000);

afterAll(async () => {
  await browser?.close();
  rmSync(scratch, { recursive: true, force: true });
});

/** The test fails if Vite warns of anything. */
function config() {
  const warnings = [];
  const note = (message) => void warnings.push(message);
  onTestFinished(() => expect(warnings).toEqual([]));
  return {
    root,
    configFile: false,
    customLogger: { ...createLogger('silent'), warn: note, warnOnce: note, error: note },
  };
}

async function shownBy(server) {
  const page = await browser.newPage();
  const trouble = [];
  page.on('console', (message) => message.type() === 'debug' || trouble.push(message.text()));
  page.on('pageerror', (error) => trouble.push(error.message));
  try {
    await page.goto(server.resolvedUrls.local[0], { timeout: 90_000 });
    return JSON.parse(await page.locator('#done').textContent({ timeout: 90_000 }));
  } finally {
    await page.close();
    await server.close();
    expect(trouble).toEqual([]);
  }
}

test('the engine runs in a production build', async () => {
  // Vite advises splitting any chunk over 500 kB. The engine is one piece, and its budget is below.
  await build({ ...config(), build: { chunkSizeWarningLimit: 1500 } });
  expect(await shownBy(await preview({ ...config(), preview: loopback }))).toEqual(expected);

  const assets = join(root, 'dist/assets');
  const files = readdirSync(assets).map((name) => readFileSync(join(assets, name)));
  const kilobytes = (parts) => Math.round(Buffer.concat(parts).length / 1000);
  const gzipped = kilobytes(files.map((file) => gzipSync(file)));
  console.log(`${kilobytes(files)} kB minified, ${gzipped} kB gzipped`);
  expect(gzipped).toBeLessThan(450);
});

test('and under the development server', async () => {
  const server = await createServer({ ...config(), server: loopback });
  expect(await shownBy(await server.listen())).toEqual(expected);
});
