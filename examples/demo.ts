/** Two people book the last seat at once. One is refused with the reason, and the log shows what happened. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ConflictError, open, sql, type Transaction } from 'varve';

const file = join(mkdtempSync(join(tmpdir(), 'varve-demo-')), 'theatre.db');
const store = await open(file, { user: 'box office' });
await store.execute('CREATE TABLE seat (id text PRIMARY KEY, guest text)');
await store.execute("INSERT INTO seat VALUES ('A1', 'Ada'), ('A2', NULL)");
console.log(`Made ${file}, with one free seat.\n`);

function book(guest: string): Transaction {
  const tx = store.begin();
  const [{ id }] = tx.query<{ id: string }>('SELECT id FROM seat WHERE guest IS NULL LIMIT 1');
  console.log(`${guest} sees that ${id} is free, and takes it.`);
  return tx.with(sql`UPDATE seat SET guest = ${guest} WHERE id = ${id}`);
}

const [bea, cy] = [book('Bea'), book('Cy')];
console.log(`\nBea commits, at position ${(await store.commit(bea)).position}.`);
const refusal = await store.commit(cy).catch((error) => error);
if (!(refusal instanceof ConflictError)) throw new Error('The seat was sold twice.', { cause: refusal });
console.log(`Cy is refused with ${refusal.code}: ${refusal.message}`);
await store.close();

const reopened = await open(file);
console.log('\nThe file, opened again:');
console.table(reopened.snapshot().query('SELECT * FROM seat ORDER BY id'));
await reopened.close();

console.log(`\n$ varve log ${file}`);
const command = fileURLToPath(new URL('../dist/cli/bin.js', import.meta.url));
execFileSync(process.execPath, [command, 'log', file], { stdio: 'inherit' });
