/**
 * Keeps a replay within memory. When the rows that it has installed outgrow their share of the cache, they go to a
 * temporary file, as one more run on top of what each tree has stored. Nothing here is a checkpoint, or outlives the
 * databases that the replay gives.
 */
import { BTree } from '../../common/btree/btree.ts';
import { isInterruption } from '../../common/meter.ts';
import { Segment, type SegmentDamage, SegmentWriter } from '../../level1/side/segment.ts';
import type { Id } from '../../level2/definitions.ts';
import type { Draft } from '../draft.ts';
import type { Tree } from '../key.ts';
import type { State } from '../state.ts';
import { Table } from '../table.ts';
import { formatOf, unstored, writeChanges } from './changes.ts';
import type { EntryFormat } from './entry.ts';
import { LayeredTree } from './layered-tree.ts';
import { dueMerges, mergeRuns } from './merge.ts';
import { Run, type RunSummary, type RunView } from './run.ts';
import { StoredTree } from './stored-tree.ts';
import { bytesInMemory } from './weight.ts';
import { toEnd, type Workspace } from './workspace.ts';

/** The runs that spilling has put on a tree, and the tree that it began with. */
interface Pile {
  readonly own: readonly RunView[];
  readonly below: StoredTree | undefined;
}

const piles = new WeakMap<StoredTree, Pile>();
/** A small record makes a row of about this many bytes more. */
const bytesPerRecord = 128;

export class Spill {
  readonly #workspace: Workspace;
  /** What each table had in memory at the start. The replay shares that with the database that it began on. */
  readonly #shared = new Map<Id, number>();
  #uncheckedBytes = 0;
  #canWrite = true;

  constructor(workspace: Workspace, { tables }: State) {
    this.#workspace = workspace;
    for (const [id, table] of tables) this.#shared.set(id, bytesInMemory(table));
  }

  /** Call it after each record, with its length. All the draft's rows must be committed ones. */
  note(draft: Draft, recordBytes: number): void {
    const limitBytes = this.#workspace.cache.workBytes;
    this.#uncheckedBytes += recordBytes + bytesPerRecord;
    if (this.#uncheckedBytes < limitBytes / 8 || !this.#canWrite) return;
    this.#uncheckedBytes = 0;
    const weighed = [...draft.tables].map(([id, table]) => ({ id, table, bytes: this.#newBytes(id, table) }));
    let total = weighed.reduce((sum, { bytes }) => sum + bytes, 0);
    if (total < limitBytes) return;
    for (const { id, table, bytes } of weighed.sort((a, b) => b.bytes - a.bytes)) {
      if (total < limitBytes / 4) break;
      const spilled = this.#tryToSpill(table);
      if (!spilled) return;
      draft.tables = draft.tables.set(id, spilled);
      this.#shared.delete(id);
      total -= bytes;
    }
  }

  #newBytes(id: Id, table: Table): number {
    return Math.max(0, bytesInMemory(table) - (this.#shared.get(id) ?? 0));
  }

  /** Where nothing can be written, the replay goes on in memory for as long as the heap allows. */
  #tryToSpill(table: Table): Table | undefined {
    try {
      return spilled(table, this.#workspace);
    } catch (error) {
      if (isInterruption(error)) throw error;
      this.#canWrite = false;
      return undefined;
    }
  }
}

function spilled(table: Table, workspace: Workspace): Table {
  const to = new SegmentWriter(Segment.temporary(workspace.files));
  const trees: Tree[] = [];
  let primary: StoredTree | undefined;
  for (const [i, tree] of table.trees.entries()) {
    const format = formatOf(table, i);
    const pile = tree instanceof BTree ? undefined : (piles.get(tree.base) ?? { own: [], below: tree.base });
    const { summary } = toEnd(writeChanges(unstored(tree), format, primary?.key, to, 0));
    to.drain();
    const own = merged([...viewsOf(to, summary, workspace), ...(pile?.own ?? [])], format, !pile?.below, workspace);
    const below = pile?.below;
    const recover = (damage: SegmentDamage): RunView[] => {
      if (own.some(({ run }) => run.segment === damage.segment)) throw damage;
      below?.recoverFrom(damage, 1);
      return [...own, ...(below?.views ?? [])];
    };
    const views = [...own, ...(below?.views ?? [])];
    const base = new StoredTree({ key: format.key, size: tree.size, views, primary, recover }, workspace);
    piles.set(base, { own, below });
    primary ??= base;
    trees.push(new LayeredTree(base));
  }
  return new Table(table.shape, trees, table.lineage);
}

function viewsOf({ segment }: SegmentWriter, summary: RunSummary | undefined, { cache }: Workspace): RunView[] {
  return summary ? [{ run: new Run(segment, summary, cache), checkpoint: 0 }] : [];
}

function merged(views: RunView[], format: EntryFormat, isAll: boolean, workspace: Workspace): RunView[] {
  const [due] = dueMerges(views.map(({ run }) => run.summary.bytes));
  if (!due) return views;
  const [start, end] = due;
  const to = new SegmentWriter(Segment.temporary(workspace.files));
  const isBottom = isAll && end === views.length;
  const summary = toEnd(mergeRuns(views.slice(start, end), format, to, { writtenBy: 0 }, isBottom));
  to.drain();
  return merged(views.toSpliced(start, end - start, ...viewsOf(to, summary, workspace)), format, isAll, workspace);
}
