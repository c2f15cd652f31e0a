/** The JSON formats of `varve export`, with one object on each line. */
import { jsonObjectWriter } from '../../admin/export/json.ts';
import type { Batch } from '../../admin/export/result.ts';
import type { Format, Printer, Target } from './format.ts';

export const jsonLinesFormat: Format = {
  tags: false,
  printer(target: Target): Printer {
    const write = jsonObjectWriter(target);
    return { page: (rows) => rows.map((row) => `${write(row)}\n`).join(''), end: () => '' };
  },
};

export const jsonArrayFormat: Format = {
  tags: false,
  printer(target: Target): Printer {
    const write = jsonObjectWriter(target);
    let written = 0;
    return {
      page: (rows: Batch) => rows.map((row) => `${written++ === 0 ? '[' : ','}\n${write(row)}`).join(''),
      end: () => (written === 0 ? '[]\n' : '\n]\n'),
    };
  },
};
