/**
 * Moves a transaction's records from their temporary positions to their places in the log, and encodes them there.
 * The rows lack their version until `stampVersion`, since only the finished frame has a position.
 */
import { limits } from '../common/limits.ts';
import { checkHeap } from '../common/meter.ts';
import type { Value } from '../common/values/value.ts';
import type { ByteWriter } from '../level1/writer.ts';
import type { Id } from '../level2/definitions.ts';
import { type PhysicalRecord, writeRecord } from '../level2/records.ts';
import { firstTemporaryPosition, idSlot, type Row, recordSlot, versionSlot } from '../level2/row.ts';
import type { Draft, Effect } from './draft.ts';
import { idKey, ranksById } from './index-key.ts';
import { type State, tableIn } from './state.ts';
import { type Shape, Table } from './table.ts';
import { effectsOf, type FrozenWriteSet, recordsOf } from './write-set.ts';

export interface Destination {
  readonly writer: ByteWriter;
  /** The log position of the writer's byte 0. */
  readonly origin: number;
}

const bytesPerCheck = limits.bytesPerHeapCheck;

/** `place` gives the effect of the nth record, given where it and those before it stand. */
function encode(
  records: readonly PhysicalRecord[],
  { writer, origin }: Destination,
  place: (n: number, positions: readonly number[]) => Effect,
): Effect[] {
  const positions = new Array<number>(records.length);
  return records.map((record, n) => {
    const position = origin + writer.length;
    positions[n] = position;
    const effect = place(n, positions);
    writeRecord(writer, asLogged(record, effect));
    const crossed = Math.floor(position / bytesPerCheck) < Math.floor((origin + writer.length) / bytesPerCheck);
    if (crossed) checkHeap(effect.kind === 'row' && effect.after !== undefined);
    return effect;
  });
}

/** Another commit may have changed other columns of the row, so its last record is known only now. */
function asLogged(record: PhysicalRecord, effect: Effect): PhysicalRecord {
  if ((record.type !== 'update' && record.type !== 'delete') || effect.kind !== 'row' || !effect.before) return record;
  const previous = effect.before[recordSlot] as number;
  if (previous === record.previous) return record;
  return { ...record, previous, key: effect.shape.indexes[0].key.valuesOf(effect.before) };
}

function finalPosition(position: Value, positions: readonly number[]): Value {
  const temporary = typeof position === 'number' && position >= firstTemporaryPosition;
  return temporary ? positions[position - firstTemporaryPosition] : position;
}

/** Installs validated records on the newest database. Unless `disposable`, the transaction's own rows are left alone. */
export function relocate(
  records: readonly PhysicalRecord[],
  draft: Draft,
  to: Destination,
  disposable = false,
): Effect[] {
  return encode(records, to, (n, positions) => {
    let record = records[n];
    if (record.type === 'insert' && !disposable) record = { ...record, row: record.row.slice() };
    if ((record.type === 'update' || record.type === 'delete') && tableIn(draft, record.table).key === idKey) {
      record = { ...record, key: [finalPosition(record.key[0], positions)] };
    }
    return draft.install(record, positions[n], null);
  });
}

/**
 * The tables that have new rows, and an index in which a row's rank changes when it gets its id. Undefined if the
 * transaction cannot be adopted: such an index holds the rows, or it was changed other than row by row.
 */
export function tablesToRerank(writes: FrozenWriteSet): Id[] | undefined {
  const found: Id[] = [];
  let checked: Shape | undefined;
  let isRowByRow = true;
  for (const effect of effectsOf(writes)) {
    if (effect.kind === 'schema' || effect.kind === 'truncate') isRowByRow = false;
    if (effect.kind !== 'row' || effect.before || effect.shape === checked) continue;
    checked = effect.shape;
    const { id } = checked.definition;
    const first = writes.state.tables.get(id)?.shape.indexes.findIndex(({ key }) => ranksById(key)) ?? -1;
    if (first === 0) return undefined;
    if (first > 0 && !found.includes(id)) found.push(id);
  }
  return isRowByRow || found.length === 0 ? found : undefined;
}

/** After `adopt`, makes the indexes of a table that rank by id again, from those that the transaction began on. */
export function rerank(id: Id, effects: readonly Effect[], base: State, draft: Draft): void {
  const { shape, trees, lineage } = tableIn(draft, id);
  const isMoved = (_: unknown, i: number): boolean => ranksById(shape.indexes[i].key);
  const indexes = shape.indexes.filter(isMoved);
  const moved = new Table({ ...shape, indexes }, tableIn(base, id).trees.filter(isMoved)).ownedBy({});
  for (const effect of effects) {
    if (effect.kind === 'row' && effect.shape.definition.id === id) moved.replace(effect.before, effect.after);
  }
  let next = 0;
  const all = trees.map((tree, i) => (isMoved(tree, i) ? moved.trees[next++] : tree));
  draft.tables = draft.tables.set(id, new Table(shape, all, lineage));
}

/**
 * For a transaction that nothing has overtaken, and whose values nobody else holds: its own state is the next
 * database, once its rows have their positions. That spares installing every record a second time.
 */
export function adopt(writes: FrozenWriteSet, to: Destination): Effect[] {
  const effects = effectsOf(writes);
  const settle = (row: Row | undefined, positions: readonly number[]): void => {
    if (!row || (row[recordSlot] as number) < firstTemporaryPosition) return;
    (row as Value[])[idSlot] = finalPosition(row[idSlot], positions);
    (row as Value[])[recordSlot] = finalPosition(row[recordSlot], positions);
  };
  return encode(recordsOf(writes), to, (n, positions) => {
    const effect = effects[n];
    if (effect.kind === 'row') {
      settle(effect.before, positions);
      settle(effect.after, positions);
    }
    return effect;
  });
}

/** Call it before anyone has seen the rows. */
export function stampVersion(effects: readonly Effect[], version: number): void {
  for (const effect of effects) {
    if (effect.kind === 'row' && effect.after) (effect.after as Value[])[versionSlot] = version;
  }
}
