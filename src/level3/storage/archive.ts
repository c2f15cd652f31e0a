/**
 * The checkpoints of one log, as one process knows them. It makes databases from them, adds to them and merges their
 * segments, always in steps that its caller runs. When a segment turns out to be damaged it makes them all again from
 * the log, there and then, so that the read which met the damage still gets its answer.
 */
import { Map as ImmutableMap } from 'immutable';
import { BTree } from '../../common/btree/btree.ts';
import { invariant, VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Stamp } from '../../level1/frame.ts';
import { SegmentDamage } from '../../level1/side/segment.ts';
import type { Id } from '../../level2/definitions.ts';
import type { Catalog } from '../catalog.ts';
import type { Departure } from '../history/departures.ts';
import type { RecentPast } from '../history/timeline.ts';
import type { Version } from '../history/version.ts';
import { BrokenKey, type ExpressionCompiler } from '../index-key.ts';
import { emptyState, type State } from '../state.ts';
import type { Shape, Table } from '../table.ts';
import { formatOf } from './changes.ts';
import { entryBytesOf, type Saved, writeCheckpoint } from './checkpoint.ts';
import { type Description, decodeCatalog, decodeDescription, shapeIn, storedTable } from './description.ts';
import type { EntryFormat } from './entry.ts';
import { type Checkpoint, emptyManifest, type Manifest, type StoredSegment, type TreeId, viewsIn } from './manifest.ts';
import { Residence, rebased } from './residence.ts';
import type { RunView } from './run.ts';
import { type MergeRequest, mergeSegments } from './segment-merge.ts';
import type { SideFiles } from './side-files.ts';
import { StoredTree } from './stored-tree.ts';
import { bytesIn, departuresIn, markIn, systemTrees } from './system-trees.ts';
import { bytesIfLoaded, bytesInMemory } from './weight.ts';
import type { Steps } from './workspace.ts';

/** Replays the log, from nothing or from a database, into an archive whose newest checkpoint is at a position. */
export type Rebuilder = (position: number, options: { from?: Version; isPrivate: boolean }) => Archive;

const noDescription: Description = { tables: new Map(), counters: ImmutableMap() };

export class Archive {
  readonly files: SideFiles;
  readonly residence: Residence;
  /** Is told when everything has been made again. */
  onRebuilt: () => void = () => undefined;
  readonly #compile: ExpressionCompiler;
  readonly #rebuilder: Rebuilder;
  #manifest: Manifest;
  #saved: Saved | undefined;
  /** Work that began before a rebuilding is given up. */
  #rebuildings = 0;
  /** Why a rebuilding failed, where another would fail in the same way. */
  #logDamage: VarveError | undefined;
  /** The catalog that was last decoded. Checkpoints share it, and so do their plans. */
  #schema: { readonly number: number; readonly catalog: Catalog; readonly shapes: Map<string, Shape> } | undefined;
  /** The trees that were made from checkpoints. */
  readonly #own = new WeakSet<StoredTree>();

  constructor(files: SideFiles, compile: ExpressionCompiler, rebuilder: Rebuilder, manifest = emptyManifest) {
    this.files = files;
    this.residence = new Residence(files.cache);
    this.#compile = compile;
    this.#rebuilder = rebuilder;
    this.#manifest = manifest;
  }

  get manifest(): Manifest {
    return this.#manifest;
  }

  /** The database of the newest checkpoint. */
  get saved(): Version | undefined {
    return this.#saved?.version;
  }

  /** Starts from the last checkpoint that is not after a position, if there is one. Throws if it cannot be read. */
  resume(position: number): Version | undefined {
    const checkpoint = this.#checkpointBefore(position);
    this.#saved = checkpoint && this.#restore(checkpoint);
    for (const [id, table] of this.saved?.state.tables ?? [])
      this.residence.watch(table, this.#bytesIfLoaded(id, table));
    return this.saved;
  }

  /** The database of the last checkpoint that is after `low` and not after `high`. */
  versionWithin(low: number, high: number): Version | undefined {
    return this.#reading(() => {
      const checkpoint = this.#checkpointBefore(high);
      return checkpoint && checkpoint.position > low ? this.#restore(checkpoint).version : undefined;
    });
  }

  markBefore(field: keyof Stamp, value: number, upTo: number): Stamp | undefined {
    return this.#reading(() => markIn(this.#manifest, field, value, upTo));
  }

  departures(hash: number): Departure[] {
    return this.#reading(() => departuresIn(this.#manifest, hash));
  }

  /** Gives false if it was given up. Otherwise `adopt` must be called before the next begins. */
  *checkpoint(version: Version, past: RecentPast, expectedBytes: number): Steps<boolean> {
    const { files } = this;
    const checksum = files.checksumAt(version.position);
    const request = { version, checksum, past, saved: this.#saved, manifest: this.#manifest, cache: files.cache };
    const written = yield* this.#unlessRebuilt(
      files.writing(expectedBytes, (newSegment) => writeCheckpoint({ ...request, newSegment })),
    );
    if (!written) return false;
    this.#manifest = { ...written.manifest, segments: [...written.manifest.segments, ...this.#manifest.segments] };
    this.#saved = { version, description: written.description };
    return true;
  }

  /** The same database, in which the tables that are not to stay in memory rest on the newest checkpoint. */
  adopt(newest: State): State {
    invariant(this.#saved, 'there is no checkpoint to adopt');
    const { version, description } = this.#saved;
    const checkpoint = this.#newest;
    const staying = this.residence.choose(version.state.tables, (id, table) =>
      Math.max(bytesInMemory(table), this.#bytesIfLoaded(id, table)),
    );
    let [saved, tables] = [version.state.tables, newest.tables];
    for (const [id, written] of version.state.tables) {
      if (staying.has(id) || this.#isStored(written)) continue;
      const stored = this.#tableIn(checkpoint, description, id, written.shape, written.lineage);
      const table = tables.get(id);
      if (table) tables = tables.set(id, rebased(table, written, stored));
      saved = saved.set(id, stored);
      this.residence.watch(stored, this.#bytesIfLoaded(id, stored), written);
    }
    this.#saved = { version: { ...version, state: { ...version.state, tables: saved } }, description };
    return tables === newest.tables ? newest : { ...newest, tables };
  }

  /** Replaces some neighbouring segments by one. Gives false if it was given up. */
  *merge(parts: readonly StoredSegment[], expectedBytes: number): Steps<boolean> {
    const { files } = this;
    if (!this.#manifest.segments.includes(parts[0])) return false;
    const request = { parts, manifest: this.#manifest, cache: files.cache, formatOf: this.#formatFinder() };
    const merged = yield* this.#unlessRebuilt(
      files.writing(expectedBytes, (newSegment) => mergeSegments(request, newSegment())),
    );
    if (!merged) return false;
    const { segments } = this.#manifest;
    this.#manifest = {
      ...this.#manifest,
      segments: segments.toSpliced(segments.indexOf(parts[0]), parts.length, merged),
    };
    this.#repoint();
    return true;
  }

  /** Makes all checkpoints again if the damaged segment is one of theirs, and says whether it was. */
  rebuildAfter({ segment, message }: SegmentDamage): boolean {
    const saved = this.#saved;
    if (!saved || !this.#manifest.segments.some((each) => each.segment === segment)) return false;
    if (this.#logDamage) throw this.#logDamage;
    // The old files stay until new ones replace them. If the log is damaged too, they are the best copy that is left.
    this.files.distrust(message);
    const rebuilt = this.#rebuilt(saved.version.position);
    this.#rebuildings++;
    this.#manifest = rebuilt.#manifest;
    this.#saved = { version: saved.version, description: rebuilt.#saved?.description ?? noDescription };
    this.#schema = undefined;
    this.#repoint();
    this.onRebuilt();
    return true;
  }

  #rebuilt(position: number): Archive {
    try {
      return this.#rebuilder(position, { isPrivate: !this.files.isKept });
    } catch (error) {
      if (error instanceof VarveError && error.code === sqlState.data_corrupted) this.#logDamage = error;
      throw error;
    }
  }

  get #newest(): Checkpoint {
    return this.#manifest.checkpoints[this.#manifest.checkpoints.length - 1];
  }

  #checkpointBefore(position: number): Checkpoint | undefined {
    return this.#manifest.checkpoints.findLast((each) => each.position <= position);
  }

  #reading<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof SegmentDamage && this.rebuildAfter(error))) throw error;
      return read();
    }
  }

  *#unlessRebuilt<T>(steps: Steps<T>): Steps<T | undefined> {
    const rebuildings = this.#rebuildings;
    try {
      for (;;) {
        const step = steps.next();
        if (rebuildings !== this.#rebuildings) return undefined;
        if (step.done) return step.value;
        yield step.value;
        if (rebuildings !== this.#rebuildings) return undefined;
      }
    } catch (error) {
      if (error instanceof SegmentDamage && this.rebuildAfter(error)) return undefined;
      throw error;
    } finally {
      (steps as Steps<unknown>).return(undefined);
    }
  }

  #restore(checkpoint: Checkpoint): Saved {
    const manifest = this.#manifest;
    const description = decodeDescription(bytesIn(manifest, systemTrees.descriptions, checkpoint.number));
    if (this.#schema?.number !== checkpoint.catalog) {
      const catalog = decodeCatalog(bytesIn(manifest, systemTrees.catalogs, checkpoint.catalog));
      this.#schema = { number: checkpoint.catalog, catalog, shapes: new Map() };
    }
    const { catalog, shapes } = this.#schema;
    const tables = Array.from(description.tables, ([id, indexes]): [Id, Table] => {
      const name = [id, ...indexes.map(({ tree }) => tree)].join();
      const shape = shapes.get(name) ?? shapeIn(catalog, id, indexes, this.#compile);
      shapes.set(name, shape);
      return [id, this.#tableIn(checkpoint, description, id, shape, {})];
    });
    const state = {
      ...emptyState(this.#compile, this.files),
      catalog,
      tables: ImmutableMap(tables),
      counters: description.counters,
    };
    return { version: { state, position: checkpoint.position, time: checkpoint.time }, description };
  }

  #tableIn({ number, position }: Checkpoint, description: Description, id: Id, shape: Shape, lineage: object): Table {
    const indexes = description.tables.get(id) ?? [];
    return storedTable(shape, lineage, (i, key, primary) => {
      const { tree, size } = indexes[i];
      const views = viewsIn(this.#manifest.segments, tree, number);
      const recover = (damage: SegmentDamage): RunView[] => this.#viewsAgain(damage, position, id, i);
      const stored = new StoredTree({ key, size, views, primary, recover }, this.files);
      this.#own.add(stored);
      return stored;
    });
  }

  /** The runs of an index as it was at a position. If no checkpoint is there any longer, they are made for the purpose. */
  #viewsAgain(damage: SegmentDamage, position: number, table: Id, index: number): RunView[] {
    this.rebuildAfter(damage);
    const from = this.versionWithin(0, position);
    const source = from?.position === position ? this : this.#rebuilder(position, { from, isPrivate: true });
    const checkpoint = source.#checkpointBefore(position);
    invariant(checkpoint, 'a replay left no checkpoint');
    const tree = source.#restore(checkpoint).description.tables.get(table)?.[index].tree;
    invariant(tree, 'a replay did not give the same indexes');
    return viewsIn(source.#manifest.segments, tree, checkpoint.number);
  }

  #isStored({ trees }: Table): boolean {
    return trees.every((tree) =>
      tree instanceof BTree
        ? tree.order instanceof BrokenKey
        : this.#own.has(tree.base) && !tree.base.loaded && tree.added.size + tree.hidden.size === 0,
    );
  }

  #bytesIfLoaded(id: Id, table: Table): number {
    const tree = this.#saved?.description.tables.get(id)?.[0].tree;
    return bytesIfLoaded(table, tree ? entryBytesOf(this.#manifest.segments, tree) : 0);
  }

  /** Has the newest checkpoint's trees let go of segments that have been replaced. */
  #repoint(): void {
    for (const [id, { trees }] of this.saved?.state.tables ?? []) {
      for (const [i, { tree: treeId }] of this.#saved?.description.tables.get(id)?.entries() ?? []) {
        const tree = trees[i];
        if (tree instanceof BTree || !this.#own.has(tree.base) || tree.added.size + tree.hidden.size > 0) continue;
        tree.base.views = viewsIn(this.#manifest.segments, treeId, this.#newest.number);
      }
    }
  }

  /** A tree that has been dropped gets its order from a checkpoint that has it. */
  #formatFinder(): MergeRequest['formatOf'] {
    const formats = formatsIn(this.#saved);
    return (tree, number) => {
      const checkpoint = formats.has(tree)
        ? undefined
        : this.#manifest.checkpoints.find((each) => each.number === number);
      for (const [id, format] of formatsIn(checkpoint && this.#restore(checkpoint)))
        formats.set(id, formats.get(id) ?? format);
      return formats.get(tree);
    };
  }
}

function formatsIn(saved: Saved | undefined): Map<TreeId, EntryFormat> {
  const formats = new Map<TreeId, EntryFormat>();
  for (const [id, table] of saved?.version.state.tables ?? []) {
    for (const [i, { tree }] of saved?.description.tables.get(id)?.entries() ?? []) {
      if (!(table.shape.indexes[i].key instanceof BrokenKey)) formats.set(tree, formatOf(table, i));
    }
  }
  return formats;
}
