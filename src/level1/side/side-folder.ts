/**
 * The folder of side files beside a log: segments, which are written once, and one manifest that names them. All of it
 * is a cache. Any call may fail and any byte may be wrong, and neither may cost more than time.
 */

export interface SideFile {
  /** Fills `target`, and gives the count of bytes, which falls short only at the end of the file. */
  read(position: number, target: Uint8Array): number;
  append(bytes: Uint8Array): void;
  flush(): Promise<void>;
  /** A file that nobody closes is closed when it is collected, since a snapshot may read it for as long as it lives. */
  close(): void;
}

/** Files without a name, which vanish when they are closed or the process dies. */
export interface TemporaryFiles {
  temporary(): SideFile;
  /** CRC-32, by the quickest means that the platform has for a few kilobytes. */
  checksum(seed: number, bytes: Uint8Array): number;
}

export interface SideFolder extends TemporaryFiles {
  /** For messages. */
  readonly name: string;
  /** All outside the log that decides the order of an index: the versions of Varve, of Unicode and of the time zones. */
  readonly environment: string;
  /** Whether this process may change the folder. One does at a time, and a reader never. */
  readonly isKept: boolean;
  /** Tries to become the one that does. */
  keep(): Promise<boolean>;
  /** Undefined if there is none. */
  readManifest(): Uint8Array | undefined;
  /** Replaces the manifest at one stroke. */
  writeManifest(bytes: Uint8Array): Promise<void>;
  /** The names of the segments. */
  list(): string[];
  open(name: string): SideFile;
  create(name: string): SideFile;
  remove(name: string): Promise<void>;
  /** Removes the manifest and every segment, unless this process only reads. Files that are open stay readable. */
  clear(): void;
  /** Whether so many more bytes would leave the log room to grow. */
  hasRoom(bytes: number): boolean;
  warn(message: string): void;
  /** Stops keeping the folder. */
  release(): void;
}
