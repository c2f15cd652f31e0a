/** Side files on the simulated disk, written in the order in which the real folder writes them. */
import type { SideFile } from '../../src/level1/side/side-folder.ts';
import { type DiskFile, readAll, writeAll } from '../../src/level1/stores/disk.ts';
import { MemoryFolder } from '../support/side-files.ts';
import type { SimulatedDisk } from '../support/simulated-disk.ts';

const prefix = 'db.cache/';

function sideFile(file: DiskFile): SideFile {
  return {
    read: (position, target) => readAll(file, position, target),
    append: (bytes) => writeAll(file, file.size(), bytes),
    flush: () => file.flushAsync(),
    close: () => file.close(),
  };
}

export class SimulatedFolder extends MemoryFolder {
  readonly #disk: SimulatedDisk;
  readonly #boot: number;
  readonly #count: (event: string) => void;

  constructor(disk: SimulatedDisk, isKept: boolean, count: (event: string) => void) {
    super(undefined, isKept);
    this.#disk = disk;
    this.#boot = disk.boot;
    this.#count = count;
  }

  /** The background work of a process that has died goes on running here, and must reach nothing. */
  get #live() {
    if (this.#disk.boot !== this.#boot) throw Object.assign(new Error('the process is dead'), { code: 'EIO' });
    return this.#disk;
  }

  override readManifest() {
    const bytes = this.#live.contents(`${prefix}manifest`);
    if (bytes) this.#count('checkpoints read');
    return bytes;
  }

  override async writeManifest(bytes: Uint8Array) {
    await this.remove('manifest.new');
    const file = this.create('manifest.new');
    file.append(bytes);
    await file.flush();
    // A journaling file system keeps the changes to one folder in order.
    for (const name of this.list()) this.#live.flushEntry(prefix + name);
    this.#live.rename(`${prefix}manifest.new`, `${prefix}manifest`);
    this.#live.flushEntry(`${prefix}manifest`);
    this.#count('manifests written');
  }

  override list() {
    const names = this.#live.list().flatMap((name) => (name.startsWith(prefix) ? name.slice(prefix.length) : []));
    return names.filter((name) => !name.startsWith('manifest'));
  }

  override open(name: string) {
    return sideFile(this.#live.open(prefix + name, 'read'));
  }

  override create(name: string) {
    return sideFile(this.#live.open(prefix + name, 'create'));
  }

  override async remove(name: string) {
    if (!this.#live.contents(prefix + name)) return;
    this.#live.remove(prefix + name);
    this.#count('segments removed');
  }

  override clear() {
    for (const name of this.isKept ? ['manifest', ...this.list()] : []) {
      if (this.#live.contents(prefix + name)) this.#live.remove(prefix + name);
    }
  }
}
