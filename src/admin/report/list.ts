/** The commits that the report lists, cut to a size that a browser handles with ease. Whatever is cut is counted. */
import { formatTime } from '../../level3/history/point.ts';
import { changedCells, imageOf, whichRow } from '../history/row-change.ts';
import type { LoggedCommit, LoggedRecord } from '../log/commit-reader.ts';
import { recordInWords, tableNames } from '../log/record.ts';
import { printable } from '../text/printable.ts';

export const listLimits = { commits: 10_000, recordsInCommit: 100, valueLength: 500, pageLength: 8_000_000 } as const;

/** How many records of one type a commit has for one table, which is `''` if they concern none. */
type Count = [table: string, type: string, count: number];

/** A commit without its later records, which `counts` still includes. */
export interface AbridgedCommit extends LoggedCommit {
  readonly period: number;
  readonly counts: readonly Count[];
}

/** The page's script reads these. Their text is printable, and not HTML. */
interface ListedRecord {
  readonly position: number;
  readonly type: string;
  readonly table: string;
  /** With `cells`, which row was updated. Without them, the whole record in words. */
  readonly text: string;
  readonly origin?: string;
  readonly cells?: readonly (readonly [column: string, before: string | null, after: string | null])[];
}

export interface ListedCommit {
  readonly position: number;
  readonly time: string;
  readonly user: string;
  readonly bytes: number;
  readonly period: number;
  readonly counts: readonly Count[];
  readonly records: readonly ListedRecord[];
}

export interface CommitList {
  /** Newest first. */
  readonly commits: readonly ListedCommit[];
  /** How many commits were wanted, listed or not. */
  readonly matching: number;
  /** Of the commits that are listed. */
  readonly omittedRecords: number;
  readonly cutValues: number;
}

export function abridge(commit: LoggedCommit, period: number): AbridgedCommit {
  const counts: Count[] = [];
  for (const logged of commit.records) {
    const [table = '', type] = [tableNames(logged)[0], logged.record.type];
    const count = counts.findLast((each) => each[0] === table && each[1] === type);
    if (count) count[2]++;
    else counts.push([table, type, 1]);
  }
  const { kind, start, position, time, user, role } = commit;
  const records = commit.records.slice(0, listLimits.recordsInCommit);
  return { kind, start, position, time, user, role, records, period, counts };
}

function listedRecord(logged: LoggedRecord, clip: (text: string) => string): ListedRecord {
  const { position, record, names, before, after } = logged;
  const head = { position, type: record.type, table: printable(tableNames(logged)[0] ?? '') };
  if (!('table' in record) || !(before || after)) return { ...head, text: clip(recordInWords(logged)) };
  const change = { table: record.table, before: imageOf(before, names), after: imageOf(after, names) };
  const value = (text: string | undefined): string | null => (text === undefined ? null : clip(text));
  return {
    ...head,
    text: record.type === 'update' ? clip(whichRow(change)) : '',
    origin: record.origin === 'statement' ? undefined : record.origin,
    cells: changedCells(change).map(([column, was, is]) => [printable(column), value(was), value(is)]),
  };
}

function listedCommit(abridged: AbridgedCommit, clip: (text: string) => string): ListedCommit {
  const { start, position, time, user, role, period } = abridged;
  return {
    position,
    time: formatTime(time),
    user: printable(role ? `${user} as ${role}` : user),
    bytes: position - start,
    period,
    counts: abridged.counts.map(([table, type, count]) => [printable(table), type, count]),
    records: abridged.records.map((logged) => listedRecord(logged, clip)),
  };
}

/** `abridged` is oldest first. */
export function listOf(abridged: readonly AbridgedCommit[], matching: number): CommitList {
  const commits: ListedCommit[] = [];
  let [length, omittedRecords, cutValues] = [0, 0, 0];
  const clip = (text: string): string => {
    if (text.length <= listLimits.valueLength) return printable(text);
    cutValues++;
    return `${printable(text.slice(0, listLimits.valueLength).replace(/[\ud800-\udbff]$/, ''))}…`;
  };
  for (const each of abridged.toReversed()) {
    if (length > listLimits.pageLength) break;
    const commit = listedCommit(each, clip);
    commits.push(commit);
    length += JSON.stringify(commit).length;
    omittedRecords += each.counts.reduce((sum, [, , count]) => sum + count, 0) - each.records.length;
  }
  return { commits, matching, omittedRecords, cutValues };
}
