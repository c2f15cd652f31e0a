import { inChunks } from '../../common/values/text-builder.ts';

/** Characters that a terminal would obey and not show: controls, line separators, and those that reorder text. */
export const unprintable = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const shortEscapes = new Map([
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
]);

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** One line that is safe on a terminal. All text from a database, a script or an argument passes through here. */
export function printable(text: string): string {
  return inChunks(text, (chunk) =>
    chunk.replace(unprintable, (character) => shortEscapes.get(character) ?? unicodeEscape(character)),
  );
}

/** As `printable`, for text whose line feeds and tabs are its layout. */
export function printableLines(text: string): string {
  return inChunks(text, (chunk) => chunk.replace(/[^\n\t]+/g, (line) => printable(line)));
}
