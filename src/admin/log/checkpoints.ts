/** The checkpoints in a log's side files, as places from which the inspector can begin. */
import type { Stamp } from '../../level1/frame.ts';
import type { Point } from '../../level3/history/point.ts';
import type { Version } from '../../level3/history/version.ts';
import type { Archive } from '../../level3/storage/archive.ts';
import { Loading } from '../../level3/storage/loading.ts';
import { compileKey } from '../../level4/engine.ts';
import type { LogView } from './log-view.ts';

export class Checkpoints {
  readonly #archive: Archive | undefined;

  constructor(view: LogView) {
    const [loading] = Loading.begin(view.prefix(view.length), view.header, compileKey, view.storage(view.length));
    this.#archive = loading.storage?.archive;
  }

  /** Those that are before a point, or all, oldest first. */
  before(point?: Point): readonly Stamp[] {
    const last = this.#archive?.saved?.position ?? 0;
    const all = this.#archive?.manifest.checkpoints ?? [];
    return all.filter((each) => each.position <= last && (!point || each[point.kind] < point.value));
  }

  /** Undefined stands for the start of the log. */
  databaseAt(checkpoint: Stamp | undefined): Version | undefined {
    return checkpoint && this.#archive?.versionWithin(0, checkpoint.position);
  }
}
