/** Builds an inverted index. It may be many times the size of its rows, and so not fit in memory although they do. */
import { BTree } from '../../common/btree/btree.ts';
import { invariant } from '../../common/errors.ts';
import { append, reserve, spend } from '../../common/meter.ts';
import type { Row } from '../../level2/row.ts';
import type { Tree } from '../key.ts';
import { buildStored } from '../storage/build.ts';
import { LayeredTree } from '../storage/layered-tree.ts';
import { invertedEntryBytes, wholeInMemory } from '../storage/weight.ts';
import type { Workspace } from '../storage/workspace.ts';
import type { InvertedKey } from './inverted-key.ts';

/** Undefined if there are more than `most` entries. They are made in their own order, and so lie in memory. */
function inMemory(key: InvertedKey, rows: BTree<Row>, most: number): BTree<Row> | undefined {
  const [hashes, owners, texts]: [number[], Row[], Row[]] = [[], [], []];
  for (const row of rows) {
    for (const token of key.tokensOf(row)) {
      if (typeof token === 'string') {
        append(texts, key.entryOf(token, row));
      } else {
        append(hashes, token);
        append(owners, row);
      }
    }
    if (hashes.length + texts.length > most) return undefined;
  }
  reserve(8 * hashes.length);
  // A hash above its place makes one number, and numbers sort without a comparison in JavaScript.
  const sorted = new BigInt64Array(hashes.length);
  for (let i = 0; i < sorted.length; i++) sorted[i] = (BigInt(hashes[i]) << 32n) + BigInt(i);
  function* entries(): Generator<Row> {
    for (const packed of sorted.sort()) {
      spend(invertedEntryBytes);
      yield key.entryOf(Number(packed >> 32n) | 0, owners[Number(packed & 0xffffffffn)]);
    }
    yield* texts.sort((a, b) => key.compare(a, b));
  }
  return BTree.fromSorted(key, entries());
}

/** Rows that are not committed can have entries on disk too. If those hold their ids, the commit builds them again. */
export function buildInverted(key: InvertedKey, rows: Tree, given: Workspace | undefined): Tree {
  const workspace = rows instanceof BTree ? given : rows.base.workspace;
  const room = workspace ? Math.max(0, workspace.cache.heapBytes - workspace.cache.residentBytes) : Infinity;
  const whole = wholeInMemory(rows);
  const built = whole && inMemory(key, whole, room / invertedEntryBytes);
  if (built) return built;
  invariant(workspace, 'an index that does not fit has nowhere to go');
  return new LayeredTree(buildStored(key, rows, undefined, workspace));
}
