/**
 * Gives the ranges and columns of one query names that mean them when the text is read back. A range's name differs from
 * all those around it. Both sides of USING keep one name, whatever has been renamed, and no other column takes it.
 */
import { nameBytes } from '../../../schema/naming.ts';
import { entriesIn, type RangeColumn, type RangeEntry } from './tree.ts';

export type Names = Map<RangeEntry | RangeColumn, string>;

const encoder = new TextEncoder();

function unique(name: string, isTaken: (name: string) => boolean): string {
  let result = name;
  for (let n = 1; isTaken(result); n++) {
    const characters = [...name];
    while (encoder.encode(`${characters.join('')}_${n}`).length > nameBytes) characters.pop();
    result = `${characters.join('')}_${n}`;
  }
  return result;
}

/** What a column is called if its range lists no names. */
export function ownName(column: RangeColumn, names: Names): string {
  return (column.source && names.get(column.source)) ?? column.name;
}

/** A merged column that is neither side's can only be named bare, so then such names must be unique in the query. */
function needsBareNames({ source, alias }: RangeEntry): boolean {
  return source.kind === 'join' && alias === undefined && source.using.some(({ same }) => !same);
}

function force(column: RangeColumn, name: string, names: Names): void {
  names.set(column, name);
  if (column.range.alias === undefined) for (const side of column.merges ?? []) force(side, name, names);
}

/** From the outside in. It notes for each range the names in USING above it. */
function nameUsing(
  entry: RangeEntry,
  outer: readonly string[],
  names: Names,
  above: Map<RangeEntry, readonly string[]>,
  bare: Set<string> | undefined,
): void {
  above.set(entry, outer);
  if (entry.source.kind !== 'join') return;
  const { left, right, using } = entry.source;
  const own: string[] = [];
  for (const column of using) {
    const isTaken = (name: string): boolean => own.includes(name) || outer.includes(name) || (bare?.has(name) ?? false);
    const name = names.get(column) ?? unique(column.alias ?? column.name, isTaken);
    own.push(name);
    bare?.add(name);
    names.set(column, name);
    for (const side of column.merges ?? []) force(side, name, names);
  }
  for (const side of [left, right]) nameUsing(side, [...outer, ...own], names, above, bare);
}

/** Adds to `names`, and gives the names of the ranges that are visible inside the query. */
export function nameRanges(from: readonly RangeEntry[], around: ReadonlySet<string>, names: Names): Set<string> {
  const entries = entriesIn(from);
  const ranges = new Set(around);
  const above = new Map<RangeEntry, readonly string[]>();
  const bare = entries.some(needsBareNames) ? new Set<string>() : undefined;
  for (const entry of from) nameUsing(entry, [], names, above, bare);
  for (const entry of entries) {
    const wanted = entry.alias ?? entry.name;
    if (wanted === undefined) continue;
    const name = unique(wanted, (each) => ranges.has(each));
    names.set(entry, name);
    ranges.add(name);
    const taken = new Set([
      ...(above.get(entry) ?? []),
      ...(bare ?? []),
      ...entry.columns.map((each) => names.get(each)),
    ]);
    for (const column of entry.columns.toSorted((a, b) => Number(a.added ?? false) - Number(b.added ?? false))) {
      if (names.has(column)) continue;
      const chosen = unique(column.alias ?? ownName(column, names), (each) => taken.has(each));
      names.set(column, chosen);
      taken.add(chosen);
    }
  }
  return ranges;
}
