/** `bit` and `bit varying`. A value is held as its text of 0s and 1s, whose order as text is that of the bits. */
import { int32s, joined, malformed } from '../bytes.ts';
import { VarveError } from '../errors.ts';
import { reserve, spend } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import { checkValueLength, inChunks } from '../values/text-builder.ts';
import { type Int64, toInt64 } from '../values/value.ts';
import { type CastRule, castRule } from './cast-rule.ts';
import { wrongJsType } from './input.ts';
import { int4Type, int8Type, outOfRange } from './integer.ts';
import type { BinaryForm, Modifier, SqlType } from './sql-type.ts';
import { textOrdering } from './text.ts';

const maxDeclaredLength = 83_886_080;
const zero = 0x30;

/** Makes a bit string from its length, and the bit at each place. */
export function bitsFrom(length: number, bitAt: (place: number) => number): string {
  checkValueLength(length);
  reserve(2 * length);
  const digits = new Uint8Array(length);
  for (let i = 0; i < length; i++) {
    if (i % 4096 === 4095) spend(4096 * 8);
    digits[i] = zero + bitAt(i);
  }
  return new TextDecoder().decode(digits);
}

export function bitAt(bits: string, place: number): number {
  return bits.charCodeAt(place) & 1;
}

function checkDigits(digits: string, other: RegExp, what: string): string {
  const found = other.exec(digits);
  if (!found) return digits;
  throw new VarveError(sqlState.invalid_text_representation, `"${found[0]}" is not a valid ${what} digit`);
}

/** As in a literal, a `b` or an `x` may stand first. */
function parse(text: string): string {
  if (!/^x/i.test(text)) return checkDigits(text.replace(/^b/i, ''), /[^01]/u, 'binary');
  const nibble = (digit: string): string => Number.parseInt(digit, 16).toString(2).padStart(4, '0');
  return inChunks(checkDigits(text.slice(1), /[^\da-fA-F]/u, 'hexadecimal'), (chunk) => chunk.replace(/./g, nibble));
}

const binary: BinaryForm<string> = {
  encode(bits) {
    const bytes = new Uint8Array(Math.ceil(bits.length / 8));
    for (let i = 0; i < bits.length; i++) bytes[i >> 3] |= bitAt(bits, i) << (7 - (i & 7));
    return joined([int32s(bits.length), bytes]);
  },
  decode(input) {
    const length = input.int32();
    if (length < 0) throw malformed('a bit string has a negative length');
    const bytes = input.take(Math.ceil(length / 8));
    return bitsFrom(length, (i) => (bytes[i >> 3] >> (7 - (i & 7))) & 1);
  },
};

function lengthModifier(name: string, label: string, apply: Modifier<string>['apply']): Modifier<string> {
  const invalid = (message: string): VarveError => new VarveError(sqlState.invalid_parameter_value, message);
  return {
    pack([length, ...more]) {
      if (more.length > 0) throw invalid('invalid type modifier');
      if (length < 1) throw invalid(`length for type ${name} must be at least 1`);
      if (length > maxDeclaredLength) throw invalid(`length for type ${name} cannot exceed ${maxDeclaredLength}`);
      return length;
    },
    label: (typmod) => (typmod < 0 ? label : `${label}(${typmod})`),
    apply: (bits, length, explicit) => (length < 0 ? bits : apply(bits, length, explicit)),
  };
}

function bitStringType(oid: number, name: string, label: string, fit: Modifier<string>['apply']): SqlType<string> {
  return {
    oid,
    arrayOid: oid + 1,
    name,
    label,
    category: 'V',
    length: -1,
    ordering: { ...textOrdering, rank: (bits) => Number.parseInt(bits.slice(0, 52).padEnd(52, '0'), 2) },
    modifier: lengthModifier(name, label, fit),
    parse,
    print: (bits) => bits,
    binary,
    fromJs(input) {
      if (typeof input === 'string') return parse(input);
      throw wrongJsType(label, input);
    },
  };
}

export const bitType: SqlType<string> = bitStringType(1560, 'bit', 'bit', (bits, length, explicit) => {
  if (bits.length === length) return bits;
  if (explicit) return bitsFrom(length, (i) => bitAt(bits, i));
  throw new VarveError(
    sqlState.string_data_length_mismatch,
    `bit string length ${bits.length} does not match type bit(${length})`,
  );
});

export const varbitType: SqlType<string> = {
  ...bitStringType(1562, 'varbit', 'bit varying', (bits, length, explicit) => {
    if (bits.length <= length || explicit) return bits.slice(0, length);
    throw new VarveError(sqlState.string_data_right_truncation, `bit string too long for type bit varying(${length})`);
  }),
  preferred: true,
};

function integerCasts(type: SqlType<Int64>, width: number): CastRule[] {
  // The lowest bits, and beyond the integer's width, copies of its sign.
  const lowest =
    (length: number) =>
    (value: Int64): string => {
      const all = BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, '0');
      return bitsFrom(length, (i) => bitAt(all, Math.max(0, i + width - length)));
    };
  const toInteger = (bits: string): Int64 => {
    if (bits.length > width) throw outOfRange(type.label);
    return toInt64(BigInt.asIntN(width, BigInt(`0b0${bits}`)));
  };
  return [
    { ...castRule(type, bitType, 'explicit', lowest(1)), withModifier: lowest },
    castRule(bitType, type, 'explicit', toInteger),
  ];
}

export const bitCasts: readonly CastRule[] = [
  castRule(bitType, varbitType, 'implicit'),
  castRule(varbitType, bitType, 'implicit'),
  ...integerCasts(int4Type, 32),
  ...integerCasts(int8Type, 64),
];
