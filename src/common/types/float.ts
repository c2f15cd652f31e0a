/** `real` and `double precision`. Both are held as doubles; a `real` is one that `Math.fround` leaves alone. */
import { packed } from '../bytes.ts';
import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import { invalidInput, trimSpace, wrongJsType } from './input.ts';
import type { Ordering, SqlType } from './sql-type.ts';

const finiteLiteral = /^[+-]?(\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const specialLiteral = /^([+-]?)(?:(nan)|inf|infinity)$/i;

export function floatOutOfRange(direction: 'overflow' | 'underflow'): VarveError {
  return new VarveError(sqlState.numeric_value_out_of_range, `value out of range: ${direction}`);
}

/** Narrows a double to a `real`, refusing one that would become infinite or zero. */
export function checkFloat4(value: number): number {
  const narrow = Math.fround(value);
  if (!Number.isFinite(narrow) && Number.isFinite(value)) throw floatOutOfRange('overflow');
  if (narrow === 0 && value !== 0) throw floatOutOfRange('underflow');
  return narrow;
}

/** The nearest whole number, and the even one of two that are equally near. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

function parseFloatText(text: string, label: string, narrow: (value: number) => number): number {
  const trimmed = trimSpace(text);
  const finite = finiteLiteral.exec(trimmed);
  if (finite) {
    const value = narrow(Number(trimmed));
    if (Number.isFinite(value) && (value !== 0 || !/[1-9]/.test(finite[1]))) return value;
    throw new VarveError(sqlState.numeric_value_out_of_range, `"${text}" is out of range for type ${label}`);
  }
  const special = specialLiteral.exec(trimmed);
  if (!special) throw invalidInput(label, text);
  return special[2] ? Number.NaN : Number(`${special[1]}Infinity`);
}

function toExponentialHalfEven(value: number, decimals: number): string {
  const longer = value.toExponential(decimals + 1);
  const roundsDown = /[02468]\.?5e/.test(longer) && Number(longer) === value;
  return roundsDown ? longer.replace(/\.?5e/, 'e') : value.toExponential(decimals);
}

/** PostgreSQL prints the fewest digits that lie strictly nearer to the value than to its neighbours. */
function shortestFloat4(value: number): string {
  for (let decimals = 0; decimals < 8; decimals++) {
    const text = toExponentialHalfEven(value, decimals);
    const read = Number(text);
    if (Math.fround(read * (1 + 2 ** -52)) === value && Math.fround(read * (1 - 2 ** -52)) === value) return text;
  }
  return toExponentialHalfEven(value, 8);
}

/** JavaScript also accepts digits that lie halfway to a neighbour, which only large whole numbers can. */
function shortestFloat8(value: number): string {
  let text = value.toExponential();
  while (Math.abs(value) >= 2 ** 54) {
    const [mantissa, exponent] = text.split('e');
    const decimals = mantissa.split('.')[1]?.length ?? 0;
    const exact = BigInt(mantissa.replace('.', '')) * 10n ** BigInt(Math.max(Number(exponent) - decimals, 0));
    if (decimals >= 16 || (Number(exact - 1n) === value && Number(exact + 1n) === value)) break;
    text = value.toExponential(decimals + 1);
  }
  return text;
}

function printFloat(value: number, shortest: (value: number) => string, plainDigits: number): string {
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  if (!Number.isFinite(value)) return String(value);
  const text = shortest(value);
  const exponent = Number(text.slice(text.indexOf('e') + 1));
  return exponent >= -4 && exponent < plainDigits ? String(Number(text)) : text.replace(/(?<=e[+-])\d$/, '0$&');
}

/** NaN equals itself and is greater than everything else. */
const ordering: Ordering<number> = {
  compare: (a, b) => (a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b))),
  rank: (value) => (Number.isNaN(value) ? Number.POSITIVE_INFINITY : value + 0),
  hashKey: (value) => value + 0,
};

export const float4Type: SqlType<number> = {
  oid: 700,
  arrayOid: 1021,
  name: 'float4',
  label: 'real',
  category: 'N',
  length: 4,
  ordering,
  parse: (text) => parseFloatText(text, 'real', Math.fround),
  print: (value) => printFloat(value, shortestFloat4, 6),
  binary: {
    encode: (value) => packed(4, (view) => view.setFloat32(0, value)),
    decode: (input) => input.view(4).getFloat32(0),
  },
  // A stored 0.1 comes back as 0.1, not as 0.10000000149011612.
  toJs: (value) => (value === 0 || !Number.isFinite(value) ? value : Number(shortestFloat4(value))),
  fromJs(input, locale) {
    if (typeof input === 'number') return checkFloat4(input);
    if (typeof input === 'string' || typeof input === 'bigint') return float4Type.parse(String(input), locale);
    throw wrongJsType('real', input);
  },
};

export const float8Type: SqlType<number> = {
  oid: 701,
  arrayOid: 1022,
  name: 'float8',
  label: 'double precision',
  category: 'N',
  preferred: true,
  length: 8,
  ordering,
  parse: (text) => parseFloatText(text, 'double precision', Number),
  print: (value) => printFloat(value, shortestFloat8, 15),
  binary: {
    encode: (value) => packed(8, (view) => view.setFloat64(0, value)),
    decode: (input) => input.view(8).getFloat64(0),
  },
  fromJs(input, locale) {
    if (typeof input === 'number') return input;
    if (typeof input === 'string' || typeof input === 'bigint') return float8Type.parse(String(input), locale);
    throw wrongJsType('double precision', input);
  },
};
