/**
 * How SQL values are held inside the engine. A value does not know its type, and is never changed.
 *
 * | SQL type                          | Held as                                                   |
 * |-----------------------------------|-----------------------------------------------------------|
 * | boolean                           | boolean                                                   |
 * | smallint, integer, oid, floats    | number                                                    |
 * | bigint                            | Int64                                                     |
 * | numeric                           | Decimal                                                   |
 * | text types, uuid, json            | string (`char(n)` padded, uuid in lower case with dashes) |
 * | jsonb                             | string, exactly as PostgreSQL prints it                   |
 * | bytea                             | Uint8Array                                                |
 * | bit, bit varying                  | string of 0s and 1s                                       |
 * | inet, cidr                        | Uint8Array: the address, then the length of its prefix    |
 * | date                              | number of days since 1970-01-01, or ±Infinity             |
 * | time                              | number of microseconds since midnight                     |
 * | timestamp, timestamptz            | Int64 of microseconds since 1970-01-01, or ±Infinity      |
 * | interval                          | Interval                                                  |
 * | enum                              | number: the label's sort key                              |
 * | array                             | SqlArray                                                  |
 * | composite, record                 | an array of the fields' values                            |
 */
import type { Decimal } from './decimal.ts';
import type { Interval } from './interval.ts';
import type { SqlArray } from './sql-array.ts';

/** A number while it is a safe integer and a bigint only beyond, so that `===` and `<` both work. */
export type Int64 = number | bigint;

/** Any value but NULL. */
export type Datum = boolean | number | bigint | string | Uint8Array | Decimal | Interval | SqlArray | readonly Value[];

export type Value = Datum | null;

const maxSafe = BigInt(Number.MAX_SAFE_INTEGER);

export function toInt64(value: bigint): Int64 {
  return value >= -maxSafe && value <= maxSafe ? Number(value) : value;
}
