/** CSV with a header. As in PostgreSQL's, NULL is an empty field and the empty string is a quoted one. */
import { stringify } from 'csv-stringify/sync';
import { type Batch, cellsOf, type ResultColumn } from '../../admin/export/result.ts';
import { guardFormula } from '../../admin/text/formula.ts';
import { printable } from '../../admin/text/printable.ts';
import { reserve } from '../../common/meter.ts';
import type { Category } from '../../common/types/sql-type.ts';
import type { Format, Printer, Target } from './format.ts';

export interface CsvStyle {
  readonly delimiter?: string;
  readonly header?: boolean;
  /** Whether text that a spreadsheet would run is kept as text. */
  readonly formulaGuard?: boolean;
  /** `true` and `false`, which other programs know for what they are, in place of PostgreSQL's `t` and `f`. */
  readonly truthWords?: boolean;
}

/** Numbers, times and intervals, whose minus sign is meant as one. */
const signed: ReadonlySet<Category> = new Set(['N', 'D', 'T']);

/**
 * Every likely delimiter is quoted: a spreadsheet that split at another could find a formula in the second half.
 * So are spaces at either end, which a reader might trim, and the line that ends PostgreSQL's COPY.
 */
const needsQuotes = /^$|[,;|\t\r\n]|^\s|\s$|^\\\.$/;

function inWords(column: ResultColumn): ResultColumn {
  return column.type.category === 'B' ? { ...column, type: { ...column.type, print: String } } : column;
}

/** The library makes a few copies of the text, and a list of its quotes. */
function bytesToWrite(rows: readonly (string | null)[][]): number {
  let bytes = 0;
  for (const row of rows) {
    for (const cell of row) {
      bytes += 64 + 4 * (cell?.length ?? 0);
      for (let at = cell?.indexOf('"') ?? -1; cell && at >= 0; at = cell.indexOf('"', at + 1)) bytes += 48;
    }
  }
  return bytes;
}

export function csvFormatWith({ delimiter = ',', header = true, formulaGuard = true, truthWords }: CsvStyle): Format {
  const linesOf = (rows: (string | null)[][]): string => {
    reserve(bytesToWrite(rows));
    return stringify(rows, { delimiter, quoted_match: needsQuotes });
  };
  return {
    tags: false,
    printer(target: Target): Printer {
      const { terminal } = target;
      const columns = truthWords ? target.columns.map(inWords) : target.columns;
      const printed = { ...target, columns };
      const field = (text: string | null, guarded: boolean): string | null => {
        const inert = text && guardFormula(text, guarded);
        return inert && terminal ? printable(inert) : inert;
      };
      const guarded = columns.map(({ type }) => formulaGuard && !signed.has(type.category));
      let opening = header ? linesOf([columns.map(({ name }) => field(name, formulaGuard))]) : '';
      return {
        page(rows: Batch): string {
          const text =
            opening + linesOf(rows.map((row) => cellsOf(row, printed).map((cell, i) => field(cell, guarded[i]))));
          opening = '';
          return text;
        },
        end: () => '',
      };
    },
  };
}

export const csvFormat: Format = csvFormatWith({});
