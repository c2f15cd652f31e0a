/** Adds up what takes the space in a log. Every byte is counted once, so the parts make the file's length. */

import type { Stamp } from '../../level1/frame.ts';
import { ByteWriter } from '../../level1/writer.ts';
import type { Id } from '../../level2/definitions.ts';
import { nameOf } from '../../level2/describe.ts';
import { type RecordType, writeRecord } from '../../level2/records.ts';
import type { State } from '../../level3/state.ts';
import type { Table } from '../../level3/table.ts';
import { insertsOf } from '../compact/records.ts';
import { CommitReader, type LoggedCommit } from '../log/commit-reader.ts';
import { diagnosticOf, type Fault } from '../log/faults.ts';
import type { LogView } from '../log/log-view.ts';
import { relationFor } from '../log/record.ts';

export interface Usage {
  count: number;
  bytes: number;
}

/** A table or view, with its indexes, constraints and sequences. */
export interface TableUsage {
  /** Its latest name. */
  name: string;
  bytes: number;
  readonly records: Record<RecordType, number>;
}

function add<K>(usages: Map<K, Usage>, key: K, bytes: number): void {
  const usage = usages.get(key) ?? { count: 0, bytes: 0 };
  usage.count++;
  usage.bytes += bytes;
  usages.set(key, usage);
}

export function largestFirst<K, V extends { bytes: number }>(usages: ReadonlyMap<K, V>): [K, V][] {
  return [...usages].sort(([, a], [, b]) => b.bytes - a.bytes);
}

/** What a table's rows would take in a compacted log. */
export function liveBytes(table: Table): number {
  const writer = new ByteWriter();
  let bytes = 0;
  for (const record of insertsOf(table)) {
    writeRecord(writer, record);
    bytes += writer.length;
    writer.truncate(0);
  }
  return bytes;
}

export class Tally {
  readonly tables = new Map<Id, TableUsage>();
  readonly types = new Map<RecordType, Usage>();
  readonly users = new Map<string, Usage>();
  readonly faults: Fault[] = [];
  commits = 0;
  /** The bytes of commits that are not records: heads, times, users and checksums. */
  framingBytes = 0;
  first: Stamp | undefined;
  last: Stamp | undefined;
  readonly #view: LogView;
  readonly #reader: CommitReader;

  constructor(view: LogView) {
    this.#view = view;
    this.#reader = new CommitReader(view);
  }

  /** The database after the commits that have been counted. */
  get state(): State {
    return this.#reader.state;
  }

  get damagedBytes(): number {
    return this.faults.reduce((sum, fault) => sum + ('end' in fault ? fault.end - fault.start : 0), 0);
  }

  get isCorrupt(): boolean {
    return this.faults.some(({ kind }) => kind !== 'torn');
  }

  /** Reads the whole log, and reports its damage. `visit` gets each commit, with the tables that it concerns. */
  async read(visit?: (commit: LoggedCommit, tables: ReadonlySet<Id>) => void): Promise<void> {
    await this.#view.reading('Replaying', () => {
      for (const entry of this.#reader.entries()) {
        if (entry.kind !== 'commit') {
          this.faults.push(entry);
          continue;
        }
        const tables = this.#count(entry);
        visit?.(entry, tables);
      }
    });
    for (const fault of this.faults) await this.#view.notify(diagnosticOf(fault));
  }

  #count({ start, position, time, user, records }: LoggedCommit): Set<Id> {
    const tables = new Set<Id>();
    this.commits++;
    this.last = { position, time };
    this.first ??= this.last;
    this.framingBytes += position - start;
    add(this.users, user, position - start);
    for (const logged of records) {
      const { record, length, names } = logged;
      this.framingBytes -= length;
      add(this.types, record.type, length);
      const relation = relationFor(logged);
      const id = relation?.id ?? ('table' in record ? record.table : undefined);
      if (id === undefined) continue;
      const usage = this.#usageOf(id);
      if (relation && record.type === 'define') usage.name = nameOf(relation, names);
      usage.bytes += length;
      usage.records[record.type]++;
      tables.add(id);
    }
    return tables;
  }

  #usageOf(id: Id): TableUsage {
    const known = this.tables.get(id);
    if (known) return known;
    const records = { insert: 0, update: 0, delete: 0, truncate: 0, define: 0, drop: 0, counter: 0 };
    const usage = { name: `#${id}`, bytes: 0, records };
    this.tables.set(id, usage);
    return usage;
  }
}
