import stringWidth from 'string-width';
import { printable } from './printable.ts';

/** UTF-16 units shown on each side of the fault. */
const reach = 60;

/** The line of `text` that holds `offset`, and a caret under that place. */
export function excerpt(text: string, offset: number): string {
  const before = text.slice(Math.max(0, offset - reach - 1), offset).replace(/^.*[\r\n]/s, '');
  const after = text.slice(offset, offset + reach + 1).replace(/[\r\n].*/s, '');
  const shown = (part: string): string => printable(part.replaceAll('\t', ' '));
  const left = shown(before.length > reach ? `…${before.slice(1)}` : before);
  const right = shown(after.length > reach ? `${after.slice(0, -1)}…` : after);
  return `  ${left}${right}\n  ${' '.repeat(stringWidth(left))}^\n`;
}
