import stringWidth from 'string-width';
import { printable } from '../admin/text/printable.ts';

/** UTF-16 units shown on each side of the fault. */
const reach = 60;

/** From the word PASSWORD and its opening quote to the end of the line, so that a mistyped literal is covered too. */
const password = /(\bpassword\s+(?:e|u&)?['"$]|\bpassword')(.*)/gi;

/** A mistake just after the word is likely to be a password that lacks its quotes. */
const beforeBarePassword = /\bpassword\s+$/i;

/** The line of `source` that holds `offset`, and a caret under that place. */
export function excerpt(source: string, offset: number): string {
  const text = source.replace(password, (_, start: string, secret: string) => start + '*'.repeat(secret.length));
  const before = text.slice(Math.max(0, offset - reach - 1), offset).replace(/^.*[\r\n]/s, '');
  const rest = text.slice(offset, offset + reach + 1).replace(/[\r\n].*/s, '');
  const after = beforeBarePassword.test(text.slice(Math.max(0, offset - reach), offset))
    ? '*'.repeat(rest.length)
    : rest;
  const shown = (part: string): string => printable(part.replaceAll('\t', ' '));
  const left = shown(before.length > reach ? `…${before.slice(1)}` : before);
  const right = shown(after.length > reach ? `${after.slice(0, -1)}…` : after);
  return `  ${left}${right}\n  ${' '.repeat(stringWidth(left))}^\n`;
}
