/**
 * The hash by which PostgreSQL places a row in a partition: Bob Jenkins's lookup3, with its seed. It must be the same
 * here, since a dump of either names the partition of each row.
 */
import { spend } from '../../common/meter.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { trimPadding } from '../../common/types/text.ts';
import type { Datum, Value } from '../../common/values/value.ts';
import { firstUserId } from '../../level2/definitions.ts';
import { anyLocale } from '../bind/expr.ts';

const seed = [0x7a5b2236, 0x7996dcfd];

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

function hashBytes(bytes: Uint8Array): bigint {
  const state = new Uint32Array(3).fill(0x9e3779b9 + bytes.length + 3923095);
  state[0] += seed[0];
  state[1] += seed[1];
  mix(state);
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

/** Takes a big-endian integer of any width. Its halves are folded, so that equal numbers hash alike in every width. */
function hashInteger(bytes: Uint8Array): bigint {
  const whole = BigInt.asIntN(
    8 * bytes.length,
    bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
  );
  const folded = Number(BigInt.asUintN(32, whole ^ (whole < 0n ? ~(whole >> 32n) : whole >> 32n)));
  return hashBytes(Uint8Array.of(folded, folded >> 8, folded >> 16, folded >> 24));
}

export type Hash = (value: Datum) => bigint;

/** Takes a type's family. Undefined if its values cannot be hashed as PostgreSQL hashes them. */
export function hashOf({ oid, name, binary }: SqlType): Hash | undefined {
  if (oid >= firstUserId) return undefined;
  if (['int8', 'bool', 'date', 'time', 'timestamp', 'timestamptz'].includes(name))
    return (value) => hashInteger(binary.encode(value, anyLocale));
  if (name === 'bpchar') return (value) => hashBytes(binary.encode(trimPadding(String(value)), anyLocale));
  return ['text', 'uuid', 'bytea'].includes(name) ? (value) => hashBytes(binary.encode(value, anyLocale)) : undefined;
}

export function hashKey(hashes: readonly (Hash | undefined)[], key: readonly Value[]): bigint {
  return key.reduce<bigint>((sum, value, i) => {
    const hash = value === null ? undefined : hashes[i]?.(value);
    return hash === undefined
      ? sum
      : BigInt.asUintN(64, sum ^ (hash + 0x49a0f4dd15e5a8e3n + (sum << 54n) + (sum >> 7n)));
  }, 0n);
}
