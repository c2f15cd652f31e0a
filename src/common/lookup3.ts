/** Bob Jenkins's lookup3, as PostgreSQL uses it. Its results show in SQL and in dumps, so they must be the same here. */
import { spend } from './meter.ts';

function rotated(word: number, by: number): number {
  return (word << by) | (word >>> (32 - by));
}

function mix(state: Uint32Array): void {
  for (const [i, by] of [4, 6, 8, 16, 19, 4].entries()) {
    const [a, b, c] = [i % 3, (i + 1) % 3, (i + 2) % 3];
    state[a] = (state[a] - state[c]) ^ rotated(state[c], by);
    state[c] += state[b];
  }
}

/** Gives 64 bits. With no seed, the lower 32 are PostgreSQL's ordinary hash. */
export function lookup3(bytes: Uint8Array, seed = 0n): bigint {
  const state = new Uint32Array(3).fill(0x9e3779b9 + bytes.length + 3923095);
  if (seed !== 0n) {
    state[0] += Number(BigInt.asUintN(32, seed >> 32n));
    state[1] += Number(BigInt.asUintN(32, seed));
    mix(state);
  }
  const whole = bytes.length - (bytes.length % 12);
  for (const [i, byte] of bytes.entries()) {
    // In the last, short block, the lowest byte of the third word is left out.
    const place = (i % 12) + (i >= whole + 8 ? 1 : 0);
    state[place >> 2] += byte << (8 * (place & 3));
    if (i % 12 !== 11) continue;
    spend(256);
    mix(state);
  }
  for (const [i, by] of [14, 11, 25, 16, 4, 14, 24].entries()) {
    const [to, from] = [(i + 2) % 3, (i + 1) % 3];
    state[to] = (state[to] ^ state[from]) - rotated(state[from], by);
  }
  return (BigInt(state[1]) << 32n) | BigInt(state[2]);
}
