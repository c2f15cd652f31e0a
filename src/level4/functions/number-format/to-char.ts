/** Writes a number by a template: first its digits are laid into one cell for each position, then the rest is added. */
import { Decimal } from '../../../common/values/decimal.ts';
import { romanWidth, toRoman } from './roman.ts';
import type { NumberTemplate } from './template.ts';

/** How the digits of one SQL type are cut. */
export interface Precision {
  round(value: Decimal, scale: number): Decimal;
  /** Multiplies by a power of ten. */
  shift(value: Decimal, places: number): Decimal;
  /** Digits after the point are shown only up to this many digits in all. */
  readonly sureDigits: number;
}

function scientific(value: Decimal, { whole, fraction }: NumberTemplate, { round }: Precision, minus: boolean): string {
  if (!value.isFinite) return ` ${'#'.repeat(whole)}.${'#'.repeat(fraction + 4)}`;
  const exponent = value.units === 0 ? 0 : value.exponent;
  const mantissa = round(new Decimal(value.units, value.scale + exponent), fraction);
  const digits = String(Math.abs(exponent)).padStart(2, '0');
  return `${minus || value.sign < 0 ? '-' : ' '}${mantissa.abs()}e${exponent < 0 ? '-' : '+'}${digits}`;
}

/** What each digit position and the point show. A blank one is a space; one that `FM` drops is empty. */
function layDigits(digits: string, scale: number, template: NumberTemplate): string[] {
  const { whole, fraction, zerosFrom, zerosTo, has } = template;
  const [before, after = ''] = digits.split('.');
  const overflows = before.length > whole;
  const kept = has.has('FM') ? Math.max(after.replace(/0+$/, '').length, zerosTo - whole) : fraction;
  const shown = before === '0' && fraction > 0 && kept > 0 ? '' : before;
  const wholeCells = [...(overflows ? '#'.repeat(whole) : shown.padStart(whole))].map((cell, i) =>
    cell === ' ' && i >= zerosFrom ? '0' : cell,
  );
  const decimals = overflows ? '#'.repeat(scale) : after.slice(0, kept);
  return [...wholeCells, ...((overflows ? has.has('.') : after !== '') ? ['.'] : []), ...decimals];
}

/** What stands right before the first digit and right after the last. */
function signMarks(negative: boolean, { has, anchoredSign }: NumberTemplate): [string, string] {
  const blank = has.has('FM') ? '' : ' ';
  const sign = negative ? '-' : '+';
  if (anchoredSign) return anchoredSign === 'before' ? [sign, ''] : ['', sign];
  if (has.has('PR')) return negative ? ['<', '>'] : [blank, blank];
  if (has.has('MI') || has.has('SG')) return ['', ''];
  return [negative ? '-' : blank, ''];
}

function ordinalSuffix(digits: string): string {
  return digits.at(-2) === '1' ? 'TH' : (['TH', 'ST', 'ND', 'RD'][Number(digits.at(-1))] ?? 'TH');
}

/** The text of a keyword that is no digit position. */
function ornament(keyword: string, rounded: Decimal, negative: boolean, { has, whole }: NumberTemplate): string {
  const blank = has.has('FM') ? '' : ' ';
  switch (keyword) {
    case 'L':
      return ' ';
    case 'MI':
      return negative ? '-' : blank;
    case 'PL':
      return negative ? blank : '+';
    case 'SG':
      return negative ? '-' : '+';
    case 'RN':
      return toRoman(rounded.toNumber()).padStart(has.has('FM') ? 0 : romanWidth);
    case 'TH': {
      const digits = rounded.toString();
      return negative || has.has('.') || has.has('RN') || digits.length > whole ? '' : ordinalSuffix(digits);
    }
    default:
      return '';
  }
}

/** With `minus`, the number is shown as negative even if it rounds to zero, as a float is. */
export function formatNumber(value: Decimal, template: NumberTemplate, precision: Precision, minus: boolean): string {
  const { has } = template;
  if (has.has('EEEE')) return scientific(value, template, precision, minus);
  const shifted = precision.shift(value, template.shift);
  const sureScale = Math.max(precision.sureDigits - String(shifted.abs().round(0)).length, 0);
  const scale = Math.min(template.fraction, sureScale);
  const rounded = precision.round(shifted, scale);
  const negative = minus || rounded.sign < 0;
  const cells = has.has('RN') ? [] : layDigits(rounded.abs().toString(), scale, template);
  const [opening, closing] = signMarks(negative, template);
  const first = cells.findIndex((cell) => cell !== ' ');
  const last = cells.findLastIndex((cell) => cell !== '');
  const blank = has.has('FM') ? '' : ' ';
  let text = '';
  let position = 0;
  for (const token of template.tokens) {
    if (token.keyword === undefined) text += token.text;
    else if (token.keyword === ',') text += /[^ .]/.test(cells[position - 1] ?? '') ? ',' : blank;
    else if (['9', '0', '.'].includes(token.keyword)) {
      const cell = cells[position] ?? '';
      text += (position === first ? opening : '') + (cell === ' ' ? blank : cell) + (position === last ? closing : '');
      position++;
    } else {
      const written = ornament(token.keyword, rounded, negative, template);
      text += token.lowerCase ? written.toLowerCase() : written;
    }
  }
  return text;
}
