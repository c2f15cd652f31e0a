import { createHmac, pbkdf2Sync } from 'node:crypto';
import { expect, test } from 'vitest';
import { saslPrepare } from '../../src/common/sasl-prepare.ts';
import { makeVerifier, parseVerifier } from '../../src/common/scram.ts';

test('a verifier gives the server signature of the exchange in RFC 7677', () => {
  const salt = 'W22ZaJ0SNY7soEsUEjb6gQ==';
  const nonce = 'rOprNGfwEbeRWgbNEkqO%hvYDpWUa2RaTCAfuxFIlj)hNlF$k0';
  const exchange = `n=user,r=rOprNGfwEbeRWgbNEkqO,r=${nonce},s=${salt},i=4096,c=biws,r=${nonce}`;
  const verifier = parseVerifier(makeVerifier('pencil', Buffer.from(salt, 'base64')));
  const signature = createHmac('sha256', verifier?.serverKey ?? '')
    .update(exchange)
    .digest('base64');
  expect(signature).toBe('6rriTRBi23WpRR/wtup+mMhUZUn/dB5nLTJRsjl95G4=');
});

test('the password is prepared and encoded as UTF-8', () => {
  const salt = Uint8Array.of(1, 2, 3);
  const serverKey = createHmac('sha256', pbkdf2Sync('é IX', salt, 2, 32, 'sha256'))
    .update('Server Key')
    .digest();
  expect(parseVerifier(makeVerifier('e\u0301\u00a0\u2168', salt, 2))).toMatchObject({
    iterations: 2,
    salt,
    serverKey: new Uint8Array(serverKey),
  });
});

test.each([
  ['I\u00adX', 'IX'],
  ['\u00aa', 'a'],
  ['\u0627\u00a0\u0628', '\u0627 \u0628'],
  ['\u2168\u0007', '\u2168\u0007'],
  ['\u0627\u2168', '\u0627\u2168'],
  ['\u00ad', '\u00ad'],
  // The euro sign is in Unicode 3.2, and so are these letters past U+FFFF. The rouble sign and the owl are not.
  ['\u00bd\u20ac', '1\u20442\u20ac'],
  ['\u{1d400}\u{10400}', 'A\u{10400}'],
  ['\u00bd\u20bd', '\u00bd\u20bd'],
  ['x\u2003\u{1f989}', 'x\u2003\u{1f989}'],
  ['\u{1f130}', '\u{1f130}'],
  // Devanagari digits are no letters, but run from left to right.
  ['\u05d0\u00a0\u0967\u05d1', '\u05d0\u00a0\u0967\u05d1'],
  ['\u05d0\u00a01\u05d1', '\u05d0 1\u05d1'],
  ['\u05d0\u00a01', '\u05d0\u00a01'],
])('SASLprep makes %j into %j, and leaves what it refuses', (password, prepared) => {
  expect(saslPrepare(password)).toBe(prepared);
});

test('what only looks like a verifier is none', () => {
  const good = makeVerifier('x', Uint8Array.of(1), 1);
  const bad = [good.slice(0, -4), good.replace('$1:', '$0:'), good.replace('AQ==', 'A'), `${good}\n`, 'SCRAM-SHA-256$'];
  expect(bad.map(parseVerifier)).toEqual(bad.map(() => undefined));
});
