/** CSV with a header. As in PostgreSQL's, NULL is an empty field and the empty string is a quoted one. */
import type { Category } from '../../common/types/sql-type.ts';
import type { Batch } from '../../level4/prepared.ts';
import { printable } from '../printable.ts';
import { cellsOf, type Format, type Printer, type Target } from './format.ts';

/** Numbers, times and intervals, whose minus sign is meant as one. */
const signed: ReadonlySet<Category> = new Set(['N', 'D', 'T']);

/**
 * Puts an apostrophe before text that a spreadsheet would run. Text that looks as if it had been given one gets
 * another, so that a reader can always take one off.
 */
export function guardFormula(text: string): string {
  return /^'*(?:[\t\r]|\s*[=+\-@])/.test(text) ? `'${text}` : text;
}

/** Semicolons and tabs are quoted too: a spreadsheet that split at them could find a formula in the second half. */
export function csvField(text: string | null): string {
  if (text === null) return '';
  return text === '' || /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvFormat: Format = {
  tags: false,
  printer(target: Target): Printer {
    const { columns, terminal } = target;
    const field = (text: string | null, guarded: boolean): string => {
      const inert = text && guarded ? guardFormula(text) : text;
      return csvField(inert && terminal ? printable(inert) : inert);
    };
    const guarded = columns.map(({ type }) => !signed.has(type.category));
    let header = `${columns.map(({ name }) => field(name, true)).join(',')}\n`;
    return {
      page(rows: Batch): string {
        const lines = rows.map((row) => cellsOf(row, target).map((cell, i) => field(cell, guarded[i])));
        const text = header + lines.map((fields) => `${fields.join(',')}\n`).join('');
        header = '';
        return text;
      },
      end: () => '',
    };
  },
};
