/** A line, row or statement that arrives in pieces must be held whole before it can be read, whatever its length. */
import { reserve } from './meter.ts';

/** A shorter text, and all that is made of it, fits in the margin that the heap's guard leaves. */
export const longInput = 2 ** 20;

/** Reading a text takes up to two copies of it besides its pieces, at two bytes a unit. */
const bytesPerUnit = 4;

/** `text + more`. Throws 53200 once there would be no room to read the whole. */
export function extended(text: string, more: string): string {
  const length = text.length + more.length;
  if (length > longInput && length >>> 16 !== text.length >>> 16) reserve(bytesPerUnit * length);
  return text + more;
}
