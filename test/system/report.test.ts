import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.ts';
import { varve } from '../support/command.ts';
import { appendCommits, flipBit, insertOf, logOf, noon } from '../support/logs.ts';

let browser: Browser;

beforeAll(async () => {
  browser = await launchChromium();
});

afterAll(() => browser?.close());

/** The test fails if the page asks for anything, opens a dialog, or reports an error. */
async function reportOn(file, ...options) {
  const path = `${file}.html`;
  const run = await varve(['report', file, '-o', path, '--force', ...options]);
  const page = await browser.newPage();
  const url = pathToFileURL(path).href;
  const trouble = [];
  page.on('request', (request) => request.url() === url || trouble.push(request.url()));
  page.on('console', (message) => trouble.push(message.text()));
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('dialog', (dialog) => trouble.push(dialog.message()) && dialog.dismiss());
  onTestFinished(async () => {
    await page.close();
    expect(trouble).toEqual([]);
  });
  await page.goto(url);
  const listed = async () => (await page.locator('summary .position').allTextContents()).map(Number);
  const opened = async (n) => {
    const commit = page.locator('details').nth(n);
    await commit.locator('summary').click();
    await commit.locator('.changes').waitFor();
    return commit;
  };
  return { ...run, page, listed, opened, bytes: statSync(path).size };
}

const sample = () =>
  logOf(
    'create table seat (id text primary key, guest text); create table sale (n int)',
    "insert into seat values ('A1', null), ('A2', null)",
    ['bob', "update seat set guest = 'Bea' where id = 'A2'; insert into sale values (1)"],
    ['bob', "delete from seat where id = 'A1'"],
  );

test('commits can be filtered, and opened to their changes', async () => {
  const { file, positions } = await sample();
  const { page, listed, opened, status } = await reportOn(file);
  expect([status, await listed()]).toEqual([0, positions.toReversed()]);
  expect(await page.textContent('#omitted')).toBe('Nothing is left out.');
  expect(await page.locator('#tables tbody tr').first().locator('th, td').allTextContents()).toEqual(
    expect.arrayContaining(['seat', '1', '2']),
  );

  await page.selectOption('[name=user]', 'bob');
  expect(await listed()).toEqual([positions[3], positions[2]]);
  await page.selectOption('[name=table]', 'sale');
  expect(await listed()).toEqual([positions[2]]);
  const commit = await opened(0);
  expect(await commit.locator('.key').first().textContent()).toBe("id = 'A2'");
  expect(await commit.locator('.cell').allTextContents()).toEqual(["guest null → 'Bea'", 'n 1']);
  await page.selectOption('[name=type]', 'delete');
  expect(await listed()).toEqual([]);

  for (const name of ['user', 'table', 'type']) await page.selectOption(`[name=${name}]`, '');
  await page.fill('[name=text]', 'a1');
  expect(await listed()).toEqual([positions[3], positions[1]]);
  await page.locator('.bar').nth(1).click();
  expect(await listed()).toEqual([positions[1]]);
  await page.click('#period');
  expect(await page.textContent('#count')).toBe('2 of 4 listed');
});

test('stored text stays text', async () => {
  const text = '</script><img src=x onerror=alert(1)><!--&lt;$&';
  const { file } = await logOf(
    [text, `create table "${text}" ("${text}" text, "__proto__" text)`],
    [text, `insert into "${text}" values ('${text}', E'\\u202e\\x1b')`],
  );
  const { page, opened } = await reportOn(file, '--user', text);
  const commit = await opened(0);
  expect(await commit.locator('.cell').allTextContents()).toEqual([`${text} '${text}'`, "__proto__ '\\u202e\\u001b'"]);
  for (const place of ['#tables tbody th', '.legend li', '.user', '[name=table] option:last-child']) {
    expect(await page.locator(place).first().textContent()).toBe(text);
  }
  expect(await page.locator('img').count()).toBe(0);
});

test('it says what it left out of large commits, and what the options ruled out', async () => {
  const { file } = await logOf(
    'create table t (s text)',
    "insert into t values (repeat('x', 9000))",
    "insert into t select 'row' from generate_series(1, 250)",
  );
  const { page, opened, out } = await reportOn(file, '--type', 'insert');
  const omissions =
    '1 commit that the options ruled out; 150 records after the first 100 of a commit; the ends of 1 value longer than 500 characters';
  expect(await page.textContent('#omitted')).toContain(omissions);
  expect(out).toContain(omissions);
  expect(await (await opened(0)).locator('.note').textContent()).toBe('Left out: 150 more records.');
});

test('an empty log and a damaged one have reports too', async () => {
  const empty = await reportOn((await logOf()).file);
  expect(await empty.page.textContent('header')).toContain('No commit yet');
  const { file, positions } = await sample();
  flipBit(file, positions[0] + 20);
  const { page, status, listed } = await reportOn(file);
  expect([status, await listed()]).toEqual([1, [positions[3], positions[2], positions[0]]]);
  expect(await page.textContent('#damage')).toContain(`from position ${positions[0]} are corrupt`);
});

test('a million commits make a small page, whose charts count them all', async () => {
  const { file, object } = await logOf('create table t (n int primary key)');
  const table = object('t');
  function* commits() {
    for (let n = 1; n < 1e6; n++) yield [insertOf(table, n)];
  }
  await appendCommits(file, commits(), { time: (i) => noon * 1000 + i * 1e6 });
  const { page, listed, bytes } = await reportOn(file);
  expect(bytes).toBeLessThan(3e6);
  expect(await page.textContent('#omitted')).toContain('leaves out 990,000 older commits');
  const bars = await page.locator('.bar title').allTextContents();
  expect(bars.reduce((sum, title) => sum + Number(/([\d,]+) commit/.exec(title)[1].replaceAll(',', '')), 0)).toBe(1e6);
  expect(await listed()).toHaveLength(50);
  await page.locator('.bar').first().click();
  expect(await page.textContent('#commits')).toBe('');
  expect(await page.isVisible('#none')).toBe(true);
  await page.click('#period');
  await page.click('#more');
  expect(await listed()).toHaveLength(100);
  await page.fill('[name=text]', 'n 995000');
  expect(await listed()).toHaveLength(1);
});
