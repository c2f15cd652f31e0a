/** A checkpoint's database without its rows: the catalog, the counters, and which stored tree each index is. */
import { Map as ImmutableMap } from 'immutable';
import { BTree } from '../../common/btree/btree.ts';
import { invariant } from '../../common/errors.ts';
import { ByteReader } from '../../level1/reader.ts';
import { ByteWriter } from '../../level1/writer.ts';
import { type Codec, flag, int64, list, struct, uint } from '../../level2/codec.ts';
import { definition } from '../../level2/definition-codec.ts';
import { type Definition, type Id, noId } from '../../level2/definitions.ts';
import type { CounterState } from '../../level2/records.ts';
import { Catalog } from '../catalog.ts';
import { BrokenKey, type ExpressionCompiler, keyOf } from '../index-key.ts';
import type { Key } from '../key.ts';
import type { State } from '../state.ts';
import { byId, type Index, type Shape, shapeOf, Table } from '../table.ts';
import { LayeredTree } from './layered-tree.ts';
import type { TreeId } from './manifest.ts';
import type { StoredTree } from './stored-tree.ts';

/** Of an index with a `BrokenKey`, which holds no rows. */
export const noTree: TreeId = 0;

export interface IndexDescription {
  /** `noId` for the order by id. */
  readonly index: Id;
  readonly tree: TreeId;
  readonly size: number;
}

export interface Description {
  readonly tables: ReadonlyMap<Id, readonly IndexDescription[]>;
  readonly counters: State['counters'];
}

/** How it differs from `Catalog.initial`, whose objects are known by their identity. */
const catalogCodec = struct<{ nextId: Id; dropped: readonly Id[]; objects: readonly Definition[] }>({
  nextId: uint,
  dropped: list(uint),
  objects: list(definition),
});
const descriptionCodec = struct<{
  tables: readonly { id: Id; indexes: readonly IndexDescription[] }[];
  counters: readonly (CounterState & { id: Id })[];
}>({
  tables: list(struct({ id: uint, indexes: list(struct<IndexDescription>({ index: uint, tree: uint, size: uint })) })),
  counters: list(struct<CounterState & { id: Id }>({ id: uint, value: int64, given: flag })),
});

function encoded<T>(codec: Codec<T>, value: T): Uint8Array {
  const out = new ByteWriter();
  codec.write(out, value);
  return out.view();
}

export function encodeCatalog(catalog: Catalog): Uint8Array {
  const { initial } = Catalog;
  const dropped = initial.all().flatMap(({ id }) => (catalog.get(id) ? [] : id));
  const objects = catalog.all().filter((object) => object !== initial.get(object.id));
  return encoded(catalogCodec, { nextId: catalog.nextId, dropped, objects });
}

export function decodeCatalog(bytes: Uint8Array): Catalog {
  const { nextId, dropped, objects } = catalogCodec.read(new ByteReader(bytes));
  const rest = dropped.reduce((catalog, id) => catalog.with(id, undefined), Catalog.initial.withNextId(nextId));
  return objects.reduce((catalog, object) => catalog.with(object.id, object), rest);
}

export function encodeDescription({ tables, counters }: Description): Uint8Array {
  return encoded(descriptionCodec, {
    tables: Array.from(tables, ([id, indexes]) => ({ id, indexes })),
    counters: Array.from(counters, ([id, counter]) => ({ id, ...counter })),
  });
}

export function decodeDescription(bytes: Uint8Array): Description {
  const { tables, counters } = descriptionCodec.read(new ByteReader(bytes));
  return {
    tables: new Map(tables.map(({ id, indexes }) => [id, indexes])),
    counters: ImmutableMap(counters.map(({ id, ...counter }) => [id, counter])),
  };
}

export function shapeIn(
  catalog: Catalog,
  id: Id,
  described: readonly IndexDescription[],
  compile: ExpressionCompiler,
): Shape {
  const table = catalog.get(id);
  invariant(table?.kind === 'table', `a checkpoint has rows of ${id}, which is no table`);
  const indexes = described.map(({ index, tree }): Index => {
    if (index === noId) return byId;
    const definition = catalog.get(index);
    invariant(definition?.kind === 'index', `a checkpoint has entries of ${index}, which is no index`);
    const key = keyOf(catalog, table, definition, compile);
    // An index that was broken stays so until it is defined again, even if its text has since regained a meaning.
    const staysBroken = tree === noTree && !(key instanceof BrokenKey);
    return { definition, key: staysBroken ? new BrokenKey(key.slots, undefined) : key };
  });
  return shapeOf(
    table,
    indexes.map((index) => ({ ...index, key: index.key.over(indexes[0].key) })),
  );
}

/** A table with no rows in memory. `treeAt` makes the stored tree of one of its indexes. */
export function storedTable(
  shape: Shape,
  lineage: object,
  treeAt: (index: number, key: Key, primary: StoredTree | undefined) => StoredTree,
): Table {
  let primary: StoredTree | undefined;
  const trees = shape.indexes.map(({ key }, i) => {
    if (key instanceof BrokenKey) return BTree.empty(key);
    const base = treeAt(i, key, primary);
    primary ??= base;
    return new LayeredTree(base);
  });
  return new Table(shape, trees, lineage);
}
