/** Reads all that can be read of a log that may be damaged, for the inspector and for salvage. It changes nothing. */
import { FrameCursor } from './cursor.ts';
import type { Frame } from './frame.ts';
import { type LogBytes, readHeader } from './header.ts';

/** A stretch that holds no sound frame. */
export interface Damage {
  /** `corrupt` if a later frame shows that the stretch had reached the disk; `torn` if a crash explains it. */
  readonly kind: 'corrupt' | 'torn';
  readonly start: number;
  readonly end: number;
}

export type Finding = { readonly kind: 'frame'; readonly frame: Frame } | Damage;

/** Accounts for every byte from the header (or the commit position `from`) to `length`, in order. */
export function* scan(source: LogBytes, length: number, from?: number): Generator<Finding, void> {
  const header = readHeader(source);
  const cursor = new FrameCursor(source, header, length);
  let attested: number | undefined;
  for (let start = from ?? header.length; start < length; ) {
    const frame = cursor.frameAt(start);
    if (frame) {
      yield { kind: 'frame', frame };
      start = frame.position;
      continue;
    }
    attested ??= greatestDurable(cursor, start);
    const end = nextFrameStart(cursor, start) ?? length;
    yield { kind: start < attested ? 'corrupt' : 'torn', start, end };
    start = end;
  }
}

function greatestDurable(cursor: FrameCursor, from: number): number {
  let durable = 0;
  for (let head = cursor.nextHead(from); head; head = cursor.nextHead(head.end)) {
    durable = Math.max(durable, head.durable);
  }
  return durable;
}

function nextFrameStart(cursor: FrameCursor, damaged: number): number | undefined {
  let head = cursor.nextHead(damaged);
  while (head && (head.start === damaged || !cursor.frameAt(head.start))) head = cursor.nextHead(head.end);
  return head?.start;
}
