import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blocksOf } from '../../src/admin/import/csv-rows.ts';

test('rows and their lines are the same wherever the text is cut, and whichever way a block is read', async () => {
  const field = fc.option(fc.string({ unit: fc.constantFrom(...'aa,\t"\n '), maxLength: 3 }));
  const table = fc.array(fc.array(field, { minLength: 1, maxLength: 3 }), { maxLength: 6 });
  const delimiters = fc.constantFrom(',', '\t');
  const property = fc.asyncProperty(
    table,
    delimiters,
    fc.boolean(),
    fc.nat(20),
    async (rows, delimiter, trim, size) => {
      const written = rows.map((row) => stringify([row], { delimiter, quoted_match: /^$|^\s|\s$/ }));
      async function* texts() {
        yield* written.join('').match(new RegExp(`.{1,${size + 1}}`, 'gs')) ?? [];
      }
      const found = { rows: [], lines: [] };
      for await (const block of blocksOf(texts(), 1, { delimiter, quotes: true, trim })) {
        found.rows.push(...block.rows);
        found.lines.push(...block.lines);
      }
      expect(found).toEqual({ rows, lines: rows.map((_, i) => written.slice(0, i).join('').split('\n').length) });
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 1000 });
});
