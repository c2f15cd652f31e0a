/** A long text takes other paths than a short one, and must get the same answers. */
import { expect, test } from 'vitest';
import { checkJson } from '../../../src/common/values/json-syntax.ts';
import { quoteJson } from '../../../src/common/values/json-text.ts';
import { chunkLength, findText } from '../../../src/common/values/text-builder.ts';
import { open } from '../../../src/index.ts';
import { normalize } from '../../../src/level4/functions/text/normalize.ts';
import { Dice, firstSeed, rounds } from '../../differential/dice.ts';

const database = (await open()).snapshot();
const valueOfQuery = (expression, ...params) => database.query(`SELECT ${expression} AS v`, params)[0].v;
const dice = new Dice(firstSeed);
const textOf = (pieces, least, most) => dice.some(least, most, () => dice.pick(pieces)).join('');

test.each([
  'upper($1)',
  'lower($1)',
  'initcap($1)',
  `decode(encode(convert_to($1, 'UTF8'), 'base64'), 'base64')::text`,
])('%s is the same wherever a chunk ends', (expression) => {
  const tail = 'aB 𐐨𐐀é Σσ1x İ';
  const isBytes = expression.includes('decode');
  const short = valueOfQuery(expression, tail).slice(isBytes ? 2 : 0);
  for (let shift = 0; shift <= tail.length; shift++) {
    expect(valueOfQuery(expression, ' '.repeat(chunkLength - shift) + tail).slice(-short.length)).toBe(short);
  }
});

test('quoting is the same in chunks', () => {
  const text = textOf(['a', '"', '\\', "'", '😀', '\n', '\u0001'], 3 * chunkLength, 3 * chunkLength);
  expect(quoteJson(text)).toBe(JSON.stringify(text));
  expect(valueOfQuery('(ARRAY[$1::text]::text::text[])[1]', text)).toBe(text);
  expect(valueOfQuery(valueOfQuery('quote_literal($1::text)', text))).toBe(text);
});

test('a long part is found where indexOf finds it', () => {
  const pieces = ['a'.repeat(130), 'a'.repeat(251), 'b'];
  let found = 0;
  for (let n = 0; n < 2000 * rounds; n++) {
    const [text, part, from] = [textOf(pieces, 0, 20), textOf(pieces, 2, 5), dice.below(300)];
    expect(findText(text, part, from)).toBe(text.indexOf(part, from));
    if (text.includes(part, from)) found++;
  }
  expect(found).toBeGreaterThan(200);
});

test('a long text is normalized as the runtime would', () => {
  const marks = [...'\u0301\u0323\u0345\u0334\u0344\u0f73\uff9e\u1161\u11a8\u{1d165}\u09be'];
  const all = [...marks, ...'aeﷺｶ\u1100가\u3131\u314f\u09c7Å😀\u0e33'];
  for (let n = 0; n < 6 * rounds; n++) {
    const text = textOf(all, 2000, 4000) + textOf(marks, 0, 3500) + textOf(all, 0, 9);
    for (const form of ['NFC', 'NFD', 'NFKC', 'NFKD']) expect(normalize(text, form)).toBe(text.normalize(form));
  }
});

test('long JSON is accepted exactly where JSON.parse accepts it', () => {
  const valid = ['{"a": [1, -2.5e+3, true], "": {}}', '[null, "\\u00e9\\n", []]', '"é"', '0', '[{"a":false}]'];
  const noise = [...'[]{},:"\\ \t\n\u000b\u0001-+.e01u', '', ''];
  const accepts = (check, text) => {
    try {
      check(text);
      return true;
    } catch {
      return false;
    }
  };
  const padding = ' '.repeat(chunkLength);
  let accepted = 0;
  for (let n = 0; n < 2000 * rounds; n++) {
    const whole = dice.pick(valid);
    const at = dice.below(whole.length + 1);
    const text = whole.slice(0, at) + dice.pick(noise) + whole.slice(at + dice.below(2));
    expect(accepts(checkJson, text + padding), text).toBe(accepts(JSON.parse, text));
    if (accepts(JSON.parse, text)) accepted++;
  }
  expect(accepted).toBeGreaterThan(200);
});

test('an integer of any length is read or refused', () => {
  expect(valueOfQuery('$1::text::int', `-0x${'0'.repeat(1e6)}f_f`)).toBe(-255);
  expect(valueOfQuery('$1::text::int', `${'0'.repeat(1e6)}_0`)).toBe(0);
  expect(() => valueOfQuery('$1::text::bigint', '9'.repeat(1e6))).toThrow(expect.objectContaining({ code: '22003' }));
  expect(() => valueOfQuery('$1::text::numeric', `0b${'1'.repeat(1e6)}`)).toThrow(
    expect.objectContaining({ code: '22003' }),
  );
});
