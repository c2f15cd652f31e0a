/** The locks that come with writes. They are worked out from the effects, so no operator that writes knows of them. */
import { firstTemporaryPosition, type Row, rowId } from '../../level2/row.ts';
import type { Effect, RowEffect, SchemaEffect } from '../../level3/draft.ts';
import type { Index } from '../../level3/table.ts';
import { keyLock, type Lock, rowLock, tableLock, type UpdateMode } from './lock.ts';

/** The row's value of a unique key. Undefined if it has none that another row could clash with. */
function uniqueHash({ definition, key }: Index, row: Row | undefined): string | undefined {
  if (!row || !definition || (key.holds && !key.holds(row))) return undefined;
  let hash = '';
  for (let i = 0; i < definition.keys.length; i++) {
    const value = key.parts[i].value(row);
    if (value === null && definition.nullsDistinct) return undefined;
    const { ordering } = key.parts[i];
    // One lock for all keys would have every writer wait. A clash that this misses is found at commit.
    const loose = ordering.coarse && typeof value === 'string';
    const part = value === null ? null : loose ? value.toLowerCase() : ordering.hashKey(value);
    hash += typeof part === 'string' ? `${part.length}"${part}` : `${part};`;
  }
  return hash;
}

function ofRow({ shape, before, after }: RowEffect, updates: UpdateMode): Lock[] {
  const table = shape.definition.id;
  const locks: Lock[] = [];
  let changesKey = !after;
  for (const index of shape.indexes) {
    if (!after || !index.definition?.unique) continue;
    if (before && index.key.slots.every((slot) => before[slot] === after[slot])) continue;
    const hash = uniqueHash(index, after);
    if (hash === uniqueHash(index, before)) continue;
    changesKey = true;
    if (hash !== undefined) locks.push(keyLock(table, index.definition.id, hash));
  }
  // Nobody else can see a row that the transaction has inserted itself.
  if (before && rowId(before) < firstTemporaryPosition) {
    const mode = changesKey ? 'update' : updates;
    locks.unshift(rowLock(table, rowId(before), mode, false));
  }
  return locks;
}

function ofSchemaChange({ before, after }: SchemaEffect): Lock | undefined {
  if (before?.kind === 'table') return tableLock(before.id, 'access exclusive', false);
  const object = after ?? before;
  if (object?.kind === 'index') return tableLock(object.table, 'share', false);
  if (object?.kind === 'policy') return tableLock(object.parent, 'access exclusive', false);
  const isRule = object?.kind === 'check' || object?.kind === 'foreignKey' || object?.kind === 'trigger';
  return isRule ? tableLock(object.parent, 'share row exclusive', false) : undefined;
}

/** In the order of the writes. `updates` is the mode for those that change no key. */
export function* locksOf(effects: readonly Effect[], updates: UpdateMode): Generator<Lock> {
  let lastTable: number | undefined;
  for (const effect of effects) {
    if (effect.kind === 'row') {
      const { id } = effect.shape.definition;
      if (id !== lastTable) yield tableLock(id, 'row exclusive', false);
      lastTable = id;
      yield* ofRow(effect, updates);
    } else if (effect.kind === 'truncate') {
      yield tableLock(effect.before.shape.definition.id, 'access exclusive', false);
    } else if (effect.kind === 'schema') {
      const lock = ofSchemaChange(effect);
      if (lock) yield lock;
    }
  }
}
