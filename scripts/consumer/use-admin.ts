/** A user's program that backs up a database which it has open. */
import { open, VarveError } from 'varve';
import { backup, compact, digest, dump, salvage, type VerifyResult, verify } from 'varve/admin';

await using store = await open('bank.db');
await backup('bank.db', 'copy.db', { at: store.snapshot().position });
const result: VerifyResult = await verify('copy.db', { digest: await digest('bank.db') });
const { rows } = await compact('bank.db', 'compact.db');
const { omitted } = await salvage('bank.db', 'salvaged.db');
let script = '';
for await (const text of dump('bank.db')) script += text;
const code = await backup('bank.db', 'copy.db').catch((error) => error instanceof VarveError && error.code);
console.log(`${result.ok} ${rows} ${omitted.bytes} ${script.includes("('1', '90')")} ${code}`);

// @ts-expect-error The command's extra argument is not declared.
export const misuse = (): unknown => digest('bank.db', {}, {});
