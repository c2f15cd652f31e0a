/** Statements that still parse, more often than not, but have had names and values swapped for others. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { open, VarveError } from '../../src/index.ts';
import { parseSteps, scriptFiles } from '../support/sql-script.ts';
import { Dice, firstSeed, rounds } from './dice.ts';

const strays = `NULL * DEFAULT '' count(*) unnest(ARRAY[1]) ROW() (1,2) rank()OVER() grouping(id) id (SELECT) random()
  1e400 -1 0 1.5 true '{}' old new (SELECT(id)) sum(id) ARRAY[NULL] (VALUES(1)) now() generate_series(1,2)`.split(
  /\s+/,
);
const suffixes = ['[1]', '.*', '::text', '::record', '.id', ' IS NULL', ' OVER ()', ', 1', ' = ANY (NULL)'];

function damaged(sql: string, dice: Dice): string {
  const words = sql.split(/('[^']*'|\w+)/);
  const operands = [...words.keys()].filter((at) => at % 2 === 1 && !/^[A-Z]+$/.test(words[at]));
  if (operands.length === 0) return sql;
  for (const at of dice.some(1, 2, () => dice.pick(operands))) {
    words[at] = dice.pick([words[dice.pick(operands)], dice.pick(strays), words[at] + dice.pick(suffixes)]);
  }
  return words.join('');
}

test('a damaged statement gives a VarveError, and never an internal one', { timeout: 60_000 * rounds }, async () => {
  const dice = new Dice(firstSeed);
  const faults: string[] = [];
  for (const file of scriptFiles().filter((name) => /[\\/](queries|writes)[\\/]/.test(name))) {
    const store = await open();
    for (const { sql } of parseSteps(readFileSync(file, 'utf8'))) {
      const isQuery = /^(SELECT|WITH|VALUES|INSERT|UPDATE|DELETE)/.test(sql);
      for (let i = 0; isQuery && i < 3 * rounds; i++) {
        const text = damaged(sql, dice);
        const fork = store.snapshot().fork();
        const session = fork.session();
        await session.execute('SET statement_timeout = 20');
        await session.execute(text).catch((error) => {
          if (!(error instanceof VarveError) || error.code === 'XX000') faults.push(`${text} ${error}`);
        });
        await fork.close();
      }
      // The scripts hold mistakes on purpose, and another test checks their answers.
      if (/^(CREATE|INSERT)/.test(sql)) await store.execute(sql).catch(() => {});
    }
    await store.close();
  }
  if (faults.length > 0) expect.fail(faults.sort((a, b) => a.length - b.length).join('\n'));
});
