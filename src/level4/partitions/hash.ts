/**
 * The hash by which PostgreSQL places a row in a partition. It must be the same here, since a dump of either names the
 * partition of each row.
 */
import { lookup3 } from '../../common/lookup3.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { trimPadding } from '../../common/types/text.ts';
import type { Datum, Value } from '../../common/values/value.ts';
import { firstUserId } from '../../level2/definitions.ts';
import { anyLocale } from '../bind/expr.ts';

const seed = 0x7a5b22367996dcfdn;

function hashBytes(bytes: Uint8Array): bigint {
  return lookup3(bytes, seed);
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
