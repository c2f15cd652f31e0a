/** Side files on a simulated disk or in memory, and stores that are made to use them at every turn. */
import { crc32 } from '../../src/level1/crc32.ts';
import type { SideFile, SideFolder } from '../../src/level1/side/side-folder.ts';

export class MemoryFile implements SideFile {
  bytes = new Uint8Array(0);
  length = 0;

  read(position: number, target: Uint8Array) {
    const bytes = this.bytes.subarray(position, Math.min(position + target.length, this.length));
    target.set(bytes);
    return bytes.length;
  }

  append(bytes: Uint8Array) {
    if (this.length + bytes.length > this.bytes.length) {
      const larger = new Uint8Array(2 * this.length + bytes.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  async flush() {}

  close() {}
}

/** Several may share their `files`, as processes share a folder. */
export class MemoryFolder implements SideFolder {
  readonly name = 'memory.cache';
  readonly environment = 'test';
  readonly warnings: string[] = [];
  readonly files: Map<string, MemoryFile>;
  isKept: boolean;

  constructor(files = new Map<string, MemoryFile>(), isKept = true) {
    this.files = files;
    this.isKept = isKept;
  }

  temporary(): SideFile {
    return new MemoryFile();
  }

  checksum(seed: number, bytes: Uint8Array) {
    return crc32(seed, bytes, 0, bytes.length);
  }

  async keep() {
    return this.isKept;
  }

  readManifest() {
    const file = this.files.get('manifest');
    return file?.bytes.slice(0, file.length);
  }

  async writeManifest(bytes: Uint8Array) {
    this.create('manifest').append(bytes);
  }

  list() {
    return [...this.files.keys()].filter((name) => name !== 'manifest');
  }

  open(name: string): SideFile {
    if (!this.files.has(name)) throw new Error(`${name} is missing`);
    return this.files.get(name);
  }

  create(name: string): SideFile {
    return this.files.set(name, new MemoryFile()).get(name);
  }

  async remove(name: string) {
    this.files.delete(name);
  }

  clear() {
    if (this.isKept) this.files.clear();
  }

  hasRoom() {
    return true;
  }

  warn(message: string) {
    this.warnings.push(message);
  }

  release() {
    this.isKept = false;
  }
}
