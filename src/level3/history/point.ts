/** A point in history, as a program, a statement or a person gives it, and the commit that it means. */

import { VarveError } from '../../common/errors.ts';
import { isDate } from '../../common/js-kind.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Locale } from '../../common/types/sql-type.ts';
import { timestamptzType } from '../../common/types/timestamp.ts';
import type { Stamp } from '../../level1/frame.ts';
import type { History } from './history.ts';

/** `value` is compared with the field of a commit that `kind` names. */
export interface Point {
  readonly kind: keyof Stamp;
  readonly value: number;
}

/** Microseconds since 1970, in ISO 8601. It is exact, so it can be given back as a point. */
export function formatTime(time: number): string {
  const date = new Date(Math.floor(time / 1000));
  if (Number.isNaN(date.getTime())) return time < 0 ? '-infinity' : 'infinity';
  const micros = time - date.getTime() * 1000;
  return micros === 0 ? date.toISOString() : date.toISOString().replace('Z', `${String(micros).padStart(3, '0')}Z`);
}

function firstCommit(history: History): Stamp | undefined {
  return history.last.position > history.start ? history.commitHolding(history.start) : undefined;
}

export function badPoint(history: History, reason: string): VarveError {
  const { start, last } = history;
  const first = firstCommit(history);
  const times = first ? `times from ${formatTime(first.time)} to ${formatTime(last.time)}` : 'there is no commit yet';
  return new VarveError(
    sqlState.invalid_parameter_value,
    `${reason}: positions run from ${start} to ${last.position}, and ${times}`,
  );
}

function pointInText(text: string, locale: Locale): Point | undefined {
  if (/^\s*[+-]?\d+\s*$/.test(text)) return { kind: 'position', value: Number(text) };
  try {
    return { kind: 'time', value: Number(timestamptzType.parse(text, locale)) };
  } catch (error) {
    if (error instanceof VarveError) return undefined;
    throw error;
  }
}

/** A whole number, or text that is one, is a position. A `Date`, or any other text, is a time. */
export function pointOf(input: unknown, history: History, locale: Locale): Point {
  if (typeof input === 'bigint' || Number.isInteger(input)) return { kind: 'position', value: Number(input) };
  // A `Date` stands for the whole of its millisecond, so that a commit's own `time` finds it.
  if (isDate(input) && !Number.isNaN(input.getTime())) return { kind: 'time', value: input.getTime() * 1000 + 999 };
  const point = typeof input === 'string' ? pointInText(input, locale) : undefined;
  if (point) return point;
  const isOpaque = typeof input === 'object' && input !== null && !isDate(input);
  const shown = typeof input === 'string' ? `"${input}"` : isOpaque ? 'an object' : String(input);
  throw badPoint(history, `${shown} is neither a position nor a time`);
}

/** The last commit at or before a point, which may lie outside the log. */
export function commitNear(history: History, { kind, value }: Point): Stamp {
  const commit = history.commitAt(kind, value);
  if (kind === 'position' && value > 0 && value !== commit.position && value <= history.log.header.ancestorLength) {
    throw badPoint(history, `position ${value} is no commit of this log, and may be from before it was compacted`);
  }
  return commit;
}

/** The last commit at or before a point, which must lie within the log. A time after the last commit means that one. */
export function commitFor(history: History, point: Point): Stamp {
  const { kind, value } = point;
  const commit = commitNear(history, point);
  if (kind === 'position') {
    if (value < history.start) throw badPoint(history, `position ${value} is before the log begins`);
    if (value > history.last.position) throw badPoint(history, `position ${value} is past the end of the log`);
  } else if (commit.position === history.start && firstCommit(history)) {
    const event = history.log.header.generation > 0 ? 'the log was compacted' : 'the first commit';
    throw badPoint(history, `${formatTime(value)} is before ${event}`);
  }
  return commit;
}

/** Whether a later commit could come at or before the point. Commits may share a time, but not a position. */
export function reachesPresent({ last }: History, { kind, value }: Point): boolean {
  return kind === 'time' ? value >= last.time : value > last.position;
}
