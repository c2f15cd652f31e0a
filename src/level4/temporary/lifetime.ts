/** How temporary objects come into a transaction, and what is left of them when it commits. */
import { Map as ImmutableMap } from 'immutable';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { type Definition, temporarySchemaId } from '../../level2/definitions.ts';
import { type Catalog, topics } from '../../level3/catalog.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import { Draft } from '../../level3/draft.ts';
import type { History } from '../../level3/history/history.ts';
import { type State, tableIn } from '../../level3/state.ts';
import { emptyWriteSet, type FrozenWriteSet, type WriteSet } from '../../level3/write-set.ts';
import type { SessionState } from '../session-state.ts';
import type { Txn } from '../txn.ts';
import { dropWithDependents, fitLayer } from './fit.ts';
import type { Fitted, Layer, TemporarySpace } from './space.ts';

function fittedTo(snapshot: State, space: TemporarySpace | undefined): Fitted | undefined {
  if (!space?.layer) return undefined;
  const fitted = space.fitted.get(snapshot.catalog) ?? fitLayer(space.layer, snapshot);
  space.fitted.set(snapshot.catalog, fitted);
  return fitted;
}

/** A snapshot with the session's temporary objects in it, and nothing written yet. */
export function startOf(snapshot: State, { temporary }: SessionState, history?: History): FrozenWriteSet {
  const fitted = fittedTo(snapshot, temporary);
  const state = fitted
    ? { ...snapshot, catalog: fitted.catalog, tables: snapshot.tables.merge(fitted.tables) }
    : snapshot;
  return emptyWriteSet(state, history, temporary?.position);
}

/** Whether a newer snapshot would take away more than that of a transaction has. */
export function losesTemporary({ temporary }: SessionState, newer: State, { history }: WriteSet): boolean {
  const lost = fittedTo(newer, temporary)?.lost ?? [];
  return lost.length > 0 && `${lost}` !== `${history && fittedTo(history.last.state, temporary)?.lost}`;
}

/** DISCARD TEMP. A rollback undoes it. */
export function discardTemporary(txn: Txn): void {
  const { writeSet } = txn;
  for (const { id } of writeSet.state.catalog.about(topics.temporary)) {
    writeSet.apply({ type: 'drop', id });
    txn.reexecutable = false;
  }
}

function refuseDanglingRows(catalog: Catalog, table: Definition, { onCommit }: TemporarySpace): void {
  for (const key of new CatalogReader(catalog).dependents(table.id, 'foreignKey')) {
    if (onCommit.has(key.parent)) continue;
    throw new VarveError(sqlState.feature_not_supported, 'unsupported ON COMMIT and foreign key combination', {
      detail: `Table "${catalog.get(key.parent)?.name}" references "${table.name}", but they do not have the same ON COMMIT setting.`,
    });
  }
}

/** As in PostgreSQL, these fire no trigger and restart no sequence. */
function afterOnCommit(state: State, space: TemporarySpace): State {
  const draft = new Draft(state);
  for (const [id, action] of space.onCommit) {
    const table = draft.catalog.get(id);
    if (table && action === 'drop') {
      dropWithDependents(draft, [{ object: table }]);
    } else if (table) {
      refuseDanglingRows(draft.catalog, table, space);
      draft.install({ type: 'truncate', origin: 'statement', table: id }, 0, null);
    }
  }
  return draft.freeze();
}

function layerIn(state: State): Layer | undefined {
  const { catalog } = state;
  const objects = catalog.about(topics.temporary).filter(({ id }) => id !== temporarySchemaId);
  const tables = objects.filter(({ kind }) => kind === 'table').map(({ id }) => [id, tableIn(state, id)] as const);
  return objects.length > 0 ? { catalog, tables: ImmutableMap(tables) } : undefined;
}

/** Lets go of what is kept outside transactions for objects that have gone. */
function forgetDropped(space: TemporarySpace, state: State): void {
  const { catalog } = state;
  for (const id of space.onCommit.keys()) if (!catalog.get(id)) space.onCommit.delete(id);
  const counters = catalog.about(topics.temporary).flatMap((each) => (each.kind === 'sequence' ? each.counter : []));
  space.counters = space.counters.copy(counters, state);
}

/**
 * Works out what a finished run of a transaction leaves of the temporary objects. The session keeps that only when the
 * function is called, since the run may fail validation, and another take its place.
 */
export function temporaryOutcome(session: SessionState, writes: FrozenWriteSet): (() => void) | undefined {
  const space = session.temporary;
  const snapshot = writes.history?.last.state;
  if (!space || !snapshot || (!space.layer && writes.unlogged === 0)) return undefined;
  const began = fittedTo(snapshot, space);
  if (
    began &&
    writes.unlogged === 0 &&
    writes.state.catalog === began.catalog &&
    began.catalog === space.layer?.catalog
  )
    return undefined;
  const state = afterOnCommit(writes.state, space);
  const layer = layerIn(state);
  return () => {
    space.layer = layer;
    space.position = writes.firstUnlogged + writes.unlogged;
    space.fitted = new WeakMap();
    if (layer && layer.catalog === began?.catalog) space.fitted.set(snapshot.catalog, { ...layer, lost: [] });
    else forgetDropped(space, state);
    for (const what of began?.lost ?? []) {
      const message = `temporary ${what} has been dropped, since another session dropped or changed what it depends on`;
      session.notice({ severity: 'WARNING', code: sqlState.warning, message });
    }
  };
}
