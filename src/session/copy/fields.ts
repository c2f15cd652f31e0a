/** One line of COPY's text or CSV as its fields, and back. */

import { append, mapped, reserve, spendStep } from '../../common/meter.ts';
import { textOf } from '../../common/types/text.ts';
import { inChunks, joinText } from '../../common/values/text-builder.ts';
import { readText } from '../../common/values/weight.ts';
import { anyOf, badData, type CopyOptions, selected } from './options.ts';

export type Fields = (string | null)[];

export interface Dialect {
  split(line: string): Fields;
  /** With the end of the line. */
  join(fields: Fields): string;
}

const controls = new Map(Object.entries({ b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }));
const letters = new Map([...controls].map(([letter, control]) => [control, letter]));

/** Escapes by number give bytes, so those that stand together are decoded together. */
const escapes = /((?:\\[0-7]{1,3}|\\x[\da-fA-F]{1,2})+)|\\(.?)/gs;

function unescaped(_: string, numbers: string | undefined, character: string): string {
  if (character === '.') throw badData('end-of-copy marker is not alone on its line');
  if (numbers === undefined) return controls.get(character) ?? character;
  const byteOf = (code: string): number => Number(code[0] === 'x' ? `0${code}` : `0o${code}`);
  return textOf(Uint8Array.from(numbers.slice(1).split('\\'), byteOf));
}

function bytesToUnescape(field: string): number {
  let bytes = 2 * field.length;
  for (let at = field.indexOf('\\'); at >= 0; at = field.indexOf('\\', at + 2)) bytes += 128;
  return bytes;
}

function textDialect({ delimiter, null: nil }: CopyOptions): Dialect {
  const special = anyOf(`\\${delimiter}${[...letters.keys()].join('')}`, 'g');
  const escaped = (character: string): string => `\\${letters.get(character) ?? character}`;
  const written = (field: string | null): string =>
    field === null ? nil : inChunks(field, (chunk) => chunk.replace(special, escaped));
  return {
    split(line): Fields {
      const fields: Fields = [];
      const hasEscapes = line.includes('\\');
      for (let start = 0, end = 0; start <= line.length; start = ++end) {
        if (hasEscapes) while (end < line.length && line[end] !== delimiter) end += line[end] === '\\' ? 2 : 1;
        else end = line.indexOf(delimiter, start);
        if (end < 0) end = line.length;
        const field = line.slice(start, end);
        if (hasEscapes) reserve(bytesToUnescape(field));
        append(fields, field === nil ? null : hasEscapes ? field.replace(escapes, unescaped) : field);
      }
      return fields;
    },
    join: (fields) => `${joinText(mapped(fields, written), delimiter)}\n`,
  };
}

/** Quotes may open and close anywhere in a field. */
function quotedField(line: string, from: number, options: CopyOptions): { text: string; end: number } {
  const { delimiter, quote, escape: escaping } = options;
  let text = '';
  let start = from;
  let quoted = false;
  let at = from;
  for (; at < line.length && (quoted || line[at] !== delimiter); at++) {
    if (quoted && line[at] === escaping && (line[at + 1] === quote || line[at + 1] === escaping)) {
      text += line.slice(start, at);
      spendStep();
      start = ++at;
    } else if (line[at] === quote) {
      text += line.slice(start, at);
      start = at + 1;
      spendStep();
      quoted = !quoted;
    }
  }
  if (quoted) throw badData('unterminated CSV quoted field');
  return { text: text + line.slice(start, at), end: at };
}

function csvDialect(options: CopyOptions, columns: readonly { readonly name: string }[]): Dialect {
  const { delimiter, null: nil, quote, escape: escaping } = options;
  const [forceQuote, forceNotNull, forceNull] = [options.forceQuote, options.forceNotNull, options.forceNull].map(
    (selection) => selected(selection, columns),
  );
  const special = anyOf(`${delimiter}${quote}\r\n`);
  const inQuotes = anyOf(quote + escaping, 'g');
  const written = (field: string | null, i: number, { length }: Fields): string => {
    if (field === null) return nil;
    const plain =
      !forceQuote[i] && field !== nil && !special.test(readText(field)) && !(length === 1 && field === '\\.');
    return plain
      ? field
      : quote + inChunks(field, (chunk) => chunk.replace(inQuotes, (character) => escaping + character)) + quote;
  };
  return {
    split(line): Fields {
      const fields: Fields = [];
      const hasQuotes = line.includes(quote);
      for (let start = 0, end = 0; start <= line.length; start = end + 1) {
        end = line.indexOf(delimiter, start);
        if (end < 0) end = line.length;
        let text = line.slice(start, end);
        const quoted = hasQuotes && text.includes(quote);
        if (quoted) ({ text, end } = quotedField(line, start, options));
        append(
          fields,
          text === nil && (quoted ? forceNull[fields.length] : !forceNotNull[fields.length]) ? null : text,
        );
      }
      return fields;
    },
    join: (fields) => `${joinText(fields.map(written), delimiter)}\n`,
  };
}

export function dialectOf(options: CopyOptions, columns: readonly { readonly name: string }[]): Dialect {
  return options.format === 'csv' ? csvDialect(options, columns) : textDialect(options);
}

/** The FORCE options are for the data alone. */
export function headerDialect(options: CopyOptions): Dialect {
  return dialectOf({ ...options, forceQuote: [], forceNotNull: [], forceNull: [] }, []);
}
