/**
 * A table's rows. Every index is a tree of the same row objects in its own order, so a row that is found needs no
 * second search. Index 0 holds them all, by primary key or else by id.
 */
import { BTree, type Owner } from '../common/btree/btree.ts';
import { reserve, spendStep } from '../common/meter.ts';
import type { IndexDefinition, TableDefinition } from '../level2/definitions.ts';
import type { Row } from '../level2/row.ts';
import { idKey, isClustered, widener } from './index-key.ts';
import type { Key } from './key.ts';

export interface Index {
  /** Absent for the order by id. */
  readonly definition: IndexDefinition | undefined;
  readonly key: Key;
}

/** All of a table that only a schema change alters. */
export interface Shape {
  readonly definition: TableDefinition;
  readonly indexes: readonly Index[];
  /** Present if rows can be older than a column. Whoever takes a row from a tree passes it through this. */
  readonly widen: ((row: Row) => Row) | undefined;
}

const byId: Index = { definition: undefined, key: idKey };

function shapeOf(definition: TableDefinition, indexes: readonly Index[]): Shape {
  const grown = definition.columns.some((column) => column.missing !== undefined);
  return { definition, indexes, widen: grown ? widener(definition) : undefined };
}

/** The lists that sorting takes, and the tree. */
const buildBytesPerRow = 36;

function build(key: Key, rows: BTree<Row>): BTree<Row> {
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

export class Table {
  readonly shape: Shape;
  /** One for each of the shape's indexes. */
  readonly trees: BTree<Row>[];
  readonly #owner: Owner | undefined;

  private constructor(shape: Shape, trees: BTree<Row>[], owner?: Owner) {
    this.shape = shape;
    this.trees = trees;
    this.#owner = owner;
  }

  static empty(definition: TableDefinition): Table {
    return new Table(shapeOf(definition, [byId]), [BTree.empty(idKey)]);
  }

  get rows(): BTree<Row> {
    return this.trees[0];
  }

  get key(): Key {
    return this.shape.indexes[0].key;
  }

  /** This table, or a copy of it, that the holder of the token may call `replace` on. */
  ownedBy(owner: Owner): Table {
    return this.#owner === owner ? this : new Table(this.shape, this.trees.slice(), owner);
  }

  /** Inserts, updates or deletes a row, in place. */
  replace(before: Row | undefined, after: Row | undefined): void {
    const { trees } = this;
    for (let i = 0; i < trees.length; i++) {
      const { key } = this.shape.indexes[i];
      const enters = after !== undefined && (!key.holds || key.holds(after));
      if (before && !(enters && key.compare(before, after) === 0)) trees[i] = trees[i].remove(before, this.#owner);
      if (enters) trees[i] = trees[i].put(after, this.#owner);
    }
  }

  emptied(): Table {
    return new Table(
      this.shape,
      this.shape.indexes.map(({ key }) => BTree.empty(key)),
    );
  }

  redefined(definition: TableDefinition): Table {
    return new Table(shapeOf(definition, this.shape.indexes), this.trees.slice());
  }

  /** Adds an index, or gives a new definition to one. A tree is built only for a key that is new. */
  withIndex(definition: IndexDefinition, key: Key): Table {
    const kept = this.shape.indexes.findIndex((index) => index.key === key);
    if (kept >= 0) return this.#spliced(kept, 1, { definition, key }, this.trees[kept]);
    const rest = this.withoutIndex(definition.id);
    const [at, replaced] = isClustered(definition) ? [0, 1] : [rest.trees.length, 0];
    return rest.#spliced(at, replaced, { definition, key }, build(key, this.rows));
  }

  /** Builds an index again, in its place. It is one with expressions, and so never the one that holds the rows. */
  rekeyed(definition: IndexDefinition, key: Key): Table {
    const at = this.shape.indexes.findIndex((index) => index.definition?.id === definition.id);
    return this.#spliced(at, 1, { definition, key }, build(key, this.rows));
  }

  withoutIndex(id: number): Table {
    const at = this.shape.indexes.findIndex((index) => index.definition?.id === id);
    if (at < 0) return this;
    if (at === 0) return this.#spliced(0, 1, byId, build(idKey, this.rows));
    return new Table({ ...this.shape, indexes: this.shape.indexes.toSpliced(at, 1) }, this.trees.toSpliced(at, 1));
  }

  #spliced(at: number, replaced: number, index: Index, tree: BTree<Row>): Table {
    const indexes = this.shape.indexes.toSpliced(at, replaced, index);
    return new Table({ ...this.shape, indexes }, this.trees.toSpliced(at, replaced, tree));
  }
}
