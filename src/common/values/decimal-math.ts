/**
 * Roots, logarithms and powers of finite decimals. Each picks the scale that PostgreSQL would, works in bigint
 * fixed point with guard digits, and rounds once. Callers keep arguments within the function's domain.
 */
import { limits } from '../limits.ts';
import {
  Decimal,
  leadingGroup,
  maxInexactScale,
  minSignificantDigits,
  numericOverflow,
  powerOfTen,
  roundedQuotient,
} from './decimal.ts';
import { spendOnUnits } from './weight.ts';

const guardDigits = 25;

/** PostgreSQL gives up on e^x beyond this. */
const maxExpArgument = 6000;

function resultScale(exponent: number, ...operands: Decimal[]): number {
  const wanted = Math.max(minSignificantDigits - Math.trunc(exponent), ...operands.map(({ scale }) => scale));
  return Math.min(wanted, maxInexactScale);
}

/** `units` × 10^-`from`, rounded to the scale `to`. */
function rescale(units: bigint, from: number, to: number): bigint {
  return from <= to ? units * powerOfTen(to - from) : roundedQuotient(units, powerOfTen(from - to));
}

function integerRoot(square: bigint): bigint {
  if (square === 0n) return 0n;
  spendOnUnits(square);
  const quarterOfBits = BigInt(square.toString(16).length);
  // Newton's method falls from any start above the root, and the root of the upper half is a close one.
  let root = square < 2n ** 52n ? BigInt(Math.ceil(Math.sqrt(Number(square)))) : 0n;
  root ||= (integerRoot(square >> (2n * quarterOfBits)) + 1n) << quarterOfBits;
  for (let next = (root + square / root) >> 1n; next < root; next = (root + square / root) >> 1n) root = next;
  return root;
}

export function squareRoot(x: Decimal, scale = resultScale(leadingGroup(x).weight * 2 + 1, x)): Decimal {
  const working = Math.max(scale + 1, Math.ceil(x.scale / 2));
  return Decimal.of(rescale(integerRoot(x.unitsAt(2 * working)), working, scale), scale);
}

/** log10 |x| as a double, even where x itself is too large or small for one. */
function roughLog10(x: Decimal): number {
  // PostgreSQL reads four groups of digits. Its rounding decides the scale where x is all nines.
  const width = String(leadingGroup(x).digits).length + 12;
  const digits = String(x.abs().units)
    .slice(0, width)
    .padEnd(width, '0')
    .replace(/(0000)+$/, '');
  return Math.log10(Number(digits)) + (x.exponent + 1 - digits.length);
}

/** About the power of ten of the first digit of ln x. */
function logExponent(x: Decimal): number {
  const offset = x.subtract(Decimal.one);
  if (offset.abs().compare(new Decimal(1, 1)) <= 0) return offset.units === 0 ? 0 : offset.exponent;
  return Math.trunc(Math.log10(Math.abs(roughLog10(x) * Math.LN10)));
}

/** ln x for 1 ≤ x ≤ 10: square roots bring x near 1, where the series of 2 atanh((x - 1) / (x + 1)) is quick. */
function logNearOne(x: bigint, scale: number): bigint {
  // More digits repay more roots. Each root costs one bit of accuracy, so as many are added.
  const roots = BigInt(8 + Math.ceil(Math.sqrt(scale)));
  const one = powerOfTen(scale) << roots;
  let reduced = x << roots;
  let factor = 2n;
  for (; reduced - one > one >> roots; factor *= 2n) reduced = integerRoot(reduced * one);
  const ratio = ((reduced - one) * one) / (reduced + one);
  const square = (ratio * ratio) / one;
  let sum = 0n;
  for (let power = ratio, n = 1n; power !== 0n; power = (power * square) / one, n += 2n) {
    spendOnUnits(one);
    sum += power / n;
  }
  return (sum * factor) >> roots;
}

/** ln |x| in units of 10^-`scale`, of which the last ten digits may be wrong. */
function fixedLog(x: Decimal, scale: number): bigint {
  const { exponent } = x;
  const mantissa = rescale(BigInt(x.abs().units), x.scale + exponent, scale);
  return (
    logNearOne(mantissa, scale) + (exponent === 0 ? 0n : BigInt(exponent) * logNearOne(powerOfTen(scale + 1), scale))
  );
}

/** e^x, both in units of 10^-`scale`: the series for x / 2^16, squared 16 times. */
function fixedExp(x: bigint, scale: number): bigint {
  const one = powerOfTen(scale);
  if (x < 0n) return (one * one) / fixedExp(-x, scale);
  let sum = 0n;
  for (let term = one, n = 1n; term !== 0n; term = ((term * x) / (one * n)) >> 16n, n++) {
    spendOnUnits(one);
    sum += term;
  }
  for (let i = 0; i < 16; i++) sum = (sum * sum) / one;
  return sum;
}

export function naturalLog(x: Decimal): Decimal {
  const scale = resultScale(logExponent(x), x);
  return Decimal.of(rescale(fixedLog(x, scale + guardDigits), scale + guardDigits, scale), scale);
}

export function logarithm(base: Decimal, x: Decimal): Decimal {
  const baseExponent = logExponent(base);
  const scale = resultScale(logExponent(x) - baseExponent, base, x);
  const working = scale + guardDigits + 2 * Math.max(-baseExponent, 0);
  return Decimal.of(fixedLog(x, working), 0).divide(Decimal.of(fixedLog(base, working), 0), scale);
}

/** e^x for an x that is roughly `estimate`, and that `exact` gives at any scale. */
function exponentialOf(estimate: number, exact: (scale: number) => bigint, ...operands: Decimal[]): Decimal {
  if (estimate >= maxExpArgument) throw numericOverflow();
  if (estimate <= -maxExpArgument) return new Decimal(0, maxInexactScale);
  const exponent = estimate * Math.LOG10E;
  const scale = resultScale(exponent, ...operands);
  const working = scale + guardDigits + Math.max(Math.ceil(exponent), 0);
  return Decimal.of(rescale(fixedExp(exact(working), working), working, scale), scale);
}

export function exponential(x: Decimal): Decimal {
  return exponentialOf(x.toNumber(), (scale) => rescale(BigInt(x.units), x.scale, scale), x);
}

/** Squares and multiplies, keeping only as many digits as the result will show. */
function integerPower(base: Decimal, count: number, exponent: Decimal): Decimal {
  if (base.units === 0) return (count === 0 ? Decimal.one : base).round(resultScale(0, base, exponent));
  const magnitude = count * roughLog10(base);
  if (magnitude > limits.numericWholeDigits) throw numericOverflow();
  if (magnitude + 1 < -maxInexactScale) return new Decimal(0, maxInexactScale);
  const scale = resultScale(magnitude, base, exponent);
  const keptDigits = Math.max(Math.ceil(magnitude) + scale, 0) + guardDigits;
  let units = 1n;
  let unitScale = 0;
  for (const bit of Math.abs(count).toString(2)) {
    units *= bit === '1' ? units * BigInt(base.units) : units;
    unitScale += bit === '1' ? unitScale + base.scale : unitScale;
    const excess = Math.max(Math.floor(units.toString(16).length * Math.log10(16)) - keptDigits, 0);
    spendOnUnits(units);
    units /= powerOfTen(excess);
    unitScale -= excess;
  }
  if (count >= 0) return Decimal.of(rescale(units, unitScale, scale), scale);
  return Decimal.of(scale + unitScale < 0 ? 0n : roundedQuotient(powerOfTen(scale + unitScale), units), scale);
}

export function power(base: Decimal, exponent: Decimal): Decimal {
  const count = exponent.toNumber();
  if (exponent.isInteger && (count | 0) === count) return integerPower(base, count, exponent);
  if (base.units === 0) return new Decimal(0, minSignificantDigits);
  const wholeDigits = Math.max(exponent.exponent, 0);
  const product = (scale: number): bigint => {
    const working = scale + Math.min(wholeDigits, base.scale + guardDigits);
    return rescale(fixedLog(base, working) * BigInt(exponent.units), working + exponent.scale, scale);
  };
  const estimate = Number(`${product(guardDigits)}e-${guardDigits}`);
  const result = exponentialOf(estimate, product, base, exponent);
  return base.sign < 0 && exponent.modulo(new Decimal(2, 0)).units !== 0 ? result.negate() : result;
}
