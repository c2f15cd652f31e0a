/**
 * SCRAM-SHA-256 verifiers (RFC 5802 and 7677), in PostgreSQL's spelling:
 * `SCRAM-SHA-256$iterations:salt$storedKey:serverKey`, with the bytes in base 64.
 */
import { hmac } from '@noble/hashes/hmac.js';
import { pbkdf2 } from '@noble/hashes/pbkdf2.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { saslPrepare } from './sasl-prepare.ts';

export interface Verifier {
  readonly iterations: number;
  readonly salt: Uint8Array;
  readonly storedKey: Uint8Array;
  readonly serverKey: Uint8Array;
}

export const saltLength = 16;
export const defaultIterations = 4096;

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
