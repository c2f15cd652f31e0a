/** Seeded text for values of each type that arrays, JSON and aggregates work on. Small alphabets make matches likely. */
import fc from 'fast-check';

const oneOf = fc.constantFrom;
const words = (list: string) => oneOf(...list.split(' '));
const often = (usual, rare) => fc.oneof({ weight: 7, arbitrary: usual }, { weight: 1, arbitrary: rare });
const small = fc.integer({ min: -3, max: 4 }).map(String);
const decimal = fc
  .tuple(fc.integer({ min: -999, max: 999 }), words('0 5 25 10 333 07'))
  .map((parts) => parts.join('.'));
const text = often(
  words('a b 0 1 -1'),
  oneOf('', ' a b', 'NULL', 'é', '😀', '\uffff', 'a,b', '"\\', '{(', '\n', '__proto__'),
);

const jsonString = often(
  words('"a" "b" "1"'),
  words('"" "aa" "é" "\\u0061" "\\ud83d\\ude00" "\\"]\\\\" "\\n\\/" "__proto__"'),
);
const jsonScalar = fc.oneof(jsonString, words('null true false 1 1.0 2 -0.0 1.50e1 1E-3 10 12345678901234567890.5'));
const gap = oneOf('', '', ' ', '\n ');

function jsonOfDepth(depth: number) {
  if (depth === 0) return jsonScalar;
  const value = fc.tuple(gap, jsonOfDepth(depth - 1), gap).map((parts) => parts.join(''));
  const member = fc.tuple(jsonString, gap, value).map(([key, space, json]) => `${key}${space}:${json}`);
  const array = fc.array(value, { maxLength: 3 }).map((items) => `[${items}]`);
  const object = fc.array(member, { maxLength: 3 }).map((items) => ` {${items}}`);
  return fc.oneof(jsonScalar, array, object, object);
}

const json = fc.oneof(jsonOfDepth(1), jsonOfDepth(2), jsonOfDepth(3));

const { path } = fc.letrec((tie) => {
  const joined = (...parts) =>
    fc.tuple(...parts.map((part) => (typeof part === 'string' ? oneOf(part) : part))).map((all) => all.join(''));
  const rarely = (usual, other) => fc.oneof({ maxDepth: 2, depthIdentifier: 'path' }, usual, usual, other);
  const accessor = words('.a .b .* [*] [*] [0] [last] [1,-1] .** .**{1} .size() .type() .abs() .double() .string()');
  const steps = fc.array(rarely(accessor, joined('?(', tie('test'), ')')), { maxLength: 3 }).map((all) => all.join(''));
  const values = (start) => often(joined(start, steps), words('1 0 "a" null true'));
  const testOn = (value) =>
    fc.oneof(
      joined(value, words('== != < >='), value),
      joined(oneOf('', '!'), 'exists(', value, ')'),
      joined(value, oneOf(' starts with "a"', ' like_regex "^A|1" flag "i"')),
    );
  const [outer, inner] = [values('$'), testOn(values('@'))];
  return {
    test: fc.oneof(inner, joined(inner, words('&& ||'), inner), joined('(', inner, ') is unknown')),
    path: joined(oneOf('', 'strict '), fc.oneof(outer, outer, testOn(outer), joined(outer, words('+ / %'), outer))),
  };
});

const scalars = {
  bool: words('t f'),
  int2: often(small, words('32767 -32768')),
  int4: small,
  int8: often(small, words('9007199254740991 -9007199254740991 9223372036854775807 -9223372036854775808')),
  oid: words('0 7 4294967295'),
  numeric: often(fc.oneof(small, decimal), words('NaN Infinity -Infinity 1.0 1.00 9007199254740991 1e30 1e-20')),
  float4: often(decimal, words('NaN Infinity -0 3e38')),
  float8: often(fc.oneof(decimal, words('0 0.25 0.5 0.9 1')), words('NaN Infinity -Infinity -0 1e308 1e20')),
  text,
  varchar: text,
  bpchar: oneOf('a', 'a ', 'b', ''),
  bytea: words('\\x \\x00 \\xff01'),
  bit: words('0101 1100 0000 1'),
  inet: words('10.1.2.3 10.1.2.3/8 10.0.0.0/9 ::1'),
  tid: words('(0,1) (0,2) (7,1)'),
  date: oneOf('2024-02-29', '0044-03-15 BC', 'infinity'),
  time: words('00:00 12:30:01.5'),
  timestamp: oneOf('2024-02-29 12:00:00.25', '0044-03-15 10:00 BC', '-infinity'),
  timestamptz: oneOf('2024-02-29 12:00+05:30', '0044-03-15 10:00 BC', 'infinity'),
  interval: oneOf('1 day', '24:00', '1 mon 2 days 00:00:03', '-1 year'),
  json,
  jsonb: json,
  jsonpath: path,
  pair: oneOf('(1,a)', '(1,)', '(,)', '(2,"")', '(1,"a ""b\\\\")'),
  wide: oneOf('(1,b,2.5,,,)', '(,,,"{1}","(7,x)",2)'),
};

function arrayLiteral(element) {
  const item = often(
    element.map((value) => `"${value.replace(/["\\]/g, '\\$&')}"`),
    oneOf('NULL'),
  );
  const flat = fc.array(item, { maxLength: 4 }).map((items) => `{${items}}`);
  const long = fc.array(item, { minLength: 9, maxLength: 12 }).map((items) => `{${items}}`);
  const shifted = fc.tuple(item, item).map((items) => `[-1:0]={${items}}`);
  const square = fc.tuple(oneOf('', '[0:1][2:3]='), item, item, item, item);
  const unusual = fc.oneof(
    long,
    shifted,
    square.map(([bounds, a, b, c, d]) => `${bounds}{{${a},${b}},{${c},${d}}}`),
  );
  return fc.oneof(flat, flat, unusual);
}

/** Text for a value of the type with this name in `pg_type`, and sometimes NULL. */
export function sampleOf(name: string): fc.Arbitrary<string | null> {
  return fc.option(name.startsWith('_') ? arrayLiteral(scalars[name.slice(1)]) : scalars[name], { freq: 12 });
}

/** Sound text with one piece put in or one character taken out. */
export function damaged(name: string) {
  const piece = oneOf('', ...'{}[]()",:\\ 0-e.', 'null', '\\u0000', '\\ud800');
  return fc.tuple(sampleOf(name), fc.nat(40), piece).map(([sound, place, extra]) => {
    const chars = [...(sound ?? '')];
    return chars.toSpliced(place % (chars.length + 1), extra === '' ? 1 : 0, extra).join('');
  });
}
