/**
 * SCRAM-SHA-256 verifiers (RFC 5802 and 7677), in PostgreSQL's spelling:
 * `SCRAM-SHA-256$iterations:salt$storedKey:serverKey`, with the bytes in base 64.
 */
import { hmac } from '@noble/hashes/hmac.js';
import { pbkdf2 } from '@noble/hashes/pbkdf2.js';
import { sha256 } from '@noble/hashes/sha2.js';

export interface Verifier {
  readonly iterations: number;
  readonly salt: Uint8Array;
  readonly storedKey: Uint8Array;
  readonly serverKey: Uint8Array;
}

export const saltLength = 16;
export const defaultIterations = 4096;

const otherSpaces = /[\u00a0\u1680\u2000-\u200b\u202f\u205f\u3000]/gu;
const ignored = /\u034f|[\u180b-\u180d]|[\ufe00-\ufe0f]|\u200d|[\u00ad\u1806\u200c\u2060\ufeff]/gu;
const prohibited = /[\p{C}\u2028\u2029\u2ff0-\u2ffb\ufffc\ufffd]|\u0340|\u0341/u;
const rightToLeft = /(?=[\p{L}\p{Po}\p{Pd}])[\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Syriac}\p{sc=Thaana}\u0640]/u;

/** Text with a letter that runs from right to left has no other letters, and begins and ends with such a one. */
function mixesDirections(text: string): boolean {
  if (!rightToLeft.test(text)) return false;
  const characters = [...text];
  const mustRunLeft = (each: string, i: number): boolean =>
    i === 0 || i === characters.length - 1 || /\p{L}/u.test(each);
  return characters.some((each, i) => mustRunLeft(each, i) && !rightToLeft.test(each));
}

/** SASLprep (RFC 4013), by today's Unicode tables. As in PostgreSQL, a password that it refuses is used as it is. */
export function saslPrepare(password: string): string {
  const mapped = password.replace(otherSpaces, ' ').replace(ignored, '');
  return mapped === '' || prohibited.test(mapped) || mixesDirections(mapped) ? password : mapped.normalize('NFKC');
}

function toBase64(bytes: Uint8Array): string {
  return btoa(String.fromCharCode(...bytes));
}

function fromBase64(text: string): Uint8Array {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

export function makeVerifier(password: string, salt: Uint8Array, iterations: number = defaultIterations): string {
  const utf8 = new TextEncoder();
  const salted = pbkdf2(sha256, utf8.encode(saslPrepare(password)), salt, { c: iterations, dkLen: 32 });
  const storedKey = sha256(hmac(sha256, salted, utf8.encode('Client Key')));
  const serverKey = hmac(sha256, salted, utf8.encode('Server Key'));
  return `SCRAM-SHA-256$${iterations}:${toBase64(salt)}$${toBase64(storedKey)}:${toBase64(serverKey)}`;
}

const layout = /^SCRAM-SHA-256\$([1-9]\d{0,8}):([A-Za-z\d+/]+={0,2})\$([A-Za-z\d+/]{43}=):([A-Za-z\d+/]{43}=)$/;

/** Undefined if the text is no verifier. */
export function parseVerifier(text: string): Verifier | undefined {
  const match = layout.exec(text);
  if (!match || match[2].length % 4 !== 0) return undefined;
  const [salt, storedKey, serverKey] = match.slice(2).map(fromBase64);
  return { iterations: Number(match[1]), salt, storedKey, serverKey };
}
