import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';

export const romanWidth = 15;

const numerals = Object.entries({
  M: 1000,
  CM: 900,
  D: 500,
  CD: 400,
  C: 100,
  XC: 90,
  L: 50,
  XL: 40,
  X: 10,
  IX: 9,
  V: 5,
  IV: 4,
  I: 1,
});

export function toRoman(value: number): string {
  if (!(value >= 1 && value <= 3999)) return '#'.repeat(romanWidth);
  let text = '';
  let rest = value;
  for (const [numeral, worth] of numerals) for (; rest >= worth; rest -= worth) text += numeral;
  return text;
}

/** Reads the numeral that the text starts with, which must be in its one standard form. */
export function fromRoman(text: string): number {
  const written = /^\s*([IVXLCDM]{0,15})/.exec(text.toUpperCase())?.[1] ?? '';
  let value = 0;
  let at = 0;
  for (const [numeral, worth] of numerals) for (; written.startsWith(numeral, at); at += numeral.length) value += worth;
  if (toRoman(value) !== written) throw new VarveError(sqlState.invalid_text_representation, 'invalid Roman numeral');
  return value;
}
