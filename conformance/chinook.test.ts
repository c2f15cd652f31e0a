/** Loads Chinook's script for PostgreSQL, as it stands, with the built command. Each step is a new process. */
import { execSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { dataPath } from './data.ts';

const root = fileURLToPath(new URL('..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'varve-chinook-'));

function varve(command, ...args) {
  const argv = [join(root, 'dist/cli/bin.js'), command, join(folder, 'shop.db'), ...args];
  return spawnSync(process.execPath, argv, { encoding: 'utf8', maxBuffer: 2 ** 26 });
}

function query(text) {
  const { stdout, stderr } = varve('sql', '--format', 'json', '-c', text);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

beforeAll(() => {
  execSync('npm run --silent build', { cwd: root });
  const { status, stderr } = varve('sql', '-f', dataPath('chinook', 'Chinook_PostgreSql.sql'));
  expect(status, stderr).toBe(0);
});

afterAll(() => rmSync(folder, { recursive: true }));

test('the invoices add up', () => {
  expect(query('SELECT count(*), sum(total) FROM invoice')).toEqual([{ count: 412, sum: '2328.60' }]);
});

test('Iron Maiden has the most tracks', () => {
  const text = `SELECT artist.name, count(*) FROM artist JOIN album USING (artist_id) JOIN track USING (album_id)
    GROUP BY artist.name ORDER BY count(*) DESC LIMIT 1`;
  expect(query(text)).toEqual([{ name: 'Iron Maiden', count: 213 }]);
});

test('an artist with albums cannot be deleted', () => {
  const { status, stderr } = varve('sql', '-c', "DELETE FROM artist WHERE name = 'Iron Maiden'");
  expect([status, stderr]).toEqual([1, expect.stringContaining('23503')]);
});

test('the log tells of every table and row in words', () => {
  const { stdout } = varve('log');
  expect(stdout.match(/^ +\d+ {2}create table /gm)).toHaveLength(11);
  expect(stdout.match(/^ +\d+ {2}insert into /gm)).toHaveLength(15_607);
  expect(stdout).toContain("insert into artist (artist_id = 90, name = 'Iron Maiden')");
});
