/**
 * `ctid` is a row's id. A table with a primary key has no tree by id, so each `ctid` that is computed leaves a hint: the
 * key that its row had. A statement that goes on to look for the row tries that key first (`plan/ctid-match.ts`).
 */

import { tidType } from '../../common/types/tid.ts';
import type { Value } from '../../common/values/value.ts';
import type { Id, IndexDefinition } from '../../level2/definitions.ts';
import { firstTemporaryPosition, idSlot } from '../../level2/row.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import { isClustered } from '../../level3/index-key.ts';
import { call, type Expr, read, type Variable } from './expr.ts';

/** The ids of rows that are not committed are too large for a `tid`, and take the upper half of its range. */
const firstTemporaryTid = firstTemporaryPosition / 2;

function tidOf(id: number): number {
  return id < firstTemporaryPosition ? id : id - firstTemporaryTid;
}

export function idOf(tid: number): number {
  return tid < firstTemporaryTid ? tid : tid + firstTemporaryTid;
}

type Keys = Map<number, readonly Value[]>;

/** For each primary key, at least this many of the latest hints are kept, and at most twice as many. */
const keptHints = 2 ** 14;
const hints = new WeakMap<IndexDefinition, { newer: Keys; older?: Keys }>();

/** The key that the row once had, in some version of the database. */
export function hintedKey(primary: IndexDefinition, id: number): readonly Value[] | undefined {
  const known = hints.get(primary);
  return known?.newer.get(id) ?? known?.older?.get(id);
}

function hint(primary: IndexDefinition, id: number, key: readonly Value[]): void {
  const known = hints.get(primary);
  if (known && known.newer.size < keptHints) known.newer.set(id, key);
  else hints.set(primary, { newer: new Map([[id, key]]), older: known?.newer });
}

/** The `ctid` of a row that has this key. */
export function hintedTid(primary: IndexDefinition | undefined, id: number, key: readonly Value[]): number {
  if (primary) hint(primary, id, key.slice());
  return tidOf(id);
}

/** The primary key, if the table is kept in the order of one. */
export function primaryOf(table: Id, catalog: CatalogReader): IndexDefinition | undefined {
  return catalog.dependents(table, 'index').find((index) => index.table === table && isClustered(index));
}

/** What the row is found by: its id, and the columns of that key. */
export function addressOf(slots: ReadonlyMap<Variable, number>, primary: IndexDefinition | undefined): Variable[] {
  const wanted = [idSlot, ...(primary?.keys ?? []).map(({ slot }) => slot)];
  return wanted.flatMap((slot) => [...slots].flatMap(([variable, own]) => (own === slot ? variable : [])));
}

export function ctidOf(slots: ReadonlyMap<Variable, number>, primary: IndexDefinition | undefined): Expr {
  const compute = (id: number, key: Value[]): number => hintedTid(primary, id, key);
  return call('ctid', tidType, addressOf(slots, primary).map(read), compute, { rest: 1 });
}
