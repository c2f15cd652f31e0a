/** When a table gained a column. Slots are never reused, so its width only grows. */
import type { Id } from '../../level2/definitions.ts';
import type { History } from './history.ts';
import type { Version } from './version.ts';

/** A join may ask for each of its rows. */
const answers = new WeakMap<Version, Map<string, number>>();

/** The position of the first commit after which the table had the slot, or Infinity if there is none yet. */
export function commitAdding(history: History, table: Id, slot: number, pause?: () => void): number {
  const { start, last } = history;
  const known = answers.get(last) ?? new Map<string, number>();
  answers.set(last, known);
  const answer = known.get(`${table} ${slot}`);
  if (answer !== undefined) return answer;
  const widths = new Map<number, number>();
  const hasSlot = (point: number): boolean => {
    const { position } = history.commitAt('position', point);
    const width =
      widths.get(position) ?? history.at(position, pause).state.tables.get(table)?.shape.definition.width ?? 0;
    widths.set(position, width);
    return width > slot;
  };
  // `firstWhere` counts in 32 bits, and a log may be longer.
  let position = hasSlot(last.position) ? last.position : Infinity;
  for (let low = start; low < position && position < Infinity; ) {
    const middle = Math.floor((low + position) / 2);
    if (hasSlot(middle)) position = middle;
    else low = middle + 1;
  }
  known.set(`${table} ${slot}`, position);
  return position;
}
