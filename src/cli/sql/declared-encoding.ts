/** A dump says what encoding it is in, with a statement near its top. */

const declaration = /^SET client_encoding (?:=|TO) '([\w-]+)';/im;

/** Where PostgreSQL's name means nothing to the decoder. */
const otherNames = new Map([
  ['SJIS', 'shift_jis'],
  ['UHC', 'cp949'],
  ['UNICODE', 'utf-8'],
  ...[13, 14, 15, 16].map((part) => [`LATIN${part - 6}`, `iso-8859-${part}`] as const),
]);

/** The statement that declares an encoding, if this text has one. */
export function declarationIn(head: string): string | undefined {
  return declaration.exec(head)?.[0];
}

/** `SQL_ASCII` says only that the server did not know. */
export function declaredEncoding(head: string): string | undefined {
  const name = declaration.exec(head)?.[1].toUpperCase();
  return name === undefined || name === 'SQL_ASCII'
    ? undefined
    : (otherNames.get(name) ?? name.replace(/^WIN(?=\d)/, 'cp'));
}
