/** The classes of character in SQL text, as one table indexed by UTF-16 unit. */

export const space = 1;
export const digit = 2;
export const letter = 4;
export const dollar = 8;
export const operator = 16;

const classes = new Uint8Array(128);
for (const [characters, flag] of [
  [' \t\n\r\f\v', space],
  ['0123456789', digit],
  ['abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_', letter],
  ['$', dollar],
  ['~!@#^&|`?+-*/%<>=', operator],
] as const) {
  for (const character of characters) classes[character.charCodeAt(0)] = flag;
}

/** Everything beyond ASCII is a letter. Past the end of the text there is no class. */
export function classAt(text: string, offset: number): number {
  if (offset >= text.length) return 0;
  const code = text.charCodeAt(offset);
  return code < 128 ? classes[code] : letter;
}

/** The offset of the first character from `offset` on that is in none of the classes. */
export function skipClasses(text: string, offset: number, flags: number): number {
  let end = offset;
  while (classAt(text, end) & flags) end++;
  return end;
}

export function endOfLine(text: string, offset: number): number {
  let end = offset;
  while (end < text.length && text[end] !== '\n' && text[end] !== '\r') end++;
  return end;
}
