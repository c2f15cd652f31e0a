/** What can be locked, and which modes exclude one another. The modes are PostgreSQL's, and two for increments. */
import type { Int64 } from '../../common/values/value.ts';
import type { Id } from '../../level2/definitions.ts';

/** Weakest first. */
export const rowModes = ['key share', 'share', 'no key update', 'update'] as const;
export type RowMode = (typeof rowModes)[number];

export const tableModes = [
  'access share',
  'row share',
  'row exclusive',
  'share update exclusive',
  'share row exclusive',
  'share',
  'exclusive',
  'access exclusive',
] as const;
export type TableMode = (typeof tableModes)[number];

/**
 * The modes of an update that changes no key. One whose result nobody has seen can run again at commit, so it may share
 * its row. Inside BEGIN that is an `increment`, which becomes a `no key update` before its transaction looks at anything,
 * and `committing` as it commits. An update outside BEGIN is `committing` from the start.
 */
export type UpdateMode = 'no key update' | 'increment' | 'committing';

export type LockMode = RowMode | TableMode | UpdateMode;

export interface Lock {
  /** The same for all locks on one thing. A row's is its id. */
  readonly name: number | string;
  readonly kind: 'row' | 'key' | 'table' | 'advisory';
  /** The table that it concerns, or the numbers that name an advisory lock. */
  readonly subject: Id | readonly Int64[];
  readonly mode: LockMode;
  /** Whether a statement asked for it. If not, it came with a write. */
  readonly explicit: boolean;
}

export function rowLock(table: Id, row: number, mode: LockMode, explicit: boolean): Lock {
  return { name: row, kind: 'row', subject: table, mode, explicit };
}

export function tableLock(table: Id, mode: TableMode, explicit: boolean): Lock {
  return { name: `table ${table}`, kind: 'table', subject: table, mode, explicit };
}

/** `hash` is the same for equal values of the unique index's key. */
export function keyLock(table: Id, index: Id, hash: string): Lock {
  return { name: `key ${index} ${hash}`, kind: 'key', subject: table, mode: 'exclusive', explicit: false };
}

export function advisoryLock(key: readonly Int64[], mode: 'share' | 'exclusive'): Lock {
  return { name: `advisory lock ${key.join(', ')}`, kind: 'advisory', subject: key, mode, explicit: true };
}

const increments = ['increment', 'committing'] as const;

/** Each pair is listed once. */
const exclusions: readonly (readonly [LockMode, readonly LockMode[]])[] = [
  ['update', [...rowModes, ...increments]],
  ['no key update', ['share', 'no key update', ...increments]],
  ['share', ['row exclusive', 'share update exclusive', ...increments]],
  ['access exclusive', tableModes],
  ['exclusive', tableModes.slice(1)],
  ['share row exclusive', tableModes.slice(2)],
  ['share update exclusive', ['share update exclusive']],
];

const excluded = new Map([...rowModes, ...tableModes, ...increments].map((mode) => [mode, new Set<LockMode>()]));
for (const [mode, others] of exclusions) {
  for (const other of others) {
    excluded.get(mode)?.add(other);
    excluded.get(other)?.add(mode);
  }
}

/** An increment does not wait for a flush, but a statement outside BEGIN does wait for an open transaction. */
export function excludes(held: LockMode, wanted: LockMode): boolean {
  return excluded.get(held)?.has(wanted) === true || (held === 'increment' && wanted === 'committing');
}

/** Whether the holder of `held` has no need of `wanted`. Between the modes of tables, only equal ones count. */
export function covers(held: LockMode, wanted: LockMode): boolean {
  if (held === wanted || held === 'update') return true;
  if (held === 'no key update') return wanted !== 'update';
  return held === 'committing' && wanted === 'increment';
}

/** As `pg_locks` spells a mode, such as `RowExclusiveLock`. A row's is named as PostgreSQL names it there. */
export function modeName(mode: LockMode): string {
  const ofRows: Partial<Record<LockMode, string>> = {
    'key share': 'access share',
    'no key update': 'exclusive',
    update: 'access exclusive',
    committing: 'increment',
  };
  return `${(ofRows[mode] ?? mode).replace(/(?:^| )(.)/g, (_, letter) => letter.toUpperCase())}Lock`;
}
