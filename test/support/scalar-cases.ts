/** Seeded calls and casts for the functions of numbers, text and bytes, each with the SQL that asks PostgreSQL. */
import fc from 'fast-check';
import { byteaFunctions } from '../../src/level4/functions/bytea/index.ts';
import { mathFunctions } from '../../src/level4/functions/math/index.ts';
import { textFunctions } from '../../src/level4/functions/text/index.ts';
import { argumentSql, callBuiltin, callSql, castValue } from './call-builtin.ts';

const words = (list) => list.split(' ');
const oneOf = (list) => fc.constantFrom(...list);
const joined = (pieces, maxLength) => fc.array(oneOf(pieces), { maxLength }).map((parts) => parts.join(''));
const typed = (type, texts) => texts.map((text) => [type, text]);
const small = (min, max) => fc.integer({ min, max }).map(String);

const decimals = fc
  .tuple(fc.bigInt(-(10n ** 24n), 10n ** 24n), fc.integer({ min: 1, max: 24 }), fc.integer({ min: -20, max: 2 }))
  .map(([units, length, exponent]) => `${String(units).slice(0, length + 1)}e${exponent}`);
const texts = joined([...'abAB ,é😀\uffff', "'", '\\', '"', 'ab'], 6);
const specials = words('0 1 -1 2 0.5 -2.5 1.5 10 NaN Infinity -Infinity');

const values = {
  bool: oneOf(['t', 'f']),
  int2: fc.oneof(small(-4, 9), oneOf(words('32767 -32768 200'))),
  int4: fc.oneof(small(-4, 9), small(0, 4), oneOf(words('2147483647 -2147483648 65536 -46341 233'))),
  int8: fc.oneof(
    small(-4, 20),
    oneOf(words('9223372036854775807 -9223372036854775808 9007199254740991 -9007199254740993 4294967296')),
  ),
  float4: fc.oneof(oneOf([...specials, '3e38', '1e-44', '-0']), fc.float().map(String)),
  float8: fc.oneof(oneOf([...specials, '1e308', '5e-324', '-0', '1e23']), decimals, fc.double().map(String)),
  numeric: fc.oneof(oneOf([...specials, '0.000', '1.0001', '9007199254740991']), decimals, decimals),
  text: texts,
  varchar: texts,
  bpchar: texts,
  name: texts,
  bytea: joined(words('00 61 62 5c ff c3a9'), 5).map((hex) => `\\x${hex}`),
};

const argumentOf = (type) => typed(type, fc.option(values[type], { freq: 40 }));
const anyArgument = fc.oneof(...Object.keys(values).map(argumentOf));
const text = (source) => typed('text', source);

export const call = (name, ...args) => ({ sql: callSql(name, args), run: () => callBuiltin(name, args) });

function cast(arg, type, modifier = []) {
  const sql = `(${argumentSql(arg)})::"${type}"${modifier.length > 0 ? `(${modifier})` : ''}`;
  return { sql, run: () => castValue(arg, type, modifier) };
}

const calls = (names, ...args) => fc.tuple(oneOf(words(names)), ...args).map(([name, ...rest]) => call(name, ...rest));

/** These take names or sizes, so they have generators of their own below. */
const particular = words('repeat lpad rpad format encode decode convert convert_from convert_to factorial');

const bySignature = (builtins) =>
  oneOf(builtins.filter(({ name, volatility }) => volatility !== 'volatile' && !particular.includes(name))).chain(
    ({ name, params }) =>
      calls(name, ...params.map((type) => (type.name in values ? argumentOf(type.name) : anyArgument))),
  );

const digit = typed('int4', small(-1, 4));
const mixedArgument = fc.oneof(
  oneOf(
    [...words('int2 int4 int8 float4 float8 numeric unknown unknown text varchar bpchar name')].map((type) => [
      type,
      '1',
    ]),
  ),
);

const spellings = joined(words('1 0 9 25 - + . e _ 0x 0b f inf NaN t on no 99999 e400').concat(' '), 4);
const subjects = text(joined([...'aabbAc1 .\né😀', 'ab'], 7));
const regexes = text(
  joined(
    words(
      'a a b b A c . 😀 * + ? | ( ) (a) (b|ab) (?:a|b) (.) \\1 ^ $ [ab] [^a] [a-c] [[:upper:]] \\d \\w \\W \\s \\y \\m {2} {1,2} (?=a) (?<!a) (?<=ab) \\. [ \\',
    ),
    5,
  ),
);
const flags = text(oneOf(['', '', '', 'i', 'g', 'n', 'gi', 'x', 'q', 'z']));
const likePatterns = text(joined(words('% % _ a b A é 😀 \\% \\\\ \\a'), 5));
const similarPatterns = text(joined(words('% _ a b | * + ( ) [ab] [^%] [] . #" # $ \\'), 5));
const numberFormats = text(
  fc
    .tuple(
      oneOf(['', '', 'FM']),
      oneOf(
        words(
          '999 9999999 0999 990 9,999 9G999G990 9 00 S999 999S MI999 999MI SG999 PL999 999PR 999th 999TH RN rn 99V99 9.99EEEE 999.99 990.00 999. .99 0.000 9,999.909 999D99S S990.9 999.99PR 999.9MI L999.99 "$"999.00% 9.9.9 S9MI',
        ),
      ),
    )
    .map((parts) => parts.join('')),
);
const plainNumbers = fc.oneof(
  typed('numeric', oneOf(words('0 0.1 -0.1 0.004 -0.004 1 12 -12.5 485 -485.255 1234.5 999.999 1234567 3.10'))),
  typed('int4', small(-1200, 4200)),
  typed('float8', oneOf(words('0 0.5 2.5 12.125 -485.255 1234.5678'))),
);

export const scalarCases = {
  math: bySignature(mathFunctions),
  'roots, logarithms and powers': fc.oneof(
    calls('sqrt ln log exp', argumentOf('numeric')),
    calls('power log / %', argumentOf('numeric'), argumentOf('numeric')),
    calls('power', argumentOf('numeric'), digit),
    calls('factorial', digit),
  ),
  text: fc.oneof(
    { arbitrary: bySignature(textFunctions), weight: 6 },
    { arbitrary: calls('lpad rpad', text(texts), digit, text(texts)), weight: 1 },
    { arbitrary: calls('repeat lpad', text(texts), digit), weight: 1 },
    {
      arbitrary: calls(
        'format',
        text(joined(words('%s %I %L %% %2$s %-4s %3s %*s %*2$s % x %0$s'), 3)),
        anyArgument,
        digit,
      ),
      weight: 1,
    },
  ),
  bytea: fc.oneof(
    bySignature(byteaFunctions),
    calls('encode', argumentOf('bytea'), text(oneOf(words('hex BASE64 escape rot13')))),
    calls('decode', text(joined(words('61 YQ== YWJj \\\\ \\001 é'), 1)), text(oneOf(words('hex base64 escape')))),
    calls('convert_from', argumentOf('bytea'), typed('name', oneOf(words('UTF8 unicode')))),
    calls('convert_to', argumentOf('text'), typed('name', oneOf(words('utf-8 UTF8')))),
  ),
  overloads: fc.oneof(
    calls('+ * / % ^ || & << ~~ ~ mod power round log gcd substr left concat', mixedArgument, mixedArgument),
    calls('@ abs round sqrt length to_hex md5 quote_literal upper', mixedArgument),
  ),
  casts: fc.oneof(
    fc
      .tuple(
        anyArgument.filter(([type]) => type !== 'bytea'),
        oneOf(words('bool int2 int4 int8 oid float4 float8 numeric text varchar name char uuid')),
      )
      .map(([arg, type]) => cast(arg, type)),
    fc.tuple(text(spellings), oneOf(words('bool int2 int4 int8 numeric bytea'))).map(([arg, type]) => cast(arg, type)),
    fc
      .tuple(argumentOf('numeric'), fc.integer({ min: 0, max: 20 }), fc.integer({ min: -3, max: 8 }))
      .map(([arg, ...modifier]) => cast(arg, 'numeric', modifier)),
    fc
      .tuple(anyArgument, oneOf(['varchar', 'bpchar']), fc.nat(5))
      .map(([arg, type, length]) => cast(arg, type, [length])),
  ),
  'LIKE and SIMILAR TO': fc.oneof(
    calls('~~ !~~ ~~* !~~*', subjects, likePatterns),
    calls('like_escape', likePatterns, text(oneOf(['', 'a', '\\', '😀', 'ab']))),
    calls('similar_to_escape', similarPatterns, text(oneOf(['', '#', '\\']))),
    calls('substring', subjects, similarPatterns, text(fc.constant('#'))),
  ),
  'regular expressions': fc.oneof(
    calls('~ ~* !~ substring regexp_count regexp_substr regexp_instr', subjects, regexes),
    calls(
      'regexp_match regexp_matches regexp_like regexp_split_to_array regexp_split_to_table',
      subjects,
      regexes,
      flags,
    ),
    calls('regexp_replace', subjects, regexes, text(oneOf(['', '<\\&>', '\\1\\\\', '$&\\x'])), flags),
    calls('regexp_substr regexp_instr', subjects, regexes, digit, digit),
    calls('regexp_replace', subjects, regexes, text(fc.constant('X')), digit, digit),
  ),
  'number formats': fc.oneof(
    { arbitrary: calls('to_char', plainNumbers, numberFormats), weight: 3 },
    {
      arbitrary: calls(
        'to_number',
        text(oneOf(words('12 -12.5 1,234.567 485- <485> $12.50 12th +7 .5 x XIV 0012'))),
        numberFormats,
      ),
      weight: 1,
    },
  ),
};
