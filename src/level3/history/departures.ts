/**
 * Where to find the rows that once had a primary key and lost it: by DELETE, TRUNCATE or a change of the key. A live
 * row leads to its own past, but nothing in the database leads to these.
 *
 * There is an entry for each such loss since the last checkpoint, or in the whole log if there are no side files. So it
 * is a hash table in typed arrays, which the garbage collector never walks. It holds hashes and no keys: whoever follows
 * an entry checks the row that it finds.
 */
import { unmetered } from '../../common/meter.ts';
import type { Value } from '../../common/values/value.ts';
import type { Id } from '../../level2/definitions.ts';
import { type Row, recordSlot } from '../../level2/row.ts';
import type { Effect } from '../draft.ts';
import { idKey } from '../index-key.ts';
import type { Key } from '../key.ts';
import { wholeInMemory } from '../storage/weight.ts';
import type { Shape, Table } from '../table.ts';

export interface Departure {
  /** The position of the row's last record while it had the key. */
  readonly record: number;
  /** The position of the commit that took the key from it. */
  readonly commit: number;
}

export interface HashedDeparture extends Departure {
  readonly hash: number;
}

/** A key under which a table's rows have been changed, as its slots, and the first commit to do so. */
export interface Keying {
  readonly table: Id;
  readonly slots: string;
  readonly since: number;
}

/** Stands for a key, where a stored table was too large to list the rows that TRUNCATE took from it. */
const unlisted = 'unlisted';
const mostListed = 2 ** 16;

const fnvPrime = 0x01000193;
const firstCapacity = 16;

export function departureHash(table: Id, key: Key, values: readonly Value[]): number {
  let hash = table | 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const part = value === null ? 0 : key.parts[i].ordering.hashKey(value);
    if (typeof part === 'number') {
      hash = Math.imul(hash ^ part, fnvPrime);
    } else {
      const text = String(part);
      for (let n = 0; n < text.length; n++) hash = Math.imul(hash ^ text.charCodeAt(n), fnvPrime);
    }
    hash ^= hash >>> 15;
  }
  return hash;
}

export class Departures {
  #count = 0;
  /** For each entry: its record, and its commit. */
  #positions = new Float64Array(2 * firstCapacity);
  #hashes = new Int32Array(firstCapacity);
  /** Entries are numbered from 1 in these two, and 0 ends a chain. */
  #buckets = new Uint32Array(firstCapacity);
  #next = new Uint32Array(firstCapacity);
  /** For each table: the keys, as their slots, under which its rows have been changed, and the first commit to do so. */
  readonly #keyings = new Map<Id, Map<string, number>>();
  readonly #shapes = new WeakSet<Shape>();

  constructor(keyings: readonly Keying[] = []) {
    for (const { table, slots, since } of keyings) this.#noteKeying(table, slots, since);
  }

  get keyings(): Keying[] {
    return [...this.#keyings].flatMap(([table, each]) =>
      Array.from(each, ([slots, since]) => ({ table, slots, since })),
    );
  }

  all(): HashedDeparture[] {
    return Array.from({ length: this.#count }, (_, entry) => ({
      hash: this.#hashes[entry],
      record: this.#positions[2 * entry],
      commit: this.#positions[2 * entry + 1],
    }));
  }

  /** Without the entries up to a commit. */
  after(commit: number): Departures {
    const rest = new Departures(this.keyings);
    for (let entry = 0; entry < this.#count; entry++) {
      const later = this.#positions[2 * entry + 1];
      if (later > commit) rest.#put(this.#hashes[entry], this.#positions[2 * entry], later);
    }
    return rest;
  }

  note(effect: Effect, commit: number): void {
    if (effect.kind === 'truncate') {
      const { shape, rows } = effect.before;
      if (rows.size === 0 || this.#keyOf(shape, commit) === idKey) return;
      if (!this.#addAll(effect.before, commit)) this.#noteKeying(shape.definition.id, unlisted, commit);
    } else if (effect.kind === 'row' && effect.before) {
      const { shape, before, after } = effect;
      const key = this.#keyOf(shape, commit);
      if (key !== idKey && (!after || key.compare(before, after) !== 0)) this.#add(shape, before, commit);
    }
  }

  /** Those of a key up to a commit, and perhaps others. Undefined if rows were changed under another primary key. */
  find(table: Id, key: Key, values: readonly Value[], upTo: number): Departure[] | undefined {
    for (const [slots, since] of this.#keyings.get(table) ?? []) {
      if (since <= upTo && slots !== key.slots.join()) return undefined;
    }
    const hash = departureHash(table, key, values);
    const found: Departure[] = [];
    for (let link = this.#buckets[hash & (this.#buckets.length - 1)]; link > 0; link = this.#next[link - 1]) {
      const [record, commit] = this.#positions.subarray(2 * link - 2, 2 * link);
      if (this.#hashes[link - 1] === hash && commit <= upTo) found.push({ record, commit });
    }
    return found;
  }

  #keyOf(shape: Shape, commit: number): Key {
    const { key } = shape.indexes[0];
    if (!this.#shapes.has(shape)) {
      this.#shapes.add(shape);
      this.#noteKeying(shape.definition.id, key.slots.join(), commit);
    }
    return key;
  }

  #noteKeying(table: Id, slots: string, commit: number): void {
    const keyings = this.#keyings.get(table) ?? new Map<string, number>();
    if (!keyings.has(slots)) keyings.set(slots, commit);
    this.#keyings.set(table, keyings);
  }

  /** The commit is in the log already, so a failure to read the rows must not stop it from being published. */
  #addAll({ shape, rows }: Table, commit: number): boolean {
    if (rows.size > mostListed && !wholeInMemory(rows)) return false;
    try {
      unmetered(() => {
        for (const row of rows) this.#add(shape, row, commit);
      });
      return true;
    } catch {
      return false;
    }
  }

  #add({ definition, indexes: [{ key }] }: Shape, row: Row, commit: number): void {
    this.#put(departureHash(definition.id, key, key.valuesOf(row)), Number(row[recordSlot]), commit);
  }

  #put(hash: number, record: number, commit: number): void {
    if (this.#count === this.#hashes.length) this.#grow();
    const entry = this.#count++;
    this.#positions[2 * entry] = record;
    this.#positions[2 * entry + 1] = commit;
    this.#hashes[entry] = hash;
    this.#link(entry);
  }

  #link(entry: number): void {
    const bucket = this.#hashes[entry] & (this.#buckets.length - 1);
    this.#next[entry] = this.#buckets[bucket];
    this.#buckets[bucket] = entry + 1;
  }

  #grow(): void {
    const capacity = 2 * this.#count;
    const [positions, hashes] = [this.#positions, this.#hashes];
    this.#positions = new Float64Array(2 * capacity);
    this.#positions.set(positions);
    this.#hashes = new Int32Array(capacity);
    this.#hashes.set(hashes);
    this.#buckets = new Uint32Array(capacity);
    this.#next = new Uint32Array(capacity);
    for (let entry = 0; entry < this.#count; entry++) this.#link(entry);
  }
}
