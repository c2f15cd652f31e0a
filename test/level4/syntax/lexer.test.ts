import fc from 'fast-check';
import { expect, test } from 'vitest';
import { locate } from '../../../src/common/location.ts';
import { parseExpression, parseQualifiedName } from '../../../src/level4/syntax/parse.ts';
import { quoteIdentifier, quoteLiteral } from '../../../src/level4/syntax/quote.ts';
import { failure, outline } from './outline.ts';

test.each([
  ["'it''s \\n'", "'it's \\n'"],
  ["'a' -- c\n 'b'\r'''c'", "'ab'c'"],
  [String.raw`E'\t\'''\\\q\101\x41\xc3\xa9\uD83D\uDE00\U0001F600'`, "'\t''\\qAAé😀😀'"],
  ["e'\\1'\n'1\\n'", "'\x011\n'"],
  [String.raw`U&'\0041\+01F600\\'`, "'A😀\\'"],
  [`u&"!0041!!" UESCAPE '!'`, 'A!'],
  ['$a$ $$ $b$ $a$', "' $$ $b$ '"],
  ['ÄB$1', 'Äb$1'],
  ['"A""b"', 'A"b'],
  ['é'.repeat(40), 'é'.repeat(31)],
  [`"${'X'.repeat(70)}"`, 'X'.repeat(63)],
  ['0xFF + 0o17 + 0b1_1', '(+ (+ 255 15) 3)'],
  ['1_000.5e-3 + .5 + 1.', '(+ (+ 1000.5e-3 .5) 1.)'],
])('%j', (sql, tree) => {
  expect(outline(parseExpression(sql))).toBe(tree);
});

test.each([
  ["'a", '42601', 'unterminated quoted string'],
  ['"a', '42601', 'unterminated quoted identifier'],
  ['""', '42601', 'zero-length'],
  ['$a$ $b$', '42601', 'unterminated dollar-quoted'],
  ['/* /* */', '42601', 'unterminated /* comment'],
  ['1a', '42601', 'trailing junk'],
  ['1__0', '42601', 'trailing junk'],
  ['0x', '42601', 'trailing junk'],
  ['+-'.repeat(200), '42601', 'operator too long'],
  ['$9999999999', '42601', 'too large'],
  [String.raw`E'\u12'`, '22025', 'Unicode escape'],
  [String.raw`E'\uD800'`, '42601', 'surrogate pair'],
  [String.raw`U&'\0000'`, '42601', 'Unicode escape value'],
  [String.raw`E'\xff'`, '22021', '0xff'],
  [String.raw`E'\0'`, '22021', '0x00'],
  ['\0', '22021', '0x00'],
  ['\ud800', '22021', 'surrogate'],
])('%j is refused', (sql, code, words) => {
  expect(failure(`select ${sql}`)).toMatchObject({ code, message: expect.stringContaining(words), offset: 7 });
});

test('quoted names and text read back the same', () => {
  const unit = fc.constantFrom(...'aZ_1 $"\'\\\né😀', 'user', 'int', 'left', '__proto__');
  const property = fc.property(fc.string({ unit, minLength: 1, maxLength: 6 }), (text) => {
    expect(parseExpression(quoteIdentifier(text))).toMatchObject({ kind: 'column', name: text });
    expect(parseExpression(quoteLiteral(text))).toMatchObject({ kind: 'string', value: text });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
  expect(['value', 'time', 'A'].map(quoteIdentifier)).toEqual(['value', '"time"', '"A"']);
});

test('a name given as text may be a reserved word', () => {
  expect(parseQualifiedName('User."Order"')).toMatchObject({ schema: 'user', name: 'Order' });
});

test('locate counts any line end once, and columns by code point', () => {
  expect(locate('a\r\nb\rc\n😀x', 9)).toEqual({ line: 4, column: 2 });
});
