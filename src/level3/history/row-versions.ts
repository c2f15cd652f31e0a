/**
 * The versions that a table's rows have had. A version is a row as a commit left it, so what one commit wrote and
 * overwrote again is none. Those of one key are found by walking each row's records back to its insert, and all others
 * by replaying the log.
 */
import type { Value } from '../../common/values/value.ts';
import type { Stamp } from '../../level1/frame.ts';
import { malformed } from '../../level2/codec.ts';
import type { Id } from '../../level2/definitions.ts';
import { type InsertRecord, readRecord, type UpdateRecord } from '../../level2/records.ts';
import { idSlot, type Row, recordSlot, versionSlot } from '../../level2/row.ts';
import type { Effect } from '../draft.ts';
import { widener } from '../index-key.ts';
import type { Table } from '../table.ts';
import type { History } from './history.ts';
import type { Version } from './version.ts';

export interface RowVersion {
  /** It may be narrower than its table is today. Its `versionSlot` has the position of the commit that made it. */
  readonly row: Row;
  /** The time of that commit, where finding the version has already told it. */
  readonly time?: number;
  /** The commit that replaced or removed it, if one has. */
  readonly end: Stamp | undefined;
}

/** Two commits: a version is wanted if it was current at either, or at any between them. */
export interface Period {
  readonly from: number;
  readonly to: number;
  /** Whether it matters when a version ended, if that was after `to`. Finding out means reading on to the present. */
  readonly ends: boolean;
}

export function versionOf(row: Row): number {
  return Number(row[versionSlot]);
}

function removedBy(effect: Effect, table: Id): Iterable<Row> {
  if (effect.kind === 'truncate') return effect.before.rows;
  return effect.kind === 'row' && effect.before && effect.shape.definition.id === table ? [effect.before] : [];
}

function* standing({ state }: Version, table: Id, period: Period, end: Stamp | undefined): Generator<RowVersion> {
  for (const row of state.tables.get(table)?.rows ?? []) if (versionOf(row) <= period.to) yield { row, end };
}

/** In the order in which they ended. `pause` is called now and then, and may throw to give up. */
export function* versionsOfTable(
  history: History,
  table: Id,
  period: Period,
  pause?: () => void,
): Generator<RowVersion> {
  const until = period.ends ? history.last.position : period.to;
  for (const { frame, steps } of history.replay(history.at(period.from, pause), until, table)) {
    pause?.();
    const end = { position: frame.position, time: frame.time };
    if (steps.some(({ record }) => record.type === 'drop' && record.id === table)) {
      yield* standing(history.at(frame.start, pause), table, period, end);
      return;
    }
    for (const { effect } of steps) {
      for (const row of removedBy(effect, table)) {
        if (versionOf(row) < end.position && versionOf(row) <= period.to) yield { row, end };
      }
    }
  }
  yield* standing(history.at(until, pause), table, period, undefined);
}

interface Link {
  readonly position: number;
  readonly record: InsertRecord | UpdateRecord;
}

/** A row's records from its insert up to the one at `last`, or none if that is of another table. */
function chainTo({ log }: History, table: Id, last: number, pause?: () => void): Link[] {
  const links: Link[] = [];
  for (let position = last; ; ) {
    pause?.();
    const record = log.readRecord(position, readRecord);
    if (links.length === 0 && 'table' in record && record.table !== table) return links;
    if (record.type !== 'insert' && (record.type !== 'update' || record.previous >= position)) {
      throw malformed(`a row whose history breaks off at position ${position}`);
    }
    links.push({ position, record });
    if (record.type === 'insert') return links.reverse();
    position = record.previous;
  }
}

function versionsAlong(history: History, table: Table, links: readonly Link[], end: Stamp | undefined): RowVersion[] {
  const widen = widener(table.shape.definition);
  const made: { row: Row; commit: Stamp }[] = [];
  for (const { position, record } of links) {
    const last = made.at(-1);
    const commit = last && position < last.commit.position ? last.commit : history.commitHolding(position);
    const row = [...widen(record.type === 'insert' ? record.row : (last?.row ?? []))];
    if (record.type === 'insert') row[idSlot] = position;
    else for (const [i, slot] of record.slots.entries()) row[slot] = record.values[i];
    row[recordSlot] = position;
    row[versionSlot] = commit.position;
    if (commit === last?.commit) made.pop();
    made.push({ row, commit });
  }
  return made
    .map(({ row, commit }, i) => ({ row, time: commit.time, end: made.at(i + 1)?.commit ?? end }))
    .filter((version) => version.end?.position !== versionOf(version.row));
}

/** Whether `versionsOfKey` can do without a replay: all changes to the table's rows were made under its present key. */
export function isWalkable({ timeline, last }: History, table: Id): boolean {
  const key = last.state.tables.get(table)?.key;
  return !key || timeline.departures(table, key, [], last.position) !== undefined;
}

/** The versions, of whichever rows, that had these values in the table's present primary key. Oldest first. */
export function versionsOfKey(
  history: History,
  table: Table,
  values: readonly Value[],
  period: Period = { from: history.start, to: history.last.position, ends: true },
  pause?: () => void,
): RowVersion[] {
  const { key, shape } = table;
  const { id } = shape.definition;
  const isWanted = ({ row, end }: RowVersion): boolean =>
    key.comparePrefix(row, values) === 0 && versionOf(row) <= period.to && (!end || end.position > period.from);
  const found: RowVersion[] = [];
  const departures = history.timeline.departures(id, key, values, history.last.position);
  if (departures) {
    const live = key.find(table.rows, values);
    const tips = departures.map(({ record, commit }) => ({ record, commit: commit as number | undefined }));
    if (live) tips.push({ record: Number(live[recordSlot]), commit: undefined });
    // A row that lost the key and took it again has several tips, and the chain of the latest runs through the others.
    const walked = new Set<number>();
    for (const { record, commit } of tips.sort((a, b) => b.record - a.record)) {
      if (walked.has(record) || (commit !== undefined && commit <= period.from)) continue;
      const links = chainTo(history, id, record, pause);
      for (const { position } of links) walked.add(position);
      const end = commit === undefined ? undefined : history.commitAt('position', commit);
      for (const version of versionsAlong(history, table, links, end)) if (isWanted(version)) found.push(version);
    }
  } else {
    for (const version of versionsOfTable(history, id, period, pause)) if (isWanted(version)) found.push(version);
  }
  return found.sort((a, b) => versionOf(a.row) - versionOf(b.row));
}
