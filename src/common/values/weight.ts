/** What it takes to work on a value, for the meter. */
import { reserve, spend, spendStep } from '../meter.ts';
import { SqlArray } from './sql-array.ts';
import type { Value } from './value.ts';

const longText = 256;

/**
 * The most that reading a value and making one copy of it take of the heap. Parts that a copy would share are not
 * counted. A string that was made by `+` or `repeat` takes its room only when it is first read, and so counts twice.
 */
export function weightOf(value: Value): number {
  if (typeof value === 'string') return 4 * value.length;
  if (typeof value !== 'object' || value === null) return 0;
  if (value instanceof SqlArray) return 16 * value.elements.length;
  // Bytes lie outside the heap, so they are only work.
  if (value instanceof Uint8Array) spend(value.length);
  return 0;
}

/** About the bytes that a value holds, with all its parts. */
export function bytesHeldBy(value: Value): number {
  spendStep();
  if (typeof value === 'string' || value instanceof Uint8Array) return 16 + value.length;
  const parts = value instanceof SqlArray ? value.elements : value;
  return Array.isArray(parts) ? parts.reduce((bytes, part) => bytes + bytesHeldBy(part), 16) : 16;
}

/** Call it before a function is given these. */
export function reserveFor(values: readonly Value[]): void {
  let bytes = 8 * values.length;
  for (let i = 0; i < values.length; i++) bytes += weightOf(values[i]);
  reserve(bytes);
}

/** Call it before reading a text that no function has been given, as a comparison does. */
export function readText(text: string): string {
  if (text.length > longText) reserve(2 * text.length);
  return text;
}

/** Makes a text take its room now, where that can be refused, and not when the program first reads it. */
export function settled(text: string): string {
  // Using the first character keeps the read from being optimized away.
  if (text.length > longText) spend(Math.sign(readText(text).charCodeAt(0)));
  return text;
}
