/** Values in PostgreSQL's binary format, for parameters, results and COPY. Their text format is `SqlType`'s own. */
import { VarveError } from '../../common/errors.ts';
import { append, reserve } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { fitField } from '../../common/types/record.ts';
import type { Field, Locale, SqlType } from '../../common/types/sql-type.ts';
import { baseOf } from '../../common/types/user.ts';
import { checkDimensionCount, checkedSize, concatenated, SqlArray } from '../../common/values/sql-array.ts';
import type { Datum, Value } from '../../common/values/value.ts';
import { mapValues, weightOf } from '../../common/values/weight.ts';
import { type Codec, scalarCodec } from './binary-scalars.ts';
import { ByteCursor, int32s, joined, malformed, sized } from './bytes.ts';

function checkType(oid: number, expected: SqlType): void {
  if (oid === expected.oid || oid === baseOf(expected).oid) return;
  throw new VarveError(
    sqlState.datatype_mismatch,
    `binary data has type ${oid} instead of expected ${expected.oid} (${expected.label})`,
  );
}

function arrayCodec(element: SqlType): Codec<SqlArray> {
  return {
    encode: ({ elements, dimensions }, locale) =>
      joined([
        int32s(dimensions.length, Number(elements.includes(null)), element.oid),
        ...dimensions.map(({ length, lower }) => int32s(length, lower)),
        ...concatenated(mapValues(elements, (item) => sized(toBinary(element, item, locale)))),
      ]),
    decode(input, locale): SqlArray {
      const [count, flags] = [input.int32(), input.int32()];
      if (count < 0 || flags >>> 1 !== 0) throw malformed('an array has an invalid header');
      checkDimensionCount(count);
      checkType(input.int32() >>> 0, element);
      const dimensions = Array.from({ length: count }, () => ({ length: input.int32(), lower: input.int32() }));
      const length = checkedSize(dimensions);
      if (dimensions.some((each) => each.length < 0) || 4 * length > input.remaining) {
        throw malformed('an array does not have the elements that its dimensions call for');
      }
      const elements: Value[] = [];
      while (elements.length < length) append(elements, fromBinary(element, input.sized(), locale));
      return new SqlArray(elements, dimensions);
    },
  };
}

function recordCodec(fields: readonly Field[]): Codec<readonly Value[]> {
  return {
    encode: (tuple, locale) =>
      joined([
        int32s(fields.length),
        ...fields.flatMap(({ type }, i) => [int32s(type.oid), ...sized(toBinary(type, tuple[i] ?? null, locale))]),
      ]),
    decode(input, locale): Value[] {
      const count = input.int32();
      if (count !== fields.length) {
        throw new VarveError(
          sqlState.datatype_mismatch,
          `wrong number of columns: ${count}, expected ${fields.length}`,
        );
      }
      return fields.map((field) => {
        checkType(input.int32() >>> 0, field.type);
        const value = fromBinary(field.type, input.sized(), locale);
        return value === null ? null : fitField(field, value);
      });
    },
  };
}

const bytesPerBuffer = 256;
const codecs = new WeakMap<SqlType, Codec<Datum>>();

function codecOf(type: SqlType): Codec<Datum> {
  const known = codecs.get(type);
  if (known) return known;
  const { element, fields } = type;
  const codec = element ? arrayCodec(element) : fields ? recordCodec(fields) : scalarCodec(baseOf(type));
  codecs.set(type, codec);
  return codec;
}

export function toBinary(type: SqlType, value: Value, locale: Locale): Uint8Array | null {
  // Each buffer has an object of its own on the heap.
  reserve(bytesPerBuffer + weightOf(value));
  return value === null ? null : codecOf(type).encode(value, locale);
}

/** The value shares no memory with the bytes. */
export function fromBinary(type: SqlType, bytes: Uint8Array | null, locale: Locale): Value {
  if (!bytes) return null;
  const input = new ByteCursor(bytes);
  const value = codecOf(type).decode(input, locale);
  if (input.remaining > 0) throw malformed(`too many bytes for a value of type ${type.label}`);
  return value;
}
