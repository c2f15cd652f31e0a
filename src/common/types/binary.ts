/** Converts whole values to and from PostgreSQL's binary format, for parameters, results and COPY. */
import { ByteCursor, malformed } from '../bytes.ts';
import { VarveError } from '../errors.ts';
import { reserve } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import type { Value } from '../values/value.ts';
import { weightOf } from '../values/weight.ts';
import type { Locale, SqlType } from './sql-type.ts';
import { baseOf } from './user.ts';

/** The heap that a `Uint8Array` object takes, however few bytes it holds. */
const bytesPerBuffer = 256;

export function toBinary(type: SqlType, value: Value, locale: Locale): Uint8Array | null {
  reserve(bytesPerBuffer + weightOf(value));
  return value === null ? null : type.binary.encode(value, locale);
}

/** The result shares no memory with `bytes`, so the caller may reuse them. */
export function fromBinary(type: SqlType, bytes: Uint8Array | null, locale: Locale): Value {
  if (!bytes) return null;
  const input = new ByteCursor(bytes);
  const value = type.binary.decode(input, locale);
  if (input.remaining > 0) throw malformed(`too many bytes for a value of type ${type.label}`);
  return value;
}

/** Checks the oid that an array gives for its elements, or a record for a field. A domain also accepts its base's. */
export function checkTypeOid(oid: number, expected: SqlType): void {
  if (oid === expected.oid || oid === baseOf(expected).oid) return;
  throw new VarveError(
    sqlState.datatype_mismatch,
    `binary data has type ${oid} instead of expected ${expected.oid} (${expected.label})`,
  );
}
