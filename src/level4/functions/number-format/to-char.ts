/** Writes a number by a template: first its digits are laid into one cell for each position, then the rest is added. */
import { Decimal } from '../../../common/values/decimal.ts';
import { romanWidth, toRoman } from './roman.ts';
import type { NumberTemplate } from './template.ts';

function scientific(value: Decimal, { whole, fraction }: NumberTemplate): string {
  if (!value.isFinite) return ` ${'#'.repeat(whole)}.${'#'.repeat(fraction + 4)}`;
  const exponent = value.units === 0 ? 0 : value.exponent;
  const mantissa = new Decimal(value.units, value.scale + exponent).round(fraction);
  const digits = String(Math.abs(exponent)).padStart(2, '0');
  return `${value.sign < 0 ? '' : ' '}${mantissa}e${exponent < 0 ? '-' : '+'}${digits}`;
}

/** What each digit position and the point show. A blank one is a space; one that `FM` drops is empty. */
function layDigits(digits: string, template: NumberTemplate): string[] {
  const { whole, fraction, zerosFrom, zerosTo, has } = template;
  const [before, after = ''] = digits.split('.');
  const overflows = before.length > whole;
  const kept = has.has('FM') ? Math.max(after.replace(/0+$/, '').length, zerosTo - whole) : fraction;
  const shown = before === '0' && fraction > 0 && kept > 0 ? '' : before;
  const wholeCells = [...(overflows ? '#'.repeat(whole) : shown.padStart(whole))].map((cell, i) =>
    cell === ' ' && i >= zerosFrom ? '0' : cell,
  );
  const fractionCells = Array.from({ length: fraction }, (_, i) =>
    overflows ? '#' : i < kept ? (after[i] ?? '') : '',
  );
  return [...wholeCells, ...(fraction > 0 || (overflows && has.has('.')) ? ['.'] : []), ...fractionCells];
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

/** `round` gives the value at a scale, or at a smaller one if its type has not that many digits. */
export function formatNumber(
  value: Decimal,
  template: NumberTemplate,
  round: (value: Decimal, scale: number) => Decimal,
): string {
  const { has } = template;
  if (has.has('EEEE')) return scientific(value, template);
  const rounded = round(value.multiply(Decimal.of(1n, -template.shift)), template.fraction);
  const negative = rounded.sign < 0;
  const cells = has.has('RN') ? [] : layDigits(rounded.abs().toString(), template);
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
