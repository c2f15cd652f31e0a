/** A set of hash keys in a temporary file, as one run. A search reads at most one block. */
import { invariant } from '../../common/errors.ts';
import { int8Type } from '../../common/types/integer.ts';
import type { HashKey, Ordering } from '../../common/types/sql-type.ts';
import { Segment, SegmentWriter } from '../../level1/side/segment.ts';
import type { Row } from '../../level2/row.ts';
import { Key } from '../key.ts';
import { type EntryFormat, hashOfKey } from './entry.ts';
import { Run } from './run.ts';
import { RunCursor } from './run-cursor.ts';
import { RunWriter } from './run-writer.ts';
import type { Workspace } from './workspace.ts';

const byUnits: Ordering<string> = {
  compare: (a, b) => (a < b ? -1 : Number(a > b)),
  rank: () => 0,
  hashKey: (text) => text,
};

function keyIn(...orderings: (Ordering | undefined)[]): Key {
  const parts = orderings.map((ordering, slot) => {
    invariant(ordering, 'integers have no order');
    return { value: (row: Row) => row[slot], ordering, descending: false, nullsFirst: false, whole: false };
  });
  return new Key(parts, [...parts.keys()]);
}

const textKey = keyIn(byUnits as Ordering);
const key = keyIn(int8Type.ordering, byUnits as Ordering);
const format: EntryFormat = { key, hashed: 1, payloadOf: () => [], writePayload: () => undefined };

/** A key as text, after a hash of that, so that ranks seldom tie. */
export function setEntryOf(member: HashKey): Row {
  const text = `${typeof member === 'string' ? '"' : ''}${member}`;
  return [hashOfKey(textKey, [text], 1), text];
}

export function compareSetEntries(a: Row, b: Row): number {
  return key.compareValues(a, b);
}

export class KeySet {
  readonly #workspace: Workspace;
  readonly #to: SegmentWriter;
  readonly #writer: RunWriter;
  #last: Row | undefined;
  #cursor: RunCursor | undefined;

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
    this.#to = new SegmentWriter(Segment.temporary(workspace.files));
    this.#writer = new RunWriter(this.#to, format);
  }

  /** Entries must come in order, and may be repeated. */
  add(entry: Row): void {
    if (this.#last && compareSetEntries(this.#last, entry) === 0) return;
    this.#writer.add(entry[0] as number, entry, entry, 0);
    this.#last = entry;
  }

  /** Call it before `has`. */
  finish(): void {
    const summary = this.#writer.finish();
    this.#to.drain();
    const run = summary && new Run(this.#to.segment, summary, this.#workspace.cache);
    this.#cursor = run && new RunCursor({ run, checkpoint: 0 }, key);
  }

  has(member: HashKey): boolean {
    const cursor = this.#cursor;
    const values = setEntryOf(member);
    const [low, high] = [false, true].map((after) => ({ values, after, rank: values[0] as number }));
    return cursor?.run.mayHold(key, low, high, hashOfKey(key, values, 1)) === true && cursor.find(high);
  }

  close(): void {
    this.#to.segment.file.close();
  }
}
