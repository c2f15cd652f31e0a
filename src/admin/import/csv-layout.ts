/** Works out, from the start of a file, what separates its fields. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { LineError } from '../input/lines.ts';
import { blockOf, type Dialect, type Fields, lastRowEnd } from './csv-rows.ts';
import { filled, mostCommon, readsAsNames } from './csv-title.ts';

const delimiters = [',', ';', '\t', '|'];
const sampleRows = 200;

/** Gives the index of the header among the first rows. */
export type HeaderFinder = (rows: readonly Fields[]) => number;

/** The first rows as one dialect reads them, up to any that it cannot. */
function sampleOf(head: string, dialect: Dialect): Fields[] {
  const lines = head.split(/\r\n?|\n/, sampleRows);
  for (let count = lines.length; count > 0; ) {
    const text = `${lines.slice(0, count).join('\n')}\n`;
    try {
      const block = blockOf(text, 1, dialect, true) ?? blockOf(text.slice(0, lastRowEnd(text)), 1, dialect, false);
      return block?.rows ?? [];
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      count = Math.min(count, error.line) - 1;
    }
  }
  return [];
}

/** Scores a delimiter by the number of rows that it splits to one width. A plausible header outweighs any number. */
function fitOf(rows: readonly Fields[], headerIndex: HeaderFinder): number {
  const widths = filled(rows).map((row) => row.length);
  const width = mostCommon(widths.filter((length) => length > 1));
  const even = widths.filter((length) => length === width);
  const header = rows[headerIndex(rows)] ?? [];
  if (header.length < 2) return 0;
  return even.length + (readsAsNames(header) ? sampleRows : 0);
}

export function detectDelimiter(head: string, quotes: boolean, headerIndex: HeaderFinder): string {
  const fits = delimiters.map((delimiter) => fitOf(sampleOf(head, { delimiter, quotes, trim: true }), headerIndex));
  const best = Math.max(...fits);
  const [first, second] = delimiters.filter((_, i) => fits[i] === best);
  // `|` is common inside fields, so it loses a tie with any other delimiter.
  if (best === 0 || second === undefined || second === '|') return first;
  throw new VarveError(sqlState.bad_copy_file_format, `the fields could be separated by "${first}" or by "${second}"`, {
    hint: "Say which with --delimiter, as in --delimiter ';' or --delimiter tab.",
  });
}

/** Whether the header has a space after every delimiter, as a file that was typed or aligned by hand does. */
export function isSpacedOut(
  head: string,
  { delimiter, quotes }: Omit<Dialect, 'trim'>,
  headerIndex: HeaderFinder,
): boolean {
  const rows = sampleOf(head, { delimiter, quotes: false, trim: false });
  const header = rows[headerIndex(rows)] ?? [];
  const trimmed = sampleOf(head, { delimiter, quotes, trim: true });
  const spaced = header.length > 1 && header.slice(1).every((field) => field?.startsWith(' '));
  return spaced && trimmed[headerIndex(trimmed)]?.length === header.length;
}
