/**
 * First committer wins: a transaction may commit if nothing that it used was changed by a commit since its snapshot.
 * Then it would have seen the same had it run just now, and commit order is a serial order.
 *
 * The later commits' rows are sorted once for each index that was read, and each read is a binary search among them.
 * The cost follows those commits and the reads, and never the size of a table.
 */

import { firstWhere } from '../common/binary-search.ts';
import { isInterruption } from '../common/meter.ts';
import type { Id } from '../level2/definitions.ts';
import { firstColumnSlot, type Row, versionSlot } from '../level2/row.ts';
import { type Topic, topics, touchedTopics } from './catalog.ts';
import type { Effect, RowEffect } from './draft.ts';
import type { Committed, Image, LaterCommits } from './later-commits.ts';
import type { Access, RangeRead, ReadSet, Slots } from './read-set.ts';

export interface Conflict {
  readonly winner: Committed;
  /** Absent if the transaction read the log itself, to its end. */
  readonly effect: Effect | undefined;
  /** The columns at fault, where a row was changed in place. */
  readonly slots: readonly number[];
}

export function findConflict(reads: ReadSet, later: LaterCommits): Conflict | undefined {
  const [first] = later.commits;
  if (!first) return undefined;
  if (reads.sawEndOfLog) return { winner: first, effect: undefined, slots: [] };
  // The catalog goes first: the tests on rows assume that the tables are as the transaction saw them.
  return catalogConflict(reads, later) ?? modifiedRowConflict(reads, later) ?? rangeConflict(reads, later);
}

/** The commit of another process that leased a value which this transaction had drawn without a lease. */
export function lostDraw({ draws }: ReadSet): Conflict | undefined {
  if (!draws) return undefined;
  for (const [{ endedBy, leased }, { last }] of draws) if (endedBy && last > leased) return endedBy;
  return undefined;
}

function touchedBy(effect: Effect): readonly Topic[] {
  if (effect.kind === 'schema') return touchedTopics(effect.id, effect.before, effect.after);
  if (effect.kind === 'truncate') return [topics.object(effect.before.shape.definition.id)];
  return [];
}

function catalogConflict(reads: ReadSet, later: LaterCommits): Conflict | undefined {
  for (const { winner, effect } of later.schemaChanges) {
    const touched = touchedBy(effect);
    for (const read of reads.topics) {
      if (touched.some((topic) => read.has(topic))) return { winner, effect, slots: [] };
    }
  }
  return undefined;
}

/** The slots among `slots` that an update changed. */
function changedAmong(slots: Slots, before: Row, after: Row): number[] {
  const changed: number[] = [];
  for (const slot of slots) {
    if (slot >= firstColumnSlot ? !Object.is(before[slot], after[slot]) : slot === versionSlot) changed.push(slot);
  }
  return changed;
}

/** Tests the rows that both sides changed. */
function modifiedRowConflict(reads: ReadSet, later: LaterCommits): Conflict | undefined {
  for (const [modification, ids] of reads.modified) {
    const { table } = modification;
    const byRow = later.changesTo(table)?.byRow();
    if (!byRow) continue;
    let relied: Slots | undefined;
    for (const id of ids) {
      for (const { winner, effect } of byRow.get(id) ?? []) {
        if (!effect.before || !effect.after) return { winner, effect, slots: [] };
        relied ??= new Set([...modification.used, ...readThrough(reads, table, modification.written)]);
        const slots = changedAmong(relied, effect.before, effect.after);
        if (slots.length > 0) return { winner, effect, slots };
      }
    }
  }
  return undefined;
}

/**
 * A read sees the transaction's own writes, which the other side's images lack. If those writes can move a row into
 * or out of a read, the images cannot tell whether it was selected, so every column of that read counts.
 */
function readThrough(reads: ReadSet, table: Id, written: Slots): number[] {
  return [...reads.ranges.keys()]
    .filter((access) => access.table === table && [...written].some((slot) => access.tested.has(slot)))
    .flatMap((access) => [...access.tested, ...access.used]);
}

function rangeConflict(reads: ReadSet, later: LaterCommits): Conflict | undefined {
  for (const [access, ranges] of reads.ranges) {
    const images = later.changesTo(access.table)?.sortedBy(access.key);
    if (!images) continue;
    for (const range of ranges) {
      const conflict = conflictIn(access, range, images);
      if (conflict) return conflict;
    }
  }
  for (const [access, rows] of reads.claims) {
    const images = later.changesTo(access.table)?.sortedBy(access.key);
    if (!images) continue;
    for (const row of rows) {
      const values = access.key.valuesOf(row, access.uniqueParts);
      const range = { low: { values, after: false }, high: { values, after: true }, filter: undefined };
      const conflict = conflictIn(access, range, images);
      if (conflict) return conflict;
    }
  }
  return undefined;
}

function conflictIn(access: Access, range: RangeRead, images: readonly Image[]): Conflict | undefined {
  const { key } = access;
  const first = firstWhere(images.length, (i) => key.side(images[i].row, range.low) > 0);
  for (let i = first; i < images.length && key.side(images[i].row, range.high) < 0; i++) {
    const { winner, effect } = images[i].change;
    const slots = faultySlots(access, range, effect);
    if (slots) return { winner, effect, slots };
  }
  return undefined;
}

function selects({ key }: Access, range: RangeRead, row: Row | undefined): boolean {
  if (!row || key.side(row, range.low) < 0 || key.side(row, range.high) > 0) return false;
  return (!key.holds || key.holds(row)) && (!range.filter || range.filter(row));
}

/** Undefined if the change leaves the read's answer as it was. */
function faultySlots(access: Access, range: RangeRead, { before, after }: RowEffect): number[] | undefined {
  try {
    const selected = selects(access, range, before);
    if (selected !== selects(access, range, after)) {
      return before && after ? changedAmong(access.tested, before, after) : [];
    }
    const used = selected && before && after ? changedAmong(access.used, before, after) : [];
    return used.length > 0 ? used : undefined;
  } catch (error) {
    if (isInterruption(error)) throw error;
    // The filter fails on this row, so the read would have failed too, or did and now would not.
    return [];
  }
}
