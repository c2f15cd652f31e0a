/**
 * Distinguishes a title above the header from rows of data. Skipping a title drops lines, so a later row is taken for
 * the header only on evidence. Where the lines above it could as well be a table, the user must say which they are.
 */
import { type Dialect, type Fields, reachOf } from './csv-rows.ts';

/** A header is looked for no further down than this. */
const titleRows = 30;

/** Whether a field reads as a number, a date or a time, and so is more likely data than a name. */
function isFigure(field: string | null | undefined): boolean {
  return typeof field === 'string' && /^\s*[-+]?\d[-+\d.,:/TZ ]*$/.test(field);
}

/** Years may be names, as in `region,2024,2025`. */
export function readsAsNames(row: Fields): boolean {
  return row.every((field, i) => !isFigure(field) || (i > 0 && /^\s*(19|20)\d\d\s*$/.test(field ?? '')));
}

export function filled(rows: readonly Fields[]): Fields[] {
  return rows.filter((row) => reachOf(row) > 0);
}

export function mostCommon(counts: readonly number[]): number {
  const times = new Map<number, number>();
  for (const count of counts) times.set(count, (times.get(count) ?? 0) + 1);
  return [...times].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0]?.[0] ?? 0;
}

export function firstFilled(rows: readonly Fields[]): number {
  return Math.max(
    rows.findIndex((row) => reachOf(row) > 0),
    0,
  );
}

/**
 * The row that is most likely the header. That is the first, unless those above a later row may be a title: each is
 * narrower than that row, which reads as names, and something more sets them apart. Otherwise a header that merely
 * lacks a name would be passed over.
 */
export function likelyHeader(rows: readonly Fields[]): number {
  const reaches = rows.slice(0, titleRows).map(reachOf);
  const first = firstFilled(rows);
  const width = mostCommon(filled(rows).map((row) => row.length));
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
  return first;
}

/** Whether the delimiters in a row are more likely punctuation, as in `Smith, John`. */
function isPunctuated(row: Fields): boolean {
  return row.slice(1, reachOf(row)).every((field) => field?.startsWith(' '));
}

/** Whether a row looks like a comment or a sentence, and not like a column's name. */
function isPhrase(row: Fields): boolean {
  return /^\s*(#|\/\/)|:(\s|$)|\s\d|\S\s+\S+\s+\S/.test(row.join(' ').trim());
}

/** Whether a column has a word for its name, and mostly figures under it. */
function namesFigures(names: Fields, below: readonly Fields[], column: number): boolean {
  const values = below.flatMap((row) => row[column] ?? []);
  const isName = Boolean(names[column]) && !isFigure(names[column]);
  return isName && values.filter(isFigure).length * 2 > values.length;
}

/** In `Exported,2025-03-01` a figure follows its label. One such line under a title does not make a table. */
function readsAsTable([names, ...below]: readonly Fields[]): boolean {
  if (!readsAsNames(names)) return false;
  if (below.length > 1) return names.some((_, column) => namesFigures(names, below, column));
  return below.length === 1 && reachOf(names) > 1 && namesFigures(names, below, 0);
}

/** Whether the rows above the one at `at`, as `likelyHeader` gave it, can only be a title. */
export function isSurelyTitle(rows: readonly Fields[], at: number, { delimiter, trim }: Dialect): boolean {
  const [above, header, below] = [filled(rows.slice(0, at)), rows[at], filled(rows.slice(at + 1))];
  if (readsAsTable(above)) return false;
  const apart = reachOf(rows[at - 1]) === 0;
  // A line that has nearly as many words may be a header that lacks a name.
  if (!apart && !above.every((row) => isPunctuated(row) || row.filter(Boolean).length * 2 <= reachOf(header)))
    return false;
  if (header.some((_, column) => namesFigures(header, below, column))) return true;
  // No column is numeric, so the file may be a single column in which some values contain the delimiter.
  if (apart && above.length === 1) return true;
  if (trim || isPunctuated(header) || below.some((row) => row.length !== header.length)) return false;
  const padded = above.every((row) => row.length === header.length);
  if (above.length === 1) return padded || delimiter === '\t' || isPhrase(above[0]) || reachOf(header) > 2;
  return above.every(isPhrase) || (apart && (padded || above.some(isPhrase)));
}
