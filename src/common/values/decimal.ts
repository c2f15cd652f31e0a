/**
 * Exact decimal arithmetic with PostgreSQL's rules for the scale of a result. Each operation first tries plain
 * numbers, which are exact as long as the result is a safe integer, and only then pays for bigints.
 */
import { VarveError } from '../errors.ts';
import { limits } from '../limits.ts';
import { spend } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import { type Int64, toInt64 } from './value.ts';
import { spendOnUnits } from './weight.ts';

/** Quotients and roots keep at least this many significant digits, and at most this many after the point. */
export const minSignificantDigits = 16;
export const maxInexactScale = 1000;

const smallPowers = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const bigPowers: bigint[] = [];
const literal = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

export function powerOfTen(exponent: number): bigint {
  spend(16 * exponent);
  if (exponent > 400) return 10n ** BigInt(exponent);
  bigPowers[exponent] ??= 10n ** BigInt(exponent);
  return bigPowers[exponent];
}

/** The quotient, with halves rounded away from zero. */
export function roundedQuotient(dividend: bigint, divisor: bigint): bigint {
  const doubled = (dividend * 2n) / divisor;
  return (doubled + (doubled < 0n ? -1n : 1n)) / 2n;
}

export function numericOverflow(): VarveError {
  return new VarveError(sqlState.numeric_value_out_of_range, 'value overflows numeric format');
}

export function divisionByZero(): VarveError {
  return new VarveError(sqlState.division_by_zero, 'division by zero');
}

/** An exact decimal: `units` × 10^-`scale`, with `scale` ≥ 0. NaN and ±Infinity are those numbers in `units`. */
export class Decimal {
  static readonly zero = new Decimal(0, 0);
  static readonly one = new Decimal(1, 0);
  static readonly nan = new Decimal(Number.NaN, 0);

  // Defined fields and private methods would each cost every instance time to set up, and a scan makes one for each row.
  declare readonly units: Int64;
  declare readonly scale: number;

  constructor(units: Int64, scale: number) {
    this.units = units;
    this.scale = scale;
  }

  /** `units` × 10^-`scale` for any scale, even a negative one. Refuses what is too large for `numeric`. */
  static of(units: bigint, scale: number): Decimal {
    spendOnUnits(units);
    const hasRoom = scale >= 0 && Number.isFinite(Number(units));
    if (!hasRoom && units !== 0n && digitCount(units) - scale > limits.numericWholeDigits) throw numericOverflow();
    if (scale >= 0) return new Decimal(toInt64(units), scale);
    return units === 0n ? Decimal.zero : new Decimal(toInt64(units * powerOfTen(-scale)), 0);
  }

  /** Reads plain or scientific notation, such as `-1.50` or `2e-3`. */
  static parse(text: string): Decimal | undefined {
    const [, sign, whole = '', fraction = '', exponent = '0'] = literal.exec(text) ?? [];
    const digits = whole + fraction;
    if (digits === '') return undefined;
    const scale = fraction.length - Number(exponent);
    if (scale > limits.numericScale || scale < -(2 ** 30)) throw numericOverflow();
    if (digits.length <= 15 && scale >= 0) return new Decimal(Number(sign + digits) + 0, scale);
    if (digits.replace(/^0+/, '').length > limits.numericWholeDigits + limits.numericScale) throw numericOverflow();
    return Decimal.of(BigInt(sign + digits), scale);
  }

  /** The decimal that a number prints as, or that number to `precision` significant digits. */
  static fromNumber(value: number, precision?: number): Decimal {
    if (!Number.isFinite(value)) return new Decimal(value, 0);
    const text = precision === undefined ? String(value) : value.toPrecision(precision);
    return (Decimal.parse(text) ?? Decimal.nan).trimScale();
  }

  get isFinite(): boolean {
    return typeof this.units === 'bigint' || Number.isFinite(this.units);
  }

  get isNaN(): boolean {
    return Number.isNaN(this.units);
  }

  /** -1, 0, 1 or NaN. */
  get sign(): number {
    return Math.sign(Number(this.units));
  }

  /** The power of ten of the first digit of a finite value other than zero. */
  get exponent(): number {
    return digitCount(this.units) - 1 - this.scale;
  }

  get isInteger(): boolean {
    return this.isFinite && (this.scale === 0 || this.truncate(0).compare(this) === 0);
  }

  /** The units that this finite value has at a scale no smaller than its own. */
  unitsAt(scale: number): bigint {
    spendOnUnits(this.units);
    return scale === this.scale ? BigInt(this.units) : BigInt(this.units) * powerOfTen(scale - this.scale);
  }

  negate(): Decimal {
    spendOnUnits(this.units);
    return this.units === 0 ? this : new Decimal(-this.units, this.scale);
  }

  abs(): Decimal {
    return this.units < 0 ? this.negate() : this;
  }

  add(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    const sum = safeUnitsAt(this, scale) + safeUnitsAt(other, scale);
    if (Number.isSafeInteger(sum)) return new Decimal(sum, scale);
    if (!this.isFinite || !other.isFinite) return new Decimal(outlineOf(this) + outlineOf(other), 0);
    return Decimal.of(this.unitsAt(scale) + other.unitsAt(scale), scale);
  }

  subtract(other: Decimal): Decimal {
    return this.add(other.negate());
  }

  multiply(other: Decimal): Decimal {
    const scale = this.scale + other.scale;
    if (typeof this.units === 'number' && typeof other.units === 'number' && scale <= limits.numericScale) {
      const product = this.units * other.units;
      if (Number.isSafeInteger(product)) return new Decimal(product + 0, scale);
    }
    if (!this.isFinite || !other.isFinite) return new Decimal(outlineOf(this) * outlineOf(other), 0);
    const product = Decimal.of(BigInt(this.units) * BigInt(other.units), scale);
    return scale > limits.numericScale ? product.round(limits.numericScale) : product;
  }

  /** The quotient, rounded to `scale`; by default to the scale that PostgreSQL chooses. */
  divide(other: Decimal, scale?: number): Decimal {
    if (other.units === 0 && !this.isNaN) throw divisionByZero();
    if (!this.isFinite || !other.isFinite) return new Decimal(outlineOf(this) / outlineOf(other) + 0, 0);
    const target = scale ?? quotientScale(this, other);
    const shift = target + other.scale - this.scale;
    const dividend = BigInt(this.units) * powerOfTen(Math.max(shift, 0));
    return Decimal.of(roundedQuotient(dividend, BigInt(other.units) * powerOfTen(Math.max(-shift, 0))), target);
  }

  /** The whole part of the quotient. */
  divideWhole(other: Decimal): Decimal {
    if (other.units === 0 || !this.isFinite || !other.isFinite) return this.divide(other);
    const scale = Math.max(this.scale, other.scale);
    return Decimal.of(this.unitsAt(scale) / other.unitsAt(scale), 0);
  }

  modulo(other: Decimal): Decimal {
    if (other.units === 0 && !this.isNaN) throw divisionByZero();
    if (!this.isFinite || other.isNaN) return Decimal.nan;
    if (!other.isFinite) return this;
    const scale = Math.max(this.scale, other.scale);
    return Decimal.of(this.unitsAt(scale) % other.unitsAt(scale), scale);
  }

  /** NaN equals itself and is greater than everything else. */
  compare(other: Decimal): number {
    if (this.scale === other.scale) {
      if (typeof other.units === 'bigint') spendOnUnits(this.units);
      if (this.units < other.units) return -1;
      if (this.units > other.units) return 1;
      return Number(this.isNaN) - Number(other.isNaN);
    }
    const scale = Math.max(this.scale, other.scale);
    const difference = safeUnitsAt(this, scale) - safeUnitsAt(other, scale);
    if (!Number.isNaN(difference)) return Math.sign(difference);
    if (this.isNaN || other.isNaN) return this.isNaN ? 1 : -1;
    if (!this.isFinite || !other.isFinite) return Math.sign(outlineOf(this) - outlineOf(other));
    return Math.sign(Number(this.unitsAt(scale) - other.unitsAt(scale)));
  }

  /** Exactly `scale` digits after the point, halves away from zero. A negative scale rounds before the point. */
  round(scale: number): Decimal {
    return rescaled(this, scale, true);
  }

  truncate(scale: number): Decimal {
    return rescaled(this, scale, false);
  }

  floor(): Decimal {
    const whole = this.truncate(0);
    return whole.compare(this) > 0 ? whole.subtract(Decimal.one) : whole;
  }

  ceil(): Decimal {
    return this.negate().floor().negate();
  }

  /** The same value without trailing zeros after the point. */
  trimScale(): Decimal {
    if (this.units === 0) return Decimal.zero;
    if (this.scale === 0) return this;
    const digits = digitsOf(this.units);
    let zeros = 0;
    while (zeros < this.scale && digits[digits.length - 1 - zeros] === '0') zeros++;
    return this.truncate(this.scale - zeros);
  }

  /** The nearest double. */
  toNumber(): number {
    if (typeof this.units === 'number' && this.scale < smallPowers.length) return this.units / smallPowers[this.scale];
    return Number(`${digitsOf(this.units)}e-${this.scale}`);
  }

  toString(): string {
    if (this.scale === 0) return digitsOf(this.units);
    spend(this.scale);
    const negative = this.units < 0;
    const digits = digitsOf(negative ? -this.units : this.units).padStart(this.scale + 1, '0');
    return `${negative ? '-' : ''}${digits.slice(0, -this.scale)}.${digits.slice(-this.scale)}`;
  }
}

function rescaled(value: Decimal, scale: number, rounds: boolean): Decimal {
  if (scale === value.scale || !value.isFinite) return value;
  if (scale > value.scale) {
    const units = safeUnitsAt(value, scale);
    return Number.isNaN(units) ? Decimal.of(value.unitsAt(scale), scale) : new Decimal(units, scale);
  }
  const dropped = value.scale - scale;
  if (typeof value.units === 'number' && scale >= 0 && dropped < smallPowers.length) {
    const divisor = smallPowers[dropped];
    const rest = value.units % divisor;
    const carry = rounds && Math.abs(rest) * 2 >= divisor ? Math.sign(rest) : 0;
    return new Decimal((value.units - rest) / divisor + carry, scale);
  }
  const units = BigInt(value.units);
  return Decimal.of(rounds ? roundedQuotient(units, powerOfTen(dropped)) : units / powerOfTen(dropped), scale);
}

/** Like `unitsAt`, but NaN unless the result is a safe integer. */
function safeUnitsAt(value: Decimal, scale: number): number {
  if (typeof value.units !== 'number') return Number.NaN;
  const units = value.units * smallPowers[scale - value.scale];
  return Number.isSafeInteger(units) ? units : Number.NaN;
}

/** All that matters of a value when it meets NaN or an infinity. */
function outlineOf(value: Decimal): number {
  return value.isFinite ? value.sign : Number(value.units);
}

function digitsOf(units: Int64): string {
  spendOnUnits(units);
  return String(units);
}

function digitCount(units: Int64): number {
  return digitsOf(units).length - (units < 0 ? 1 : 0);
}

/** PostgreSQL holds digits in groups of four, and its scales depend on the place and value of the first group. */
export function leadingGroup(value: Decimal): { weight: number; digits: number } {
  if (value.units === 0) return { weight: 0, digits: 0 };
  const text = digitsOf(value.abs().units);
  const exponent = text.length - 1 - value.scale;
  const weight = Math.floor(exponent / 4);
  const width = exponent - weight * 4 + 1;
  return { weight, digits: Number(text.slice(0, width).padEnd(width, '0')) };
}

function quotientScale(dividend: Decimal, divisor: Decimal): number {
  const top = leadingGroup(dividend);
  const bottom = leadingGroup(divisor);
  const weight = top.weight - bottom.weight - (top.digits <= bottom.digits ? 1 : 0);
  return Math.min(Math.max(minSignificantDigits - weight * 4, dividend.scale, divisor.scale), maxInexactScale);
}
