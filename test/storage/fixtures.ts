import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { type OpenOptions, open } from '../../src/index.ts';
import { isStored } from '../../src/level3/key.ts';

export const schema = `
  create table sale (id uuid primary key, n int, amount numeric, note text);
  create index on sale (n)`;

export const fill = (from: number, to: number) => `
  insert into sale select md5(i::text)::uuid, i % 97, i / 4.0, 'note ' || i from generate_series(${from}, ${to}) i`;

/** Between them these read every entry of both indexes. */
export const answersOf = (database) =>
  [
    `select count(*), sum(amount), md5(string_agg(note, ',')) from sale`,
    `select md5(string_agg(note, ',')) from (select note from sale where n >= 0 order by n desc) s`,
    `select * from sale where id = md5('7')::uuid`,
  ].map((sql) => database.query(sql));

/** With a cache in which no table fits. */
export async function openSmall(path: string, options: OpenOptions = {}) {
  const store = await open(path, { cacheMB: 0.05, durability: 'relaxed', ...options });
  onTestFinished(() => store.close());
  return store;
}

export const isOnDisk = (database) =>
  database.contents.version.state.tables.some(({ rows }) => rows.size > 0 && isStored(rows));

export const sideFilesOf = (path: string) => readdirSync(`${path}.cache`).map((name) => join(`${path}.cache`, name));

export const sideBytesOf = (path: string) => sideFilesOf(path).reduce((sum, file) => sum + statSync(file).size, 0);

/** The messages of the warnings from now on. */
export function catchWarnings() {
  const warnings: string[] = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((message) => void warnings.push(String(message)));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}
