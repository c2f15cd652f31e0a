/** A POINT in a log's history: a position, or a time as SQL would read it, in UTC unless it names a zone. */
import { VarveError } from '../../common/errors.ts';
import { timestamptzType } from '../../common/types/timestamp.ts';
import { alignment } from '../../level1/frame.ts';
import type { LogView } from './log-view.ts';

/** `value` is compared with the field of a commit that `kind` names. */
export interface Point {
  readonly kind: 'position' | 'time';
  readonly value: number;
}

/** Microseconds since 1970, in ISO 8601. It is exact, so it can be given back as a point. */
export function formatTime(time: number): string {
  const micros = time % 1000;
  const text = new Date(Math.floor(time / 1000)).toISOString();
  return micros === 0 ? text : text.replace('Z', `${String(micros).padStart(3, '0')}Z`);
}

function rangeOf(view: LogView): string {
  let first: number | undefined;
  let last = { position: view.header.length, time: 0 };
  for (const finding of view.findings()) {
    if (finding.kind !== 'frame') continue;
    last = finding.frame;
    first ??= last.time;
  }
  const times =
    first === undefined ? 'there is no commit yet' : `times from ${formatTime(first)} to ${formatTime(last.time)}`;
  return `Positions run from ${view.header.length} to ${last.position}, and ${times}.`;
}

function refusal(view: LogView, message: string): VarveError {
  return new VarveError('22023', message, { hint: rangeOf(view) });
}

/** Refuses what is no point at all, and a position that this log cannot have given. */
export function parsePoint(text: string, view: LogView): Point {
  if (/^\d+$/.test(text)) {
    const value = Number(text);
    const { length, ancestorLength } = view.header;
    if (value >= length && value <= ancestorLength && (value - length) % alignment !== 0) {
      throw refusal(view, `position ${text} is no commit of this log, and may be from before it was compacted`);
    }
    if (value > view.length) throw refusal(view, `position ${text} is past the end of the log`);
    return { kind: 'position', value };
  }
  try {
    return { kind: 'time', value: Number(timestamptzType.parse(text, { timeZone: 'UTC', now: Date.now() * 1000 })) };
  } catch (error) {
    if (!(error instanceof VarveError)) throw error;
    throw refusal(view, `"${text}" is neither a position nor a time such as 2026-03-01T12:00:00Z`);
  }
}

/** As `parsePoint`, for a point up to which the log is read. That must not lie before the log begins. */
export function parseEndPoint(text: string, view: LogView): Point {
  const point = parsePoint(text, view);
  const [first] = view.findings();
  const earliest = { position: view.header.length, time: first?.kind === 'frame' ? first.frame.time : -Infinity };
  if (point.value < earliest[point.kind]) throw refusal(view, `${point.kind} ${text} is before the log begins`);
  return point;
}

/** The position of the last commit at or before the point. Damage after that commit does not matter. */
export function positionAt(text: string, view: LogView): number {
  const { kind, value } = parseEndPoint(text, view);
  let position = view.header.length;
  for (const finding of view.findings()) {
    if (finding.kind === 'corrupt' && (kind === 'time' || value > position)) {
      const hint = `The last sound commit before the damage is at position ${position}.`;
      throw new VarveError('XX001', `"${view.bytes.name}" is corrupt at position ${finding.start}`, { hint });
    }
    if (finding.kind !== 'frame' || finding.frame[kind] > value) break;
    position = finding.frame.position;
  }
  return position;
}
