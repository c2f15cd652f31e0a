/** Cuts the text of a `jsonpath` into tokens. */
import { VarveError } from '../errors.ts';
import { append, spend } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import { Decimal } from './decimal.ts';

export interface PathToken {
  readonly kind: 'mark' | 'word' | 'string' | 'variable' | 'integer' | 'number' | 'end';
  /** Without quotes and escapes. A number is spelt as in `jsonb`. */
  readonly text: string;
}

const plain = String.raw`[^?%$.[\]{}()|&!=<>@#,*:+/\\" \t\n\r\f-]`;
const digits = String.raw`\d(?:_?\d)*`;
const token = new RegExp(
  [
    String.raw`[ \t\n\r\f]+|/\*.*?\*/`,
    String.raw`(0[xX][\da-fA-F](?:_?[\da-fA-F])*|0[oO][0-7](?:_?[0-7])*|0[bB][01](?:_?[01])*)(?!${plain})`,
    String.raw`((?:(?:0|[1-9](?:_?\d)*)(?:\.(?:${digits})?)?|\.${digits})(?:[eE][-+]?${digits})?)(${plain})?`,
    String.raw`(\$?)"((?:[^"\\]+(?=["\\])|\\.)*)"`,
    String.raw`\$(${plain}+)`,
    String.raw`((?:${plain}+|\\u\{\w*\}|\\.)+)`,
    String.raw`(&&|\|\||\*\*|[<>=!]=|<>|/\*|.)`,
  ].join('|'),
  'gsy',
);

export function pathSyntaxError(near: string): VarveError {
  const place = near ? `at or near "${near.slice(0, 40)}"` : 'at end';
  return new VarveError(sqlState.syntax_error, `syntax error ${place} of jsonpath input`);
}

function unescaped(text: string): string {
  const result = text.replace(
    /\\(?:u([\da-f]{4})|u\{([\da-f]{1,6})\}|x([\da-f]{2})|(.))/gis,
    (whole, a, b, c, other) => {
      spend(64);
      if (other === 'u' || other === 'x') throw pathSyntaxError(whole);
      if (other) return '\b\f\n\r\t\v'['bfnrtv'.indexOf(other)] ?? other;
      const point = Number.parseInt(a ?? b ?? c, 16);
      if (point > 0x10ffff) throw pathSyntaxError(whole);
      if (point === 0) throw new VarveError(sqlState.untranslatable_character, 'unsupported Unicode escape sequence');
      return String.fromCodePoint(point);
    },
  );
  if (!/\p{Surrogate}/u.test(result)) return result;
  throw new VarveError(sqlState.invalid_text_representation, 'invalid input syntax for type jsonpath');
}

export function pathTokens(text: string): PathToken[] {
  const tokens: PathToken[] = [];
  for (const [whole, radix, number, junk, dollar, quoted, variable, word, mark] of text.matchAll(token)) {
    spend(128);
    const add = (kind: PathToken['kind'], value: string): number => append(tokens, { kind, text: value });
    if (junk || mark === '"' || mark === '/*') throw pathSyntaxError(whole);
    if (radix ?? number) {
      const spelt = (radix ?? number).replaceAll('_', '');
      if (radix) spend(spelt.length ** 2 / 64);
      add(
        radix || /^\d+$/.test(spelt) ? 'integer' : 'number',
        String(Decimal.parse(radix ? `${BigInt(spelt)}` : spelt)),
      );
    } else if (quoted !== undefined) add(dollar ? 'variable' : 'string', unescaped(quoted));
    else if (variable) add('variable', variable);
    else if (word) add('word', unescaped(word));
    else if (mark) add('mark', mark === '<>' ? '!=' : mark);
  }
  return [...tokens, { kind: 'end', text: '' }];
}
