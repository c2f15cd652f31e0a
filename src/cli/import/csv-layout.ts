/** Works out, from the start of a file, what separates its fields and which row is its header. */
import { VarveError } from '../../common/errors.ts';
import { LineError } from '../input/lines.ts';
import { blockOf, type Dialect, type Fields, lastRowEnd } from './csv-rows.ts';

const delimiters = [',', ';', '\t', '|'];
/** A header is looked for no further down than this. */
const titleRows = 30;
const sampleRows = 200;

/** The number of fields up to the last that holds something. */
export function reachOf(row: Fields): number {
  return row.findLastIndex((field) => field !== null && field.trim() !== '') + 1;
}

/** Whether a field reads as a number, a date or a time, and so is more likely data than a name. */
function isFigure(field: string | null): boolean {
  return field !== null && /^\s*[-+]?\d[-+\d.,:/TZ ]*$/.test(field);
}

/** Years may be names, as in `region,2024,2025`. */
export function readsAsNames(row: Fields): boolean {
  return row.every((field, i) => !isFigure(field) || (i > 0 && /^\s*(19|20)\d\d\s*$/.test(field ?? '')));
}

function mostCommon(counts: readonly number[]): number {
  const times = new Map<number, number>();
  for (const count of counts) times.set(count, (times.get(count) ?? 0) + 1);
  return [...times].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0]?.[0] ?? 0;
}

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

/** How many rows a delimiter cuts to one width. If a header is among them, that counts for more than all the rest. */
function fitOf(rows: readonly Fields[]): number {
  const filled = rows.filter((row) => reachOf(row) > 0);
  const width = mostCommon(filled.map((row) => row.length).filter((length) => length > 1));
  const even = filled.filter((row) => row.length === width);
  const header = rows[headerIndex(rows)] ?? [];
  if (header.length < 2) return 0;
  return even.length + (readsAsNames(header) ? sampleRows : 0);
}

export function detectDelimiter(head: string, quotes: boolean): string {
  const fits = delimiters.map((delimiter) => fitOf(sampleOf(head, { delimiter, quotes, trim: true })));
  const best = Math.max(...fits);
  const [first, second] = delimiters.filter((_, i) => fits[i] === best);
  // A bar is common enough inside fields to give way to any other.
  if (best === 0 || second === undefined || second === '|') return first;
  throw new VarveError('22P04', `the fields could be separated by "${first}" or by "${second}"`, {
    hint: "Say which with --delimiter, as in --delimiter ';' or --delimiter tab.",
  });
}

/** Whether the header has a space after every delimiter, as a file that was typed or aligned by hand does. */
export function isSpacedOut(head: string, { delimiter, quotes }: Omit<Dialect, 'trim'>): boolean {
  const rows = sampleOf(head, { delimiter, quotes: false, trim: false });
  const header = rows[headerIndex(rows)] ?? [];
  const trimmed = sampleOf(head, { delimiter, quotes, trim: true });
  const spaced = header.length > 1 && header.slice(1).every((field) => field?.startsWith(' '));
  return spaced && trimmed[headerIndex(trimmed)]?.length === header.length;
}

/**
 * The header is the first row, unless those above a later row are a title: each is narrower than that row, which reads
 * as names, and something more sets them apart. Otherwise a header that merely lacks a name would be passed over.
 */
export function headerIndex(rows: readonly Fields[]): number {
  const reaches = rows.slice(0, titleRows).map(reachOf);
  const first = reaches.findIndex((reach) => reach > 0);
  const width = mostCommon(rows.filter((row) => reachOf(row) > 0).map((row) => row.length));
  let widest = 0;
  for (const [i, reach] of reaches.entries()) {
    const row = rows[i];
    if (reach > widest && widest > 0 && width > 1 && row.length >= width && readsAsNames(row)) {
      const apart = reaches[i - 1] === 0;
      const lone = widest === 1 && reaches[i + 1] !== undefined && (rows[first].length === 1 || reach > 2);
      if (apart || lone || (!row.some(isFigure) && rows[i + 1]?.some(isFigure))) return i;
    }
    widest = Math.max(widest, reach);
  }
  return Math.max(first, 0);
}
