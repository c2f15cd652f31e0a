/**
 * Arguments of each type, as SQL. Small ones lead a call past its checks. Huge ones are made in the query where that is
 * quick, and otherwise read from the table `pool`, whose one row also keeps a third of the heap in use.
 */
import type { Dice } from '../../differential/dice.ts';

const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const small: Record<string, readonly string[]> = {
  text: [
    ...['a', 'a', 'a', '', ' ', ',', '1', 'g', 'hex', 'base64', 'escape', 'NFKD', 'NFC', 'year', 'UTC', 'YYYY', '999'],
    ...['%s', 'aaaa', '(a)', 't', 's', 'public', 'select', 'usage', 'create', 'execute', 'member', 'connect', 'a.b'],
    ...['2020-01-01', '1 day', '{}', '{1}', '(1,2)', '10:00', 'int4', 'sad', 'search_path'],
  ],
  name: ['UTF8', 'LATIN1', 'public', 'a'],
  char: ['a', 'r'],
  bool: ['t', 'f'],
  int: ['0', '1', '1', '2', '-1'],
  float: ['0.5', '1', '2'],
  bytea: ['a', '\\x00ff'],
  json: ['[1]', '{"a": [1]}', '[{"a": 1}]', '1', '"a"', 'true'],
  date: ['2020-01-01'],
  time: ['10:00'],
  interval: ['1 day', '1 second'],
  uuid: ['00000000-0000-0000-0000-000000000000'],
  oid: ['1259', '16384', '25'],
  bit: ['1', '1010'],
  inet: ['10.0.0.0/8', '::1'],
  tid: ['(0,1)'],
  refcursor: ['c'],
  jsonpath: ['$.**', '$[*] ? (@ == $[*])'],
  aclitem: ['=r/public'],
  vector: ['1 2'],
  pair: ['(a,1)'],
  mood: ['sad'],
};

const extreme: Record<string, readonly string[]> = {
  int2: ['32767', '-32768'],
  int4: ['2147483647', '-2147483648', '200000000', '30000000', '5000000', '100000', '30000'],
  int8: ['9223372036854775807', '-9223372036854775808', '2147483647', '32000'],
  float: ['3e38', '-3e38', '1e-37', 'Infinity', 'NaN', '1e9'],
  date: ['294276-12-30', '4713-01-01 BC', 'infinity'],
  interval: ['178000000 years', '-178000000 years', '1 microsecond', '2562047788 hours'],
};

const families: readonly (readonly [RegExp, string])[] = [
  [/^(varchar|bpchar|cstring)$/, 'text'],
  [/vector$/, 'vector'],
  [/^varbit$/, 'bit'],
  [/^cidr$/, 'inet'],
  [/^int\d$/, 'int'],
  [/^(float\d|numeric)$/, 'float'],
  [/^json/, 'json'],
  [/^timestamp/, 'date'],
  [/^(reg|xid)/, 'oid'],
];

/** Texts that cost one function or another the most: each is its middle, many times over, between its ends. */
const shapes: readonly (readonly [string, string, string])[] = [
  ...['a', 'a', 'a', 'é€', '😀', 'Σ', 'ﷺ', '\u0301\u0323', ' ', 'a ', 'a,', 'a.', "'", '"', '\\', '\u0001', '\n'],
  ...[
    '9',
    '0',
    '1_',
    '00',
    'g',
    'i',
    '%',
    '_',
    '%s',
    '%1$s',
    '%a_',
    'Month',
    'TZ',
    '\\1',
    '\\&',
    'a|',
    '.*',
    '(a*)',
    '1 ',
  ],
  'select,',
]
  .map((middle): readonly [string, string, string] => ['', middle, ''])
  .concat([
    ['', 'a', 'b'],
    ['b', 'a', ''],
    ['%', 'a_', 'b%'],
    ['%', 'a', 'b%'],
    ['"', 'a', '"'],
    ['"', '\\n', '"'],
    ['[', 'é-ü', ']'],
    ['[', '{},', '1]'],
    ['[', '1e99999,', '1]'],
    ['{', '"a":1,', '"b":2}'],
    ['{', '1,', '1}'],
    ['{', '{a},', '{a}}'],
    ['{"', '\\a', '"}'],
    ['(', 'a', ',1)'],
    ['\\x', 'ff', ''],
    ['0.', '1', ''],
    ['0x', 'f', ''],
    ['P', '1D', ''],
    ['int4', '[]', ''],
    ['f(', 'int,', 'int)'],
  ]);
const lengths = [3e3, 5e4, 1e6, 5e6, 1.5e7, 2.5e7, 6e7, 2.6e8];

/** The columns of `pool`. */
const pool: Record<string, readonly string[]> = {
  numeric: [
    '7::numeric ^ 150000',
    '11::numeric ^ 120000 + 1',
    `('0.' || repeat('9', 16383))::numeric`,
    `('1.' || repeat('0', 16000) || '1')::numeric`,
    `(repeat('8', 60000) || '.' || repeat('7', 16000))::numeric`,
  ],
  json: [
    `'[' || repeat('{}, ', 1200000) || '1]'`,
    `'[' || repeat('1.50, ', 400000) || 'null]'`,
    `(SELECT jsonb_object_agg(n, n)::text FROM generate_series(1, 150000) n)`,
    `'[' || repeat('{"a": "é", "b": [1]}, ', 100000) || '{"a": null}]'`,
    `repeat('[', 290) || repeat('0, ', 300000) || '0' || repeat(']', 290)`,
    `repeat('{"a": ', 290) || '"' || repeat('€', 1000000) || '"' || repeat('}', 290)`,
    `'"' || repeat('\\n', 3000000) || '"'`,
  ],
  bytea: [
    `convert_to(repeat('a', 20000000), 'UTF8')`,
    `convert_to(repeat('é', 2000000) || 'b', 'UTF8')`,
    `convert_to(repeat('€', 30000000), 'UTF8')`,
  ],
  _int4: ['ARRAY(SELECT generate_series(1, 1500000))', 'array_fill(1, ARRAY[1000, 1000])'],
  _text: ['ARRAY(SELECT generate_series(1, 400000)::text)'],
};

function poolColumn(family: string, n: number): string {
  return `c${family}${n}`;
}

/** Statements to run one at a time. */
export const setUp: readonly string[] = [
  "CREATE TYPE pair AS (a text, b numeric); CREATE TYPE mood AS ENUM ('sad'); CREATE TABLE t (a serial); CREATE SEQUENCE s",
  'CREATE TABLE pool (); INSERT INTO pool DEFAULT VALUES',
  ...Object.entries(pool).flatMap(([family, values]) =>
    values.map((value, n) => {
      const [column, type] = [poolColumn(family, n), family === 'json' ? 'jsonb' : family];
      return `ALTER TABLE pool ADD ${column} ${type}; UPDATE pool SET ${column} = (${value})::${type}`;
    }),
  ),
];

function familyOf(type: string): string {
  return families.find(([names]) => names.test(type))?.[1] ?? type;
}

function typed(sql: string, type: string): string {
  return `((${sql})::${type === 'char' ? '"char"' : type})`;
}

/** Types for the polymorphic parameters of one call. */
export function resolved(params: readonly string[], dice: Dice): string[] {
  const element = dice.pick(['text', 'text', 'int4', 'int4', 'numeric', 'float8', 'jsonb', 'bytea', 'pair']);
  return params.map((param) => {
    if (param === 'any') return dice.pick([element, element, `_${element}`, 'text']);
    if (param === 'record') return 'pair';
    if (param === 'anyenum') return 'mood';
    return !param.startsWith('any') ? param : /^any(compatible)?array$/.test(param) ? `_${element}` : element;
  });
}

export function smallArgument(type: string, dice: Dice): string {
  if (type.startsWith('_')) return `(ARRAY[${dice.some(1, 2, () => smallArgument(type.slice(1), dice))}])`;
  return typed(literal(dice.pick(small[familyOf(type)])), type);
}

function hugeText(dice: Dice): string {
  const [start, middle, end] = dice.pick(shapes);
  const count = Math.floor(dice.pick(lengths) / middle.length);
  const text = `${literal(start)} || repeat(${literal(middle)}, ${count}) || ${literal(end)}`;
  // Some differ from row to row, and in the middle, where a search takes longest to see it.
  return dice.oneIn(4) ? `${text} || n || repeat(${literal(middle)}, ${Math.min(count, 1e5)})` : text;
}

/** It may use the column `n`. */
export function hugeArgument(type: string, dice: Dice): string {
  const family = type === 'numeric' ? type : familyOf(type);
  const pooled = pool[family];
  if (pooled && (!type.startsWith('_') || dice.oneIn(2))) {
    return typed(poolColumn(family, dice.below(pooled.length)), type);
  }
  if (type.startsWith('_')) {
    const element = (dice.oneIn(2) ? hugeArgument : smallArgument)(type.slice(1), dice);
    const dimensions = dice.pick([
      '1',
      '2',
      '3000',
      '1000000',
      '4000000',
      '30000000',
      '1000000, 2',
      '9, 9, 9, 9, 9, 9',
    ]);
    return `(array_fill(${element}, ARRAY[${dimensions}]))`;
  }
  if (type === 'pair') return typed(`ROW(${hugeText(dice)}, ${hugeArgument('numeric', dice)})`, type);
  if (family === 'vector') return typed(`repeat('1 ', 300000)`, type);
  if (family === 'text' || family === 'name') return typed(hugeText(dice), type);
  const values = extreme[type] ?? extreme[family];
  return values ? typed(literal(dice.pick(values)), type) : smallArgument(type, dice);
}
