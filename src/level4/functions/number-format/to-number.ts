/** Reads a number by a template. As in PostgreSQL this is lenient: a position passes over a character it cannot use. */

import { unsupported } from '../../../common/errors.ts';
import { invalidInput } from '../../../common/types/input.ts';
import { countCodePoints, skipCodePoints } from '../../../common/values/code-points.ts';
import { Decimal, numericOverflow } from '../../../common/values/decimal.ts';
import { power } from '../../../common/values/decimal-math.ts';
import { fromRoman } from './roman.ts';
import type { NumberTemplate, Token } from './template.ts';

const isDigit = (char: string | undefined): boolean => char !== undefined && char >= '0' && char <= '9';
const isSign = (char: string | undefined): boolean => char === '+' || char === '-';

class NumberReader {
  readonly #text: string;
  readonly #template: NumberTemplate;
  #at = 0;
  #sign = '';
  #whole = '';
  #fraction: string | undefined;

  constructor(text: string, template: NumberTemplate) {
    this.#text = text;
    this.#template = template;
  }

  read(): Decimal {
    for (const token of this.#template.tokens) if (this.#at < this.#text.length) this.#readToken(token);
    const value = Decimal.parse(`${this.#sign}${this.#whole}.${this.#fraction ?? ''}`);
    if (!value) throw invalidInput('numeric', this.#text);
    const { whole, shift } = this.#template;
    if (value.units !== 0 && value.exponent >= whole) throw numericOverflow();
    return shift === 0 ? value : value.multiply(power(new Decimal(10, 0), new Decimal(-shift, 0)));
  }

  #readToken(token: Token): void {
    const char = this.#text[this.#at];
    switch (token.keyword) {
      case undefined:
        this.#at = skipCodePoints(this.#text, countCodePoints(token.text), this.#at);
        break;
      case '9':
      case '0':
      case '.':
        this.#readPosition(token.keyword !== '.');
        break;
      case ',':
        if (char === ',' && !this.#template.has.has('FM')) this.#at++;
        break;
      case 'MI':
      case 'PL':
      case 'SG':
        if ({ MI: '-', PL: '+', SG: '+-' }[token.keyword].includes(char)) this.#sign = this.#text[this.#at++];
        else this.#skipOrnament(1);
        break;
      case 'L':
        this.#skipOrnament(1);
        break;
      case 'TH':
        if (!this.#template.has.has('.')) this.#skipOrnament(2);
    }
  }

  #skipOrnament(length: number): void {
    for (let i = 0; i < length && /[^\d.,+-]/.test(this.#text.charAt(this.#at)); i++) {
      this.#at = skipCodePoints(this.#text, 1, this.#at);
    }
  }

  get #hasDigits(): boolean {
    return this.#whole !== '' || Boolean(this.#fraction);
  }

  #readPosition(maySign: boolean): void {
    const text = this.#text;
    const { has, fraction, anchoredSign } = this.#template;
    if (text[this.#at] === ' ') this.#at++;
    if (maySign && !this.#sign && !this.#hasDigits) {
      if (isSign(text[this.#at]) || (text[this.#at] === '<' && has.has('PR')))
        this.#sign = text[this.#at++] === '+' ? '+' : '-';
    }
    const char = text[this.#at++];
    const isPoint = char === '.' && has.has('.') && this.#fraction === undefined;
    if (isPoint) this.#fraction = '';
    else if (isDigit(char)) {
      if (this.#fraction === undefined) this.#whole += char;
      else if (this.#fraction.length < fraction) this.#fraction += char;
      else return;
    }
    if (this.#sign || !this.#hasDigits) return;
    if (anchoredSign && (isPoint || isDigit(char)) && isSign(text[this.#at])) this.#sign = text[this.#at++];
    else if (isSign(char) && ['MI', 'PL', 'SG'].some((keyword) => has.has(keyword))) this.#sign = char;
  }
}

export function readNumber(text: string, template: NumberTemplate): Decimal {
  if (template.has.has('EEEE')) throw unsupported('"EEEE" for input');
  return template.has.has('RN') ? new Decimal(fromRoman(text), 0) : new NumberReader(text, template).read();
}
