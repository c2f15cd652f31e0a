/** Numbers as people write them. They are only ever respelt, and never pass through a float. */

import { limits } from '../../common/limits.ts';

export type DecimalMark = '.' | ',';

/** `007` and `+47…` are codes, not numbers. */
export const wholeNumber = /^(?:0|-?[1-9]\d*)$/;

/** Numbers that are unambiguous and already spelt as in SQL. `1.234` is not one: it could mean 1234. */
export const plainDecimal = /^-?(?:0\.\d+|[1-9]\d*\.(?:\d\d?|\d{4,}))$/;

function spelling(mark: DecimalMark, group: DecimalMark): RegExp {
  const grouped = (by: string): string => `[1-9]\\d{0,2}(?:${by}\\d{3})+`;
  // With plain spaces and no decimals it may be a telephone number, and `12E3` may be a code.
  const whole = `0|[1-9]\\d*|${grouped(`[${group}'’\\xa0\\u202f]`)}|${grouped(' ')}(?=[${mark}])|(?=[${mark}])`;
  const exponent = `[eE][-+]\\d{1,3}|(?<=[${mark}]\\d+)[eE]\\d{1,3}`;
  return new RegExp(`^([-−]?)(${whole})(?:[${mark}](\\d+))?(${exponent})?$`);
}

const spellings = { '.': spelling('.', ','), ',': spelling(',', '.') };

/** No `numeric` has so many digits, with a mark between each three. */
const longestNumber = 2 * limits.numericWholeDigits;

/** The number in SQL's spelling, if that is what the text is under this decimal mark. */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  const match = text.length <= longestNumber && spellings[mark].exec(text);
  if (!match) return undefined;
  const [, minus, whole, fraction, exponent = ''] = match;
  if (!whole && !fraction) return undefined;
  return `${minus && '-'}${whole.replace(/\D/g, '') || '0'}${fraction ? `.${fraction}` : ''}${exponent}`;
}

/** 0 for `integer`, 1 for `bigint` and 2 for `numeric`. */
export function widthOf(whole: string): number {
  if (whole.length < 10) return 0;
  if (whole.length > 20) return 2;
  const value = BigInt(whole);
  return BigInt.asIntN(32, value) === value ? 0 : BigInt.asIntN(64, value) === value ? 1 : 2;
}
