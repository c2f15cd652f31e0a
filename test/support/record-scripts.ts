/** `npm run scripts:record [files]`: writes PostgreSQL's answers into the scripts, or into all of them. */
import { readFileSync, writeFileSync } from 'node:fs';
import { Oracle } from './script-oracle.ts';
import { record, scriptFiles } from './sql-script.ts';

const named = process.argv.slice(2);
const oracle = new Oracle();
for (const file of named.length > 0 ? named : scriptFiles()) {
  await oracle.empty();
  writeFileSync(file, await record(readFileSync(file, 'utf8'), oracle));
  console.log(`recorded ${file}`);
}
await oracle.close();
