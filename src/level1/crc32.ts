/** CRC-32 as zlib computes it, eight bytes a step. On a small frame this is done before a native call has begun. */
import { getUint32 } from './uint32.ts';

/** Eight tables end to end: table `k` gives the effect of a byte that is followed by `k` more. */
const table = new Int32Array(8 * 256);
for (let byte = 0; byte < 256; byte++) {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  table[byte] = crc;
}
for (let i = 256; i < table.length; i++) table[i] = (table[i - 256] >>> 8) ^ table[table[i - 256] & 0xff];

/** Continues the checksum `seed` over a range of bytes. A checksum from nothing has the seed 0. */
export function crc32(seed: number, bytes: Uint8Array, start: number, end: number): number {
  let crc = ~seed;
  let at = start;
  for (; at + 8 <= end; at += 8) crc = step(crc ^ getUint32(bytes, at), getUint32(bytes, at + 4));
  for (; at < end; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 0xff];
  return ~crc >>> 0;
}

/** Continues a checksum over the eight little-endian bytes of an integer. */
export function crc32OfInteger(seed: number, value: number): number {
  return ~step(~seed ^ value, value / 2 ** 32) >>> 0;
}

function step(low: number, high: number): number {
  return (
    table[0x700 + (low & 0xff)] ^
    table[0x600 + ((low >>> 8) & 0xff)] ^
    table[0x500 + ((low >>> 16) & 0xff)] ^
    table[0x400 + (low >>> 24)] ^
    table[0x300 + (high & 0xff)] ^
    table[0x200 + ((high >>> 8) & 0xff)] ^
    table[0x100 + ((high >>> 16) & 0xff)] ^
    table[high >>> 24]
  );
}
