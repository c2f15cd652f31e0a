/** `_conflicts`: the store's transactions by shape, the most troubled first. It names tables and columns, and no values. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { voidType } from '../../common/types/pseudo.ts';
import type { Id } from '../../level2/definitions.ts';
import { type Columns, type ShapeCounts, wholeRow } from '../conflict-statistics.ts';
import type { Builtin } from '../functions/builtin.ts';
import { int8, type Listing, listing, text } from './define-table.ts';
import type { Reading } from './functions/define.ts';
import type { Inspection } from './inspection.ts';

const counts = ['commits', 'waits', 'reexecutions', 'retries', 'failures'] as const;

/** The shapes that are shown alike. */
interface Group {
  readonly reads: string;
  readonly writes: string;
  readonly shapes: ShapeCounts[];
}

function tableName(id: Id, at: Inspection): string {
  const table = at.find(id, 'table');
  if (!table) return '(dropped)';
  return at.names.findRelation({ name: table.name }) === table
    ? table.name
    : `${at.schemaName(table.parent)}.${table.name}`;
}

function columnsAmong(id: Id, slots: ReadonlySet<number>, at: Inspection): string[] {
  return at.find(id, 'table')?.columns.flatMap(({ slot, name }) => (slots.has(slot) ? name : [])) ?? [];
}

/** Such as `account(id, balance), entry(*)`, where the star stands for rows that are inserted or deleted. */
function describe(columns: Columns, at: Inspection): string {
  const parts = [...columns].map(([id, slots]) => {
    const names = slots.has(wholeRow) ? ['*'] : columnsAmong(id, slots, at);
    return `${tableName(id, at)}(${names.join(', ')})`;
  });
  return parts.sort().join(', ');
}

function total({ shapes }: Group, ...names: (typeof counts)[number][]): number {
  return shapes.reduce((sum, shape) => names.reduce((part, name) => part + shape[name], sum), 0);
}

function mayShow({ reads, writes, causes }: ShapeCounts, at: Inspection): boolean {
  const tables = [...reads.keys(), ...writes.keys(), ...causes.keys()].map((id) => at.find(id, 'table'));
  return at.rights.superuser || (tables.length > 0 && tables.every((table) => table && at.rights.has(table, 'select')));
}

function groups(at: Inspection): Group[] {
  const byText = new Map<string, Group>();
  for (const shape of at.session.home.conflicts.all().filter((each) => mayShow(each, at))) {
    const [reads, writes] = [describe(shape.reads, at), describe(shape.writes, at)];
    const key = JSON.stringify([reads, writes]);
    if (!byText.get(key)?.shapes.push(shape)) byText.set(key, { reads, writes, shapes: [shape] });
  }
  const trouble = (group: Group): number => total(group, 'waits', 'reexecutions', 'retries', 'failures');
  return [...byText.values()].sort((a, b) => trouble(b) - trouble(a) || total(b, 'commits') - total(a, 'commits'));
}

function mostContested({ shapes }: Group): { table: Id; slot: number; count: number } | undefined {
  const causes = new Map<string, { table: Id; slot: number; count: number }>();
  for (const [table, bySlot] of shapes.flatMap((shape) => [...shape.causes])) {
    for (const [slot, count] of bySlot) {
      const key = `${table} ${slot}`;
      causes.set(key, { table, slot, count: count + (causes.get(key)?.count ?? 0) });
    }
  }
  return [...causes.values()].sort((a, b) => b.count - a.count)[0];
}

const conflicts = (): Listing =>
  listing('_conflicts', (at: Inspection) => groups(at).map((group) => ({ ...group, cause: mostContested(group) })), {
    reads: text((group) => group.reads),
    writes: text((group) => group.writes),
    ...Object.fromEntries(counts.map((name) => [name, int8((group: Group) => total(group, name))])),
    contested_table: text(({ cause }, at) => cause && tableName(cause.table, at)),
    contested_column: text(({ cause }, at) => cause && columnsAmong(cause.table, new Set([cause.slot]), at)[0]),
    contested_count: int8(({ cause }) => cause?.count ?? 0),
  });

export const conflictTables = [conflicts];

function reset({ rights, session }: Inspection): string {
  if (!rights.superuser)
    throw new VarveError(sqlState.insufficient_privilege, 'permission denied for function pg_stat_reset');
  session.home.conflicts.reset();
  return '';
}

export function conflictFunctions(reading: Reading): Builtin[] {
  return [reading('pg_stat_reset', [], voidType, reset, { volatility: 'volatile' })];
}
