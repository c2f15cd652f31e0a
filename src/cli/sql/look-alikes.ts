/** Text that was pasted from a web page or a word processor has characters that only look like SQL's. */
import type { VarveError } from '../../common/errors.ts';

const lookAlikes: readonly (readonly [pattern: RegExp, what: string, fix: string])[] = [
  [/[\xa0\u2000-\u200a\u202f\u3000]/, 'a no-break or wide space', 'Replace it with a plain space.'],
  [/[\u200b\ufeff]/, 'an invisible character', 'Remove it.'],
  [/[‘’“”]/, 'a typographic quote', `Replace it with ' or ".`],
  [/[–—−]/, 'a typographic dash', 'Replace it with -.'],
];

/** UTF-16 units on each side of the fault. The parser may have taken the word before it for a name. */
const reach = 30;

/** A hint for a statement that failed at or just after such a character, outside quotes. */
export function lookAlikeHint({ code, offset }: VarveError, statement: string): string | undefined {
  if (!code.startsWith('42') || offset === undefined) return undefined;
  const before = /[^'"]*$/.exec(statement.slice(Math.max(0, offset - reach), offset))?.[0] ?? '';
  const near = before + statement.slice(offset, offset + reach).split(/[ \t\r\n'"]/, 1)[0];
  for (const [pattern, what, fix] of lookAlikes) {
    const unit = pattern.exec(near)?.[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    if (unit) return `There is ${what} here (U+${unit}), which SQL takes for a letter. ${fix}`;
  }
  return undefined;
}
