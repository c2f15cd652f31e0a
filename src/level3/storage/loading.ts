/**
 * Builds the newest database from a log: from the last checkpoint if there is one, and writing further checkpoints as
 * it goes, so that neither the log's length nor the size of its tables is bounded by memory.
 */
import { limits } from '../../common/limits.ts';
import { isInterruption, unmetered, watch } from '../../common/meter.ts';
import type { Tip } from '../../level1/batch.ts';
import type { Frame } from '../../level1/frame.ts';
import type { Header, LogBytes } from '../../level1/header.ts';
import { Log } from '../../level1/log.ts';
import type { SideFolder } from '../../level1/side/side-folder.ts';
import type { LogStore } from '../../level1/stores/log-store.ts';
import { Draft } from '../draft.ts';
import { replayFrame, type Witness } from '../history/replay.ts';
import { Timeline } from '../history/timeline.ts';
import type { Version } from '../history/version.ts';
import type { ExpressionCompiler } from '../index-key.ts';
import { emptyState } from '../state.ts';
import { Archive, type Rebuilder } from './archive.ts';
import { Backlog } from './backlog.ts';
import type { Cache } from './cache.ts';
import { bytesOf, checksumAt, type Manifest } from './manifest.ts';
import { MergePlanner } from './segment-merge.ts';
import { SideFiles } from './side-files.ts';
import { Spill } from './spill.ts';
import { toEnd } from './workspace.ts';

export interface StorageOptions {
  readonly folder: SideFolder;
  readonly cache: Cache;
  /** Whether this process may come to keep the folder. */
  readonly writes: boolean;
  /** If the log is a fixed beginning of a longer one, to which the side files belong: that one, and where this ends. */
  readonly prefix?: { readonly of: LogBytes; readonly end: number };
  /** Is told where each commit begins that opening has to read. */
  readonly onReplay?: (position: number) => void;
}

export interface Storage {
  readonly archive: Archive;
  /** Absent where no checkpoints are to be written. */
  readonly backlog: Backlog | undefined;
}

export class Loading {
  readonly timeline: Timeline;
  readonly storage: Storage | undefined;
  readonly #name: string;
  readonly #planner = new MergePlanner();
  #draft: Draft;
  #last: Pick<Version, 'position' | 'time'>;
  #spill: Spill | undefined;

  private constructor(name: string, timeline: Timeline, from: Version, storage?: Storage) {
    this.timeline = timeline;
    this.storage = storage;
    this.#name = name;
    this.#draft = new Draft(from.state);
    this.#last = from;
    this.#spill = storage && new Spill(storage.archive.files, from.state);
  }

  /** Gives the commit from which the log is to be read, unless that is its start. */
  static begin(log: LogStore, header: Header, compile: ExpressionCompiler, options?: StorageOptions): [Loading, Tip?] {
    const files = options && new SideFiles(options.folder, options.cache, options.prefix?.of ?? log, header);
    const empty = { state: emptyState(compile, files), position: header.length, time: 0 };
    const timeline = new Timeline(empty);
    if (!files) return [new Loading(log.name, timeline, empty)];
    const { writes, prefix } = options;
    const rebuilder = Loading.rebuilder(files, log, header, empty);
    const resume = (manifest: Manifest): Archive => {
      const resumed = new Archive(files, compile, rebuilder, manifest);
      resumed.resume(prefix?.end ?? Infinity);
      return resumed;
    };
    const found = files.open(resume);
    if (found === null) files.clear();
    if (found === undefined && writes) {
      if (checksumAt(log, 2 * limits.smallLogBytes) !== undefined) files.distrust('there are none');
      if (files.isKept) files.clear();
    }
    const archive = found ?? new Archive(files, compile, rebuilder);
    const { saved } = archive;
    timeline.attach(archive);
    const backlog = prefix ? undefined : new Backlog(archive, !writes);
    const loading = new Loading(log.name, timeline, saved ?? empty, { archive, backlog });
    return [
      loading,
      saved && { position: saved.position, time: saved.time, checksum: files.checksumAt(saved.position) },
    ];
  }

  static rebuilder(files: SideFiles, log: LogStore, header: Header, empty: Version): Rebuilder {
    const rebuild: Rebuilder = (position, { from, isPrivate }) => {
      const archive = new Archive(isPrivate ? files.withoutFolder() : files, empty.state.compile, rebuild);
      const timeline = new Timeline(from ?? empty);
      timeline.attach(archive);
      // Only the checkpoints are wanted, so no table stays in memory.
      archive.residence.close();
      const loading = new Loading(log.name, timeline, from ?? empty, { archive, backlog: new Backlog(archive, false) });
      // A statement's time limit would only make the next statement start again.
      const statement = watch(undefined);
      try {
        const frames = new Log(log, header, { position, time: 0, checksum: 0 }).frames((from ?? empty).position);
        for (const frame of frames) loading.take(frame);
        if (archive.saved?.position !== position) loading.#checkpoint();
        return archive;
      } finally {
        watch(statement);
      }
    };
    return rebuild;
  }

  /** The database after the last frame. */
  get version(): Version {
    return { state: this.#draft.freeze(), position: this.#last.position, time: this.#last.time };
  }

  take(frame: Frame): void {
    const { timeline } = this;
    const [draft, spill, backlog] = [this.#draft, this.#spill, this.storage?.backlog];
    let records = 0;
    const witness: Witness = (effect) => {
      timeline.note(effect, frame.position);
      backlog?.addNewTrees(effect, draft);
      backlog?.addTokens(effect, draft);
      records++;
    };
    replayFrame(frame, draft, this.#name, { witness, spill });
    timeline.advance(frame, draft);
    this.#last = frame;
    if (!backlog) return;
    backlog.add(frame.position - frame.start, records);
    if (!backlog.isDue(draft, frame.position)) return;
    try {
      this.#checkpoint();
    } catch (error) {
      if (isInterruption(error)) throw error;
      this.storage?.archive.files.noteFailure(error);
      backlog.postpone();
    }
  }

  #checkpoint(): void {
    if (!this.storage?.backlog) return;
    const { archive, backlog } = this.storage;
    const { version, timeline } = this;
    unmetered(() => {
      if (!toEnd(archive.checkpoint(version, timeline.recentPast(), backlog.weight))) return;
      backlog.settle(backlog.weight);
      const state = archive.adopt(version.state);
      timeline.archived(version, state !== version.state);
      this.#draft = new Draft(state);
      this.#spill = new Spill(archive.files, state);
      while (this.#merge(archive));
    });
  }

  /** No snapshot has been given out, so segments that have been merged can be closed at once. */
  #merge(archive: Archive): boolean {
    const { manifest, files } = archive;
    const parts = this.#planner.take(manifest, !files.isKept);
    if (!parts) return false;
    try {
      const bytes = parts.reduce((sum, part) => sum + bytesOf(part), 0);
      if (toEnd(archive.merge(parts, bytes))) for (const { segment } of parts) files.discard(segment);
      return true;
    } finally {
      this.#planner.release(parts, manifest, archive.manifest);
    }
  }
}
