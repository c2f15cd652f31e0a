import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linesOf, streamSource } from '../../src/cli/sql/source.ts';
import { Splitter } from '../../src/cli/sql/splitter.ts';

function split(script) {
  const splitter = new Splitter();
  return [...script.split(/(?<=\n|\r(?!\n))/).flatMap((line) => [...splitter.feed(line)]), ...splitter.finish()];
}

test.each([
  ['select 1;'],
  ["select 'a;\nb''; \\q';"],
  ["select E'\\';', e'a''\\';\\\\';"],
  ["select date'\\';"],
  ['select "a;""b";'],
  ['select $$;$a$;$$, $a$\n$$;$a$, a$b$c, $1;'],
  ['select /* ; /* ; */\n; */ 1 -- ;\n;'],
  ['select (1; 2);'],
  ['create function f() returns int BEGIN /**/ ATOMIC select case when true then 1 end; select 2; END;'],
  ['begin;'],
])('%j is one statement, and hides nothing after it', (statement) => {
  expect(split(`${statement}${statement} end`).map(({ text }) => text)).toEqual([statement, statement, 'end']);
});

test('pieces know where they begin, and comments and empty statements are none', () => {
  expect(split("-- a\r\n;; /* b\r*/ select '😀'; select 2;\n  \\c x;\n/* c */")).toEqual([
    { kind: 'sql', text: "select '😀';", line: 3, column: 4 },
    { kind: 'sql', text: 'select 2;', line: 3, column: 16 },
    { kind: 'backslash', text: '\\c x;', line: 4, column: 3 },
  ]);
});

test('an unfinished comment is left for the parser to refuse', () => {
  expect(split('select 1; /* oops\nselect 2;').at(-1).text).toBe('/* oops\nselect 2;');
});

test('lines are the same in any encoding, wherever the chunks are cut', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', '\n', '\r', 'é', '😀', '\u0a0a') });
  const encode = fc.constantFrom(
    (s) => Buffer.from(s),
    (s) => Buffer.from(`\ufeff${s}`),
    (s) => Buffer.from(`\ufeff${s}`, 'utf16le'),
    (s) => Buffer.from(`\ufeff${s}`, 'utf16le').swap16(),
  );
  const property = fc.asyncProperty(text, encode, fc.integer({ min: 1, max: 9 }), async (script, encoded, size) => {
    const bytes = encoded(script);
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
      bytes.subarray(i * size, (i + 1) * size),
    );
    const lines = [];
    for await (const line of linesOf(streamSource(Readable.from(chunks)).texts({}))) lines.push(line);
    expect(lines).toEqual(script.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? []);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
