/** Moves a transaction's records from their temporary positions to their places in the log. */
import type { Value } from '../common/values/value.ts';
import type { ByteWriter } from '../level1/writer.ts';
import { type PhysicalRecord, writeRecord } from '../level2/records.ts';
import { firstTemporaryPosition, recordSlot, versionSlot } from '../level2/row.ts';
import type { Draft, Effect } from './draft.ts';
import { idKey } from './index-key.ts';
import { tableIn } from './state.ts';

const bytesPerCheck = 2 ** 16;

/**
 * Installs validated records on the newest database and encodes them. `origin` is the log position of the writer's
 * byte 0. The rows lack their version until `stampVersion`, since only the finished frame has a position.
 */
export function relocate(
  records: readonly PhysicalRecord[],
  draft: Draft,
  writer: ByteWriter,
  origin: number,
  checkMemory?: (growing: boolean) => void,
): Effect[] {
  const positions = new Array<number>(records.length);
  return records.map((proposed, n) => {
    const position = origin + writer.length;
    positions[n] = position;
    const record = moved(proposed, draft, positions);
    const effect = draft.install(record, position, null);
    // Another commit may have changed other columns of the row, so its last record is known only now.
    const previous = effect.kind === 'row' ? effect.before?.[recordSlot] : undefined;
    writeRecord(writer, typeof previous === 'number' && 'previous' in record ? { ...record, previous } : record);
    const crossed = Math.floor(position / bytesPerCheck) < Math.floor((origin + writer.length) / bytesPerCheck);
    if (crossed) checkMemory?.(effect.kind === 'row' && effect.after !== undefined);
    return effect;
  });
}

function moved(record: PhysicalRecord, draft: Draft, positions: readonly number[]): PhysicalRecord {
  // The transaction's own values go on showing their rows, so the committed row is a copy.
  if (record.type === 'insert') return { ...record, row: record.row.slice() };
  if (record.type !== 'update' && record.type !== 'delete') return record;
  const [id] = record.key;
  const temporary =
    typeof id === 'number' && id >= firstTemporaryPosition && tableIn(draft, record.table).key === idKey;
  return temporary ? { ...record, key: [positions[id - firstTemporaryPosition]] } : record;
}

/** Call it before anyone has seen the rows that `relocate` made. */
export function stampVersion(effects: readonly Effect[], version: number): void {
  for (const effect of effects) {
    if (effect.kind === 'row' && effect.after) (effect.after as Value[])[versionSlot] = version;
  }
}
