/**
 * A table's rows. Index 0 holds them all, by primary key or else by id. In memory, every other index is a tree of the
 * same row objects in its own order, so a row that is found needs no second search. Only an inverted index has entries
 * of its own. A table that does not fit, or has not been read since it was opened, has layered trees: its recent changes
 * over what a checkpoint has stored.
 */
import { BTree, type Owner } from '../common/btree/btree.ts';
import { reserve, spendStep } from '../common/meter.ts';
import type { IndexDefinition, TableDefinition } from '../level2/definitions.ts';
import { type Row, rowId } from '../level2/row.ts';
import { idKey, isClustered, widener } from './index-key.ts';
import { buildInverted } from './inverted/build.ts';
import { InvertedKey } from './inverted/inverted-key.ts';
import type { Key, Tree } from './key.ts';
import { buildLayered } from './storage/build.ts';
import { sortedOutside } from './storage/sorter.ts';
import type { Workspace } from './storage/workspace.ts';

export interface Index {
  /** Absent for the order by id. */
  readonly definition: IndexDefinition | undefined;
  readonly key: Key;
}

/** All of a table that only a schema change alters. */
export interface Shape {
  readonly definition: TableDefinition;
  readonly indexes: readonly Index[];
  /** Present if rows can be older than a column, even a dropped one. Whoever takes a row from a tree passes it through this. */
  readonly widen: ((row: Row) => Row) | undefined;
}

export const byId: Index = { definition: undefined, key: idKey };

export function shapeOf(definition: TableDefinition, indexes: readonly Index[]): Shape {
  const { columns, width } = definition;
  // If the last slot's column has been dropped, nothing says any more whether it was an added one.
  const grown = columns.some(({ missing }) => missing !== undefined) || !columns.some(({ slot }) => slot === width - 1);
  return { definition, indexes, widen: grown ? widener(definition) : undefined };
}

/** The lists that sorting takes, and the tree. */
const buildBytesPerRow = 36;

/** A tree of the rows in another order. With `isFirst`, it is to take the place of theirs. */
function build(key: Key, rows: Tree, workspace?: Workspace, isFirst = false): Tree {
  if (key instanceof InvertedKey) return buildInverted(key, rows, workspace);
  if (rows instanceof BTree) return buildInMemory(key, rows);
  const { inMemory } = rows;
  return inMemory ? buildInMemory(key, inMemory) : buildLayered(key, rows, isFirst, buildInMemory);
}

function buildInMemory(key: Key, rows: BTree<Row>): BTree<Row> {
  reserve(buildBytesPerRow * rows.size);
  const held = key.holds ? [...rows].filter(key.holds) : [...rows];
  const ranks = Float64Array.from(held, (row) => key.rank(row));
  const order = Array.from(held.keys()).sort((a, b) => {
    spendStep();
    return ranks[a] - ranks[b] || key.compare(held[a], held[b]);
  });
  return BTree.fromSorted(
    key,
    order.map((i) => held[i]),
  );
}

function withEntries(tree: Tree, removed: readonly Row[], added: readonly Row[], owner: Owner | undefined): Tree {
  let next = tree;
  for (const each of removed)
    next = next instanceof BTree ? next.remove(each, owner) : next.replace(each, undefined, owner);
  for (const each of added) next = next instanceof BTree ? next.put(each, owner) : next.replace(undefined, each, owner);
  return next;
}

export class Table {
  readonly shape: Shape;
  /** One for each of the shape's indexes. */
  readonly trees: Tree[];
  /**
   * The same for two tables if one was made from the other by changes to single rows, with the same first index. A
   * checkpoint then writes only those changes.
   */
  readonly lineage: object;
  readonly #owner: Owner | undefined;

  constructor(shape: Shape, trees: Tree[], lineage: object = {}, owner?: Owner) {
    this.shape = shape;
    this.trees = trees;
    this.lineage = lineage;
    this.#owner = owner;
  }

  static empty(definition: TableDefinition): Table {
    return new Table(shapeOf(definition, [byId]), [BTree.empty(idKey)]);
  }

  get rows(): Tree {
    return this.trees[0];
  }

  get key(): Key {
    return this.shape.indexes[0].key;
  }

  /** This table, or a copy of it, that the holder of the token may call `replace` on. */
  ownedBy(owner: Owner): Table {
    return this.#owner === owner ? this : new Table(this.shape, this.trees.slice(), this.lineage, owner);
  }

  /** Inserts, updates or deletes a row, in place. `isFree` promises that no other row has its new key. */
  replace(before: Row | undefined, after: Row | undefined, isFree = false): void {
    const { trees } = this;
    for (let i = 0; i < trees.length; i++) {
      const { key } = this.shape.indexes[i];
      let tree = trees[i];
      if (key instanceof InvertedKey) {
        trees[i] = withEntries(tree, ...key.changes(before, after), this.#owner);
        continue;
      }
      const enters = after !== undefined && (!key.holds || key.holds(after));
      if (tree instanceof BTree) {
        if (before && !(enters && key.compare(before, after) === 0)) tree = tree.remove(before, this.#owner);
        trees[i] = enters ? tree.put(after, this.#owner) : tree;
      } else {
        const leaves = before !== undefined && (!key.holds || key.holds(before));
        trees[i] = tree.replace(leaves ? before : undefined, enters ? after : undefined, this.#owner, isFree);
      }
    }
  }

  /** In the order in which they were inserted. */
  rowsById(): Iterable<Row> {
    const { rows } = this;
    if (this.key === idKey) return rows;
    const compare = (a: Row, b: Row): number => rowId(a) - rowId(b);
    return rows instanceof BTree ? [...rows].sort(compare) : sortedOutside(rows, compare, rows.base.workspace);
  }

  emptied(): Table {
    return new Table(
      this.shape,
      this.shape.indexes.map(({ key }) => BTree.empty(key)),
    );
  }

  redefined(definition: TableDefinition): Table {
    return new Table(shapeOf(definition, this.shape.indexes), this.trees.slice(), this.lineage);
  }

  /** Adds an index, or gives a new definition to one. A tree is built only for a key that is new. */
  withIndex(definition: IndexDefinition, key: Key, workspace?: Workspace): Table {
    const kept = this.shape.indexes.findIndex((index) => index.key === key);
    if (kept >= 0) return this.#spliced(kept, 1, { definition, key }, this.trees[kept]);
    const rest = this.withoutIndex(definition.id);
    if (isClustered(definition)) return rest.#clustered({ definition, key });
    return rest.#built(rest.trees.length, 0, definition, key, workspace);
  }

  /** Builds an index again, in its place. It is one with expressions, and so never the one that holds the rows. */
  rekeyed(definition: IndexDefinition, key: Key, workspace?: Workspace): Table {
    const at = this.shape.indexes.findIndex((index) => index.definition?.id === definition.id);
    return this.#built(at, 1, definition, key, workspace);
  }

  withoutIndex(id: number): Table {
    const at = this.shape.indexes.findIndex((index) => index.definition?.id === id);
    if (at < 0) return this;
    if (at === 0) return this.#clustered(byId);
    const indexes = this.shape.indexes.toSpliced(at, 1);
    return new Table({ ...this.shape, indexes }, this.trees.toSpliced(at, 1), this.lineage);
  }

  /** With another first index. Stored entries of the others name rows by the first one's key, and so are made again. */
  #clustered(first: Index): Table {
    const rows = build(first.key, this.rows, undefined, true);
    const indexes = this.shape.indexes.map((each) => ({ ...each, key: each.key.over(first.key) })).with(0, first);
    const others = this.trees
      .slice(1)
      .map((tree, i) =>
        tree instanceof BTree && tree.order === indexes[i + 1].key
          ? tree
          : build(indexes[i + 1].key, rows, tree instanceof BTree ? undefined : tree.base.workspace),
      );
    return new Table({ ...this.shape, indexes }, [rows, ...others]);
  }

  #built(at: number, replaced: number, definition: IndexDefinition, given: Key, workspace?: Workspace): Table {
    const key = given.over(this.key);
    return this.#spliced(at, replaced, { definition, key }, build(key, this.rows, workspace));
  }

  #spliced(at: number, replaced: number, index: Index, tree: Tree): Table {
    const indexes = this.shape.indexes.toSpliced(at, replaced, index);
    return new Table({ ...this.shape, indexes }, this.trees.toSpliced(at, replaced, tree), this.lineage);
  }
}
