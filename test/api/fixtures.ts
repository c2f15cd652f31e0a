import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { open } from '../../src/index.ts';

export const accounts = `
  create table account (id int primary key, owner text, balance int not null default 0 check (balance >= 0));
  insert into account values (1, 'a', 100), (2, 'b', 50)`;

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'varve-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const scratchFile = () => join(scratchFolder(), 'test.db');

/** A store with two accounts, which is closed when the test ends. */
export async function bank(location?, options?) {
  const store = await open(location, options);
  onTestFinished(() => store.close());
  await store.execute(accounts);
  return store;
}

export const column = (database, sql) => database.query(sql, [], { rows: 'array' }).map(([value]) => value);
export const balances = (database) => column(database, 'select balance from account order by id');

/** What a function throws, or a promise rejects with. */
export async function failure(action) {
  try {
    await (typeof action === 'function' ? action() : action);
  } catch (error) {
    return error;
  }
  throw new Error('it did not fail');
}

export const codeOf = async (action) => (await failure(action)).code;
