/** Aggregates that keep all their rows, as text, bytes or an array. */
import { VarveError } from '../../../common/errors.ts';
import { append, reserve, spend } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { byteaType } from '../../../common/types/bytea.ts';
import { anyarrayType, anynonarrayType } from '../../../common/types/pseudo.ts';
import { textType } from '../../../common/types/text.ts';
import { checkElementCount, SqlArray, sameDimensions } from '../../../common/values/sql-array.ts';
import { checkValueLength } from '../../../common/values/text-builder.ts';
import type { Value } from '../../../common/values/value.ts';
import { stackArrays, subscriptError } from '../array/subscript.ts';
import type { Accumulator, Builtin } from '../builtin.ts';
import { aggregate } from './entry.ts';

class JoinedText implements Accumulator {
  #text: string | null = null;

  add(value: string, delimiter: string | null): void {
    const before = this.#text === null ? '' : this.#text + (delimiter ?? '');
    checkValueLength(before.length + value.length);
    this.#text = before + value;
  }

  result(): Value {
    return this.#text;
  }
}

class JoinedBytes implements Accumulator {
  readonly #parts: Uint8Array[] = [];
  #length = 0;

  add(value: Uint8Array, delimiter: Uint8Array | null): void {
    for (const part of delimiter && this.#parts.length > 0 ? [delimiter, value] : [value]) {
      this.#length += part.length;
      append(this.#parts, part);
    }
    checkValueLength(this.#length);
  }

  result(): Value {
    if (this.#parts.length === 0) return null;
    spend(this.#length + 64 * this.#parts.length);
    const bytes = new Uint8Array(this.#length);
    let offset = 0;
    for (const part of this.#parts) {
      bytes.set(part, offset);
      offset += part.length;
    }
    return bytes;
  }
}

class Elements implements Accumulator {
  readonly #elements: Value[] = [];

  add(value: Value): void {
    checkElementCount(append(this.#elements, value));
  }

  result(): Value {
    reserve(8 * this.#elements.length);
    return this.#elements.length === 0 ? null : new SqlArray(this.#elements.slice());
  }
}

class StackedArrays implements Accumulator {
  readonly #rows: SqlArray[] = [];

  add(row: SqlArray | null): void {
    if (row === null) throw new VarveError(sqlState.null_value_not_allowed, 'cannot accumulate null arrays');
    const first = this.#rows.at(0) ?? row;
    if (first.elements.length === 0) throw subscriptError('cannot accumulate empty arrays');
    if (!sameDimensions(first.dimensions, row.dimensions)) {
      throw subscriptError('cannot accumulate arrays of different dimensionality');
    }
    checkElementCount(append(this.#rows, row) * row.elements.length);
  }

  result(): Value {
    return this.#rows.length === 0 ? null : stackArrays(this.#rows);
  }
}

export const collectAggregates: Builtin[] = [
  aggregate('string_agg', [textType, textType], textType, () => () => new JoinedText()),
  aggregate('string_agg', [byteaType, byteaType], byteaType, () => () => new JoinedBytes()),
  aggregate('array_agg', [anynonarrayType], anyarrayType, () => () => new Elements(), { acceptsNull: true }),
  aggregate('array_agg', [anyarrayType], anyarrayType, () => () => new StackedArrays(), { acceptsNull: true }),
];
