/** SQL counts and orders text by code point, and JavaScript by UTF-16 unit. Text here has no lone surrogates. */
import { readText } from './weight.ts';

const surrogate = /[\ud800-\udfff]/;

function isHighSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xd800;
}

/** Moves the surrogates above all other units, where the code points that they spell belong. */
function sortUnit(unit: number): number {
  if (unit < 0xd800) return unit;
  return unit < 0xe000 ? unit + 0x2000 : unit - 0x800;
}

export function compareText(a: string, b: string): number {
  if (readText(a) === readText(b)) return 0;
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const left = a.charCodeAt(i);
    const right = b.charCodeAt(i);
    if (left !== right) return sortUnit(left) - sortUnit(right);
  }
  return a.length - b.length;
}

/**
 * The first eight characters as digits in base 128. The first one past ASCII takes the top digit and the room
 * below it, and ends the number. Only the last addition can round, so the order is kept.
 */
export function rankText(text: string): number {
  const count = Math.min(readText(text).length, 8);
  let rank = 0;
  let weight = 2 ** 42;
  for (let i = 0; i < count; i++, weight /= 128) {
    const unit = text.charCodeAt(i);
    if (unit >= 127) return rank + (127 + sortUnit(unit) / 0x10000) * weight;
    rank += unit * weight;
  }
  return rank;
}

/** Lower case, one character at a time. Only two characters does `toLowerCase` not map one for one. */
export function lowerEach(text: string): string {
  return (/[Σİ]/.test(text) ? text.replaceAll('Σ', 'σ').replaceAll('İ', 'i') : text).toLowerCase();
}

export function countCodePoints(text: string): number {
  if (!surrogate.test(text)) return text.length;
  let count = text.length;
  for (let i = 0; i < text.length; i++) if (isHighSurrogate(text.charCodeAt(i))) count--;
  return count;
}

/** The index that lies `count` code points after the index `from`, or the text's length if it ends first. */
export function skipCodePoints(text: string, count: number, from = 0): number {
  let index = from;
  for (let left = count; left > 0 && index < text.length; left--) {
    index += isHighSurrogate(text.charCodeAt(index)) ? 2 : 1;
  }
  return index;
}

/** The length of the text in UTF-8. */
export function countBytes(text: string): number {
  let bytes = readText(text).length;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= 0x80) bytes += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2;
  }
  return bytes;
}
