/** Types and values for generated schemas. Each type has few values, so that keys collide and references find rows. */
import { quoteLiteral } from '../../src/level4/syntax/quote.ts';

const wholes = ['0', '1', '2', '3', '-1', '7'];
const fractions = ['1', '2', '1.0', '1.04', '1.26', '0', '-0', '-1', 'NaN'];
const words = ['a', 'b', 'A', 'a ', '', '1', 'x"y\\', "it's", '(,)', '{}', 'NULL', 'å\n'];
const instants = ['2020-01-01', '2020-01-01 00:00:00.2', '2020-01-02 12:00', 'infinity', '0044-03-15 BC'];

/** By the type's name in `pg_type`. */
const texts = {
  bool: ['t', 'f'],
  int2: wholes,
  int4: [...wholes, '2147483647'],
  int8: [...wholes, '9007199254740993', '-9223372036854775808'],
  oid: ['0', '1', '2', '4294967295'],
  numeric: [...fractions, '1e20'],
  float4: [...fractions, 'Infinity', '1e-45'],
  float8: [...fractions, '-Infinity', '1e300'],
  text: words,
  varchar: words,
  bpchar: words,
  name: words,
  char: ['a', 'b', ''],
  bytea: ['\\x', '\\x00', '\\x5c27ff'],
  uuid: ['00000000-0000-0000-0000-000000000000', 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'],
  date: ['2020-01-01', '2020-01-02', '-infinity', '0044-03-15 BC'],
  time: ['00:00', '00:00:00.2', '24:00'],
  timestamp: instants,
  timestamptz: instants,
  interval: ['1 day', '24 hours', '1 mon', '-1 day +0.25 s', '0'],
  json: ['1', '{"a": 1,  "a": 2}', 'null', '"a"'],
  jsonb: ['1', '1.0', '{"a": [1]}', 'null', '"a"', '[]'],
};

export const builtinTypes = [
  ...Object.keys(texts).map((name) => `"${name}"`),
  ...'numeric(4,1) numeric(3) varchar(2) char(2) time(0) timestamp(0) timestamptz(0) interval(0)'.split(' '),
];

const quoted = (text) => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** The text of a value, which a domain in its type may well refuse. */
export function textOf(dice, type) {
  const part = (of, absent) => (dice.oneIn(8) ? absent : quoted(textOf(dice, of)));
  if (type.element) {
    const items = dice.some(0, 2, () => part(type.element, 'NULL'));
    return `${items.length > 0 && dice.oneIn(6) ? `[0:${items.length - 1}]=` : ''}{${items}}`;
  }
  if (type.fields) return `(${type.fields.map((field) => part(field.type, ''))})`;
  if (type.members) return type.print(dice.pick(type.members));
  return dice.pick(texts[(type.base ?? type).name]);
}

export const literalOf = (dice, type) => quoteLiteral(textOf(dice, type));

/** The same, as the JSON record functions take it. */
export function jsonOf(dice, type) {
  if (dice.oneIn(10)) return null;
  if (type.element && !type.element.element) return dice.some(0, 2, () => jsonOf(dice, type.element));
  if (!type.fields || dice.oneIn(4)) return textOf(dice, type);
  return Object.fromEntries(type.fields.map((field) => [field.name, jsonOf(dice, field.type)]));
}
