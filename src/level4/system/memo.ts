/**
 * What has been worked out from a catalog, kept for later statements of any session that sees it in the same way. A
 * catalog never changes, so nothing here is ever out of date. An answer is kept only if `Inspection.liveReads` shows that
 * it came from the catalog and the viewpoint alone, and whoever uses it must record the topics that it was made from.
 */

import { cacheDroppers } from '../../common/meter.ts';
import type { Catalog } from '../../level3/catalog.ts';
import type { Inspection } from './inspection.ts';

/** About how much is kept, for all databases together. Beyond it, or when the heap runs short, everything is forgotten. */
const mostBytes = 2 ** 27;

let memos = new WeakMap<Catalog, Map<string, Map<object, unknown>>>();
let bytes = 0;

export function entryIn<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

/** `owner` is the table or function whose memo it is. What `make` gives must not hold on to a transaction. */
export function memoOf<T>(owner: object, at: Inspection, make: () => T): T {
  const views = entryIn(memos, at.catalog.catalog, () => new Map());
  return entryIn(
    entryIn(views, at.viewpoint, () => {
      noteKept(1024);
      return new Map();
    }),
    owner,
    make,
  );
}

function forget(): void {
  [memos, bytes] = [new WeakMap(), 0];
}

cacheDroppers.push(forget);

export function noteKept(more: number): void {
  bytes += more;
  if (bytes > mostBytes) forget();
}
