import { crc32 as zlibCrc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { VarveError } from '../../src/common/errors.ts';
import { limits } from '../../src/common/limits.ts';
import { Decimal } from '../../src/common/values/decimal.ts';
import { Interval } from '../../src/common/values/interval.ts';
import { SqlArray } from '../../src/common/values/sql-array.ts';
import { toInt64 } from '../../src/common/values/value.ts';
import { crc32, crc32OfInteger } from '../../src/level1/crc32.ts';
import { ByteReader } from '../../src/level1/reader.ts';
import { ByteWriter } from '../../src/level1/writer.ts';
import { failureOf } from './text-commits.ts';

const seeded = { seed: 1, numRuns: 500 };
const anyUnit = fc.integer({ min: 0, max: 0xffff }).map((unit) => String.fromCharCode(unit));
const awkwardUnit = fc.constantFrom('\ufeff', '\ud800', '\udc00', '\0', 'é', 'a', '😀');
const text = fc.oneof(
  ...['binary-ascii', 'binary', anyUnit, awkwardUnit].map((unit) => fc.string({ unit, maxLength: 150, size: 'max' })),
);
const int64 = fc.oneof(fc.integer({ min: -200, max: 200 }), fc.maxSafeInteger(), fc.bigInt().map(toInt64));
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, true, false, -0, Number.NaN),
    int64,
    fc.double(),
    text,
    fc.uint8Array(),
    fc.tuple(fc.oneof(int64, fc.constantFrom(Number.NaN, -Infinity)), fc.nat(16383)).map((d) => new Decimal(...d)),
    fc.tuple(fc.integer(), fc.integer(), int64).map((parts) => new Interval(...parts)),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.tuple(fc.array(tie('value'), { maxLength: 3 }), fc.integer()).map(
      ([row, lower]) =>
        new SqlArray(
          [...row, ...row],
          [
            { lower, length: 2 },
            { lower: 1, length: row.length },
          ],
        ),
    ),
  ),
}));

function encode(input) {
  const writer = new ByteWriter();
  writer.value(input);
  return writer.view();
}

test('whatever is written is read back', () => {
  const writer = new ByteWriter();
  const field = fc.oneof(
    fc.tuple(fc.constant('value'), value),
    fc.tuple(fc.constant('uint'), fc.maxSafeNat()),
    fc.tuple(fc.constant('text'), text),
    fc.tuple(fc.constant('bytes'), fc.uint8Array()),
    fc.tuple(fc.constant('byte'), fc.nat(255)),
  );
  const property = fc.property(fc.array(field), (fields) => {
    writer.truncate(0);
    for (const [kind, input] of fields) writer[kind](input);
    const reader = new ByteReader(writer.view());
    expect(fields.map(([kind]) => [kind, reader[kind]()])).toEqual(fields);
    expect(reader.done).toBe(true);
  });
  fc.assert(property, seeded);
});

test.each([
  [0, '00'],
  [127, '7f'],
  [128, 'e38001'],
  [-1, 'c0'],
  [-16, 'cf'],
  [-17, 'e411'],
  [Number.MAX_SAFE_INTEGER, 'e3ffffffffffffff0f'],
  [-0, 'e50000000000000080'],
  [Number.NaN, 'e5000000000000f87f'],
  [-(2n ** 63n), 'e7088000000000000000'],
  [null, 'e0'],
  ['é', '82c3a9'],
  ['\ud800', '83eda080'],
  [Uint8Array.of(7), 'e90107'],
  [new Decimal(1999, 2), 'ea02e3cf0f'],
  [new Interval(1, -2, 3), 'eb01c103'],
  [new SqlArray([true, false]), 'ec01010202e2e1'],
  [[1, 'a'], 'ed02018161'],
])('%o has the bytes %s', (input, hex) => {
  expect(Buffer.from(encode(input)).toString('hex')).toBe(hex);
  expect(new ByteReader(Buffer.from(hex, 'hex')).value()).toStrictEqual(input);
});

test('long text keeps a leading byte order mark and a lone surrogate', () => {
  for (const input of [`\ufeff${'é'.repeat(20_000)}`, `${'x😀'.repeat(20_000)}\ud800`]) {
    expect(new ByteReader(encode(input)).value()).toBe(input);
  }
});

test('a guess at the text never changes what is read', () => {
  for (const guess of ['', 'é', 'Ã©', 'ab', 'ac']) {
    const reader = new ByteReader(Buffer.from('02c3a9026162', 'hex'));
    expect([reader.text(guess), reader.text(guess)]).toEqual(['é', 'ab']);
  }
});

test('decoded bytes are a copy, even of a Buffer', () => {
  const source = Buffer.from([1, 7]);
  const bytes = new ByteReader(source).bytes();
  source.fill(0);
  expect(bytes).toStrictEqual(Uint8Array.of(7));
});

test('the writer refuses what the reader would', () => {
  const nest = (depth) => (depth === 0 ? 1 : [nest(depth - 1)]);
  expect(new ByteReader(encode(nest(limits.nestingDepth))).value()).toEqual(nest(limits.nestingDepth));
  expect(failureOf(() => encode(nest(limits.nestingDepth + 1)))).toMatchObject({ code: '54001' });
  expect(failureOf(() => encode(1n << (2n ** 21n)))).toMatchObject({ code: '22003' });
  expect(failureOf(() => encode(new Decimal(1, 2 ** 16)))).toMatchObject({ code: '22003' });
});

test.each([
  ['an unknown tag', 'ff'],
  ['an integer of 2^53', 'e38080808080808010'],
  ['an endless integer', `e3${'80'.repeat(20)}`],
  ['a huge count', 'edffffffffff0f'],
  ['endless nesting', 'ed01'.repeat(100_000)],
  ['endless nesting of decimals', 'ea00'.repeat(100_000)],
  ['an overlong character', '82c080'],
  ['a cut character', '81c3'],
  ['a stray continuation byte', '8180'],
  ['an array that does not fit its bounds', 'ec010102010000'],
])('%s is refused', (_, hex) => {
  expect(failureOf(() => new ByteReader(Buffer.from(hex, 'hex')).value())).toMatchObject({ code: 'XX001' });
});

test('damaged bytes give a value that can be stored again, or XX001', () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.integer({ min: 0xe0, max: 0xed }))));
  const property = fc.property(value, edits, (input, changes) => {
    const bytes = encode(input);
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    const error = failureOf(() => encode(new ByteReader(bytes).value()));
    return error === undefined || (error instanceof VarveError && error.code === 'XX001');
  });
  fc.assert(property, { ...seeded, numRuns: 3000 });
});

test('the checksum is that of zlib', () => {
  const property = fc.property(
    fc.uint8Array({ maxLength: 70, size: 'max' }),
    fc.nat(),
    fc.maxSafeNat(),
    (b, seed, n) => {
      expect(crc32(seed, b, 0, b.length)).toBe(b.length === 0 ? seed : zlibCrc32(b, seed));
      const integer = Buffer.alloc(8);
      integer.writeBigUInt64LE(BigInt(n));
      expect(crc32OfInteger(seed, n)).toBe(zlibCrc32(integer, seed));
    },
  );
  fc.assert(property, seeded);
});
