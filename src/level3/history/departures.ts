/**
 * Where to find the rows that once had a primary key and lost it: by DELETE, TRUNCATE or a change of the key. A live
 * row leads to its own past, but nothing in the database leads to these.
 *
 * There is an entry for each such loss in the whole log, so it is a hash table in typed arrays, which the garbage
 * collector never walks. It holds hashes and no keys: whoever follows an entry checks the row that it finds.
 */
import type { Value } from '../../common/values/value.ts';
import type { Id } from '../../level2/definitions.ts';
import { type Row, recordSlot } from '../../level2/row.ts';
import type { Effect } from '../draft.ts';
import { idKey } from '../index-key.ts';
import type { Key } from '../key.ts';
import type { Shape } from '../table.ts';

export interface Departure {
  /** The position of the row's last record while it had the key. */
  readonly record: number;
  /** The position of the commit that took the key from it. */
  readonly commit: number;
}

const fnvPrime = 0x01000193;
const firstCapacity = 16;

function hashOf(table: Id, key: Key, values: readonly Value[]): number {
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

  note(effect: Effect, commit: number): void {
    if (effect.kind === 'truncate') {
      const { shape, rows } = effect.before;
      if (rows.size === 0 || this.#keyOf(shape, commit) === idKey) return;
      for (const row of rows) this.#add(shape, row, commit);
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
    const hash = hashOf(table, key, values);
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
      const keyings = this.#keyings.get(shape.definition.id) ?? new Map<string, number>();
      if (!keyings.has(key.slots.join())) keyings.set(key.slots.join(), commit);
      this.#keyings.set(shape.definition.id, keyings);
    }
    return key;
  }

  #add({ definition, indexes: [{ key }] }: Shape, row: Row, commit: number): void {
    if (this.#count === this.#hashes.length) this.#grow();
    const entry = this.#count++;
    this.#positions[2 * entry] = Number(row[recordSlot]);
    this.#positions[2 * entry + 1] = commit;
    this.#hashes[entry] = hashOf(definition.id, key, key.valuesOf(row));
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
