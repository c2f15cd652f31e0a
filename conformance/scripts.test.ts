/** The answers that test/scripts/ holds are still PostgreSQL's. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Oracle } from '../test/support/script-oracle.ts';
import { record, scriptFiles } from '../test/support/sql-script.ts';

const oracle = new Oracle();
afterAll(() => oracle.close());

for (const file of scriptFiles()) {
  test(basename(file), { timeout: 120_000 }, async () => {
    const script = readFileSync(file, 'utf8');
    await oracle.empty();
    expect(await record(script, oracle)).toBe(script);
  });
}
