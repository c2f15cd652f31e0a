/** What it takes to work on a value, for the meter. */
import { mapped, reserve, spend, spendStep } from '../meter.ts';
import type { Int64, Value } from './value.ts';

const longText = 256;

/**
 * The most that reading a value and making one copy of it take of the heap. Parts that a copy would share are not
 * counted. A string that was made by `+` or `repeat` takes its room only when it is first read, and so counts twice.
 */
export function weightOf(value: Value): number {
  if (typeof value === 'string') return 4 * value.length;
  if (typeof value !== 'object' || value === null) return 0;
  if ('elements' in value) return 24 * value.elements.length;
  // Bytes lie outside the heap, so they are only work.
  if (value instanceof Uint8Array) spend(value.length);
  return 0;
}

/** `values.map(convert)`, where each call is declared as that of a function is. An array can hold one value many times. */
export function mapValues<T>(values: readonly Value[], convert: (value: Value) => T): T[] {
  return mapped(values, (value) => {
    reserve(weightOf(value));
    return convert(value);
  });
}

const [longUnits, hugeUnits] = [2n ** 512n, 2n ** 8192n];
const [leastLongUnits, leastHugeUnits] = [-longUnits, -hugeUnits];

/** Declares one operation on a whole number. Its cost grows faster than its length, which cannot be had cheaply. */
export function spendOnUnits(units: Int64): void {
  if (typeof units === 'number') return;
  if (units < longUnits && units > leastLongUnits) spend(256);
  else spend(units < hugeUnits && units > leastHugeUnits ? 2 ** 14 : 2 ** 18);
}

/** About the bytes that a value holds, with all its parts. */
export function bytesHeldBy(value: Value): number {
  spendStep();
  if (typeof value === 'string' || value instanceof Uint8Array) return 16 + value.length;
  if (typeof value !== 'object' || value === null) return 16;
  if ('units' in value) return typeof value.units === 'number' ? 32 : 32 + value.units.toString(16).length / 2;
  const parts = 'elements' in value ? value.elements : value;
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
